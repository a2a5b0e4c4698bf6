"""Compiling functions with Numba, and a memory prefetch instruction that Numba lacks."""

import logging
from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Compile on first use, cache the result on disk, and let other threads run meanwhile.

    The cache notices changes to a function's own file only, so compiled functions call each other only
    within one file.
    """
    jit = partial(numba.njit, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    try:
        return cast(_Function, jit(cache=True)(function))
    except RuntimeError:  # Numba has found no folder that it may write to.
        _warn_of_no_cache()
        return cast(_Function, jit(function))


def helper(function: _Function) -> _Function:
    """Mark a function that only compiled code calls. It needs no Python wrapper, so compiles faster."""
    return cast(_Function, register_jitable(error_model="numpy", no_cfunc_wrapper=True)(function))


@cache
def _warn_of_no_cache() -> None:
    logging.getLogger(__name__).warning(
        "There is no folder to keep compiled code in, so every run compiles anew. Set NUMBA_CACHE_DIR to one "
        "that you can write to."
    )


def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, types.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, word(1), word(3), word(1)])  # Write access, all caches, data.

    return types.void(array, index), generate


# In compiled code, `prefetch(array, index)` starts loading an element that will be needed soon.
prefetch = cast(Callable[[Any, int], None], intrinsic(_prefetch))
