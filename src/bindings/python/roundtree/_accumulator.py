"""Exact sums in one process."""

from ctypes import c_double, c_int, c_size_t, c_void_p
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Format, format_code, function

WORDS = 144


def _has_mask(values: object) -> bool:
    """NumPy drops the masks of arrays in a list without a word."""
    if isinstance(values, (list, tuple)):
        return any(_has_mask(part) for part in values if not isinstance(part, (float, int)))
    return isinstance(values, np.ma.MaskedArray)


def as_reals(values: ArrayLike) -> NDArray[Any]:
    """The same numbers as float32 or float64, in any shape. Refuses what a conversion would change."""
    if _has_mask(values):
        raise TypeError("a masked array hides numbers; pass its .compressed() or .filled(0)")
    array = np.asarray(values)
    if array.dtype.kind not in "fiub" or array.dtype.itemsize > 8:
        raise TypeError(f"cannot sum {array.dtype} exactly; real numbers up to float64 are needed")
    if array.dtype.kind in "iu" and array.size and max(int(array.max()), -int(array.min())) > 2**53:
        raise ValueError("an integer above 2**53 may not be a float64")
    is_narrow = array.dtype.kind == "f" and array.dtype.itemsize <= 4
    return array.astype(np.float32 if is_narrow else np.float64, copy=False)


def _packed(array: NDArray[Any], dtype: Any, order: Literal["C", "K"]) -> NDArray[Any]:
    return np.require(array.ravel(order), dtype, ["C", "A"])


class Accumulator:
    """An exact sum that is built up piece by piece. Give each thread its own."""

    def __init__(self) -> None:
        self._words: NDArray[np.int64] = np.zeros(WORDS, np.int64)

    def __copy__(self) -> "Accumulator":
        return Accumulator().merge(self)

    def add(self, values: ArrayLike) -> "Accumulator":
        """Adds a number, or all those of an array."""
        array = as_reals(values)
        terms = _packed(array, array.dtype, "K")
        name = "rt_accumulator_add_all" + ("_f32" if terms.dtype == np.float32 else "")
        function(name, None, c_void_p, c_void_p, c_size_t)(self._words.ctypes.data, terms.ctypes.data, terms.size)
        return self

    def add_products(self, x: ArrayLike, y: ArrayLike) -> "Accumulator":
        """Adds the unrounded products of two arrays of one shape."""
        left, right = as_reals(x), as_reals(y)
        if left.shape != right.shape:
            raise ValueError(f"x has shape {left.shape}, but y has {right.shape}")
        dtype = np.promote_types(left.dtype, right.dtype)
        left, right = _packed(left, dtype, "C"), _packed(right, dtype, "C")
        name = "rt_accumulator_add_products" + ("_f32" if dtype == np.float32 else "")
        add = function(name, None, c_void_p, c_void_p, c_void_p, c_size_t)
        add(self._words.ctypes.data, left.ctypes.data, right.ctypes.data, left.size)
        return self

    def merge(self, part: "Accumulator") -> "Accumulator":
        """Adds all the terms of another."""
        function("rt_accumulator_merge", None, c_void_p, c_void_p)(self._words.ctypes.data, part._words.ctypes.data)
        return self

    def round(self, format: Format = "f64") -> float:
        """The sum so far, rounded once to the format."""
        rounded = function("rt_accumulator_round", c_double, c_void_p, c_int)
        return float(rounded(self._words.ctypes.data, format_code(format)))


def exact_sum(values: ArrayLike, format: Format = "f64") -> float:
    """The correctly rounded sum of an array's numbers."""
    return Accumulator().add(values).round(format)


def exact_dot(x: ArrayLike, y: ArrayLike, format: Format = "f64") -> float:
    """The correctly rounded sum of the exact products."""
    return Accumulator().add_products(x, y).round(format)
