"""Array types, and the few operations that the values share."""

import copy
import hashlib
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from designer.errors import InputError

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

_Array = TypeVar("_Array", bound=NDArray[Any])
_Value = TypeVar("_Value")


def changed(value: _Value, **fields: object) -> _Value:
    """Copy an immutable value with some fields changed. Unlike `dataclasses.replace`, it skips `__init__`."""
    twin = copy.copy(value)
    vars(twin).update(fields)
    return twin


def frozen(array: _Array) -> _Array:
    """Make an array read-only, and return it."""
    array.setflags(write=False)
    return array


def positions(values: ArrayLike, size: int, what: str) -> Ints:
    """Check that `values` are node positions in a network of `size` nodes. They come back as int64."""
    array = np.asarray(values)
    if array.size and (array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= size):
        raise InputError(f"{what} must be node positions, from 0 to {size - 1:,}.")
    return array.astype(np.int64)


def distinct(values: Ints) -> Ints:
    """Sort and drop repeats. On millions of values this is many times faster than `np.unique`."""
    ordered = np.sort(values)
    first = np.ones(len(ordered), dtype=bool)
    first[1:] = ordered[1:] != ordered[:-1]
    return ordered[first]


def rows_of(pairs: Ints, wanted: Ints) -> Ints:
    """Return the first row of the sorted `pairs` that equals each row of `wanted`, or -1 if none does.

    >>> rows_of(np.array([[0, 1], [0, 2]]), np.array([[0, 2], [1, 0]])).tolist()
    [1, -1]
    """
    codes, sought = (each @ np.array([1 << 32, 1]) for each in (pairs, wanted))
    return np.where(np.isin(sought, codes), np.searchsorted(codes, sought), -1)


def summed(at: Ints, amounts: Floats, size: int) -> Floats:
    """Add up amounts by position."""
    return np.bincount(at, amounts, size).astype(np.float64)


def occurrence(values: Ints) -> Ints:
    """Count, for each value, its equals before it.

    >>> occurrence(np.array([7, 3, 7, 7])).tolist()
    [0, 0, 1, 2]
    """
    order = np.argsort(values, kind="stable")
    earlier = np.empty(len(values), dtype=np.int64)
    earlier[order] = np.arange(len(values)) - np.searchsorted(values[order], values[order])
    return earlier


def components(size: int, pairs: Ints) -> Ints:
    """Number the connected groups among some things."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    matrix = coo_array((np.ones(len(pairs), dtype=bool), (pairs[:, 0], pairs[:, 1])), shape=(size, size))
    return connected_components(matrix, directed=False)[1]


def digest(*parts: bytes) -> str:
    """Hash a sequence of byte strings to 16 hexadecimal digits."""
    total = hashlib.sha256()
    for part in parts:
        total.update(hashlib.sha256(part).digest())
    return total.hexdigest()[:16]
