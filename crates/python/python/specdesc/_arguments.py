"""Numbers and arrays as users pass them, checked and in the types that the library takes."""

import operator
import os
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Doubles: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[np.float32]
Indices: TypeAlias = NDArray[np.int64]
PathLike: TypeAlias = str | os.PathLike[str]

_LARGEST_INDEX = 2**32 - 1


def count(value: SupportsIndex, name: str, most: int = _LARGEST_INDEX) -> int:
    """`value` as a whole number from 1 to `most`."""
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    number = operator.index(value)
    if not 1 <= number <= most:
        raise ValueError(f"{name} must be from 1 to {most}, not {number}")
    return number


def reals(values: ArrayLike, name: str) -> NDArray[Any]:
    """`values` as an array of real numbers, in their own type."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name}: some entries are masked; fill them in or remove them")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name}: not a rectangular array ({error})") from None
    if array.dtype.kind not in "iuf":
        found = array.dtype if array.ndim else type(values).__name__
        raise TypeError(f"{name}: expected an array of real numbers, not {found}")
    return array


def flat(array: NDArray[Any], dtype: type[np.generic]) -> NDArray[Any]:
    """`array` row after row, as Rust can read it. It is copied only if it must be."""
    return np.require(array, dtype, ["C", "A", "E"]).reshape(-1)


def indices(array: NDArray[Any], name: str) -> NDArray[np.uint32]:
    """`array` as a flat list of vertices. Whether they exist is for the library to say."""
    if array.size:
        if array.dtype.kind == "f":
            raise TypeError(f"{name}: expected integers, not {array.dtype}; use .astype(int)")
        for extreme in (int(array.min()), int(array.max())):
            if not 0 <= extreme <= _LARGEST_INDEX:
                raise ValueError(f"{name}: {extreme} is not a vertex; they are counted from 0")
    return flat(array, np.uint32)
