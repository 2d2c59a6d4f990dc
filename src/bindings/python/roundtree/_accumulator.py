"""Exact sums in one process."""

from ctypes import c_double, c_int, c_size_t, c_void_p
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Format, format_code, function
from ._reals import as_reals

WORDS = 144  # RT_ACCUMULATOR_WORDS in roundtree/accumulator.h


def _packed(array: NDArray[Any], dtype: Any, order: Literal["C", "K"]) -> NDArray[Any]:
    """The numbers as one contiguous, aligned vector, which C can read. Order "K" is that of memory, and may spare a copy."""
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
