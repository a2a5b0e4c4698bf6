"""Compiling functions with Numba, and a memory prefetch instruction that Numba lacks."""

import hashlib
import inspect
import logging
import pickle
from collections.abc import Callable, Iterable, Iterator
from enum import EnumType
from functools import cache
from pathlib import Path
from types import CodeType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import caching, cgutils, types
from numba.extending import intrinsic, register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Compile on first use, cache the result on disk, and let other threads run meanwhile.

    The cache is renewed after a change to the function's file, or to anything that it uses from other files.
    """
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    try:
        dispatcher._cache = _DependencyCache(function)  # In place of the cache that `cache=True` sets.
    except RuntimeError:  # Numba has found no folder that it may write to.
        _warn_of_no_cache()
    return cast(_Function, dispatcher)


def helper(function: _Function) -> _Function:
    """Mark a function that only compiled code calls. It needs no Python wrapper, so compiles faster."""
    return cast(_Function, register_jitable(error_model="numpy", no_cfunc_wrapper=True)(function))


class _DependencyCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba's cache, whose key also covers the constants and functions that are taken from other files."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the cached code for `signature`, or None if the function must be compiled."""
        try:
            return super().load_overload(signature, context)
        except (AttributeError, ImportError):  # The cache names a class that has since moved.
            return self.flush()

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        options = Path(__file__).read_bytes()  # This file has the compiler's options, and `prefetch`.
        digest = hashlib.sha256(b"".join([options, *_contents(self._py_func, set())])).hexdigest()
        return super()._index_key(signature, codegen), _field_names(signature), digest


def _contents(value: Any, seen: set[object]) -> Iterator[bytes]:
    """Yield the value of a constant, the fields of a named tuple, or a function's file and all it uses."""
    value = getattr(value, "py_func", value)
    if inspect.isfunction(value) and value not in seen:
        seen.add(value)
        yield Path(inspect.getfile(value)).read_bytes() + pickle.dumps(value.__defaults__)
        names = _names(value.__code__)
        used = [value.__globals__[name] for name in names if name in value.__globals__]
        modules = [vars(each) for each in used if inspect.ismodule(each) and each is not np]
        for each in used + [module[name] for module in modules for name in names if name in module]:
            yield from _contents(each, seen)
    elif isinstance(value, EnumType):
        yield repr(list(value)).encode()
    elif isinstance(value, int | float | str | tuple | np.generic | np.ndarray):
        yield pickle.dumps(value)
    yield repr(getattr(value, "_fields", ())).encode()


def _names(code: CodeType) -> list[str]:
    """Return the global names and the attributes in `code`, with those of its comprehensions."""
    inner = (name for each in code.co_consts if isinstance(each, CodeType) for name in _names(each))
    return [*code.co_names, *inner]


def _field_names(kinds: Iterable[Any]) -> tuple[Any, ...]:
    """Return the fields of the named tuples among Numba types. Numba itself ignores their order."""
    tuples = (kind for kind in kinds if isinstance(kind, types.containers.BaseTuple))
    return tuple((getattr(kind, "fields", ()), _field_names(kind)) for kind in tuples)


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
