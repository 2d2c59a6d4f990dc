"""Exact sums in one process."""

from ctypes import c_double, c_int, c_void_p
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Format, check, format_code, function
from ._terms import Terms

WORDS = 144  # RT_ACCUMULATOR_WORDS in roundtree/accumulator.h


def _add_terms(words: NDArray[np.int64], terms: Terms) -> None:
    check(function("rt_accumulator_add_terms", c_int, c_void_p, c_void_p)(words.ctypes.data, terms.described))


def _add_number(words: NDArray[np.int64], number: float) -> None:
    function("rt_accumulator_add", None, c_void_p, c_double)(words.ctypes.data, number)


def _rounded(words: NDArray[np.int64], format: Format) -> float:
    return float(function("rt_accumulator_round", c_double, c_void_p, c_int)(words.ctypes.data, format_code(format)))


class OneSum:
    """A sum that is real or complex. Its accumulators are the two parts, and one that has a term if it is complex.

    So ranks need no message of their own to learn whether any of them has complex terms.
    """

    def __init__(self, terms: Optional[Terms]) -> None:
        """None stands for terms that could not be read, and gives NaN."""
        self.words: NDArray[np.int64] = np.zeros((3, WORDS), np.int64)
        if terms is None:
            _add_number(self.words[0], np.nan)
            _add_number(self.words[1], np.nan)
            return
        _add_terms(self.words, terms)
        if terms.is_complex:
            _add_number(self.words[2], 1)

    def round(self, format: Format) -> Any:
        real = _rounded(self.words[0], format)
        return complex(real, _rounded(self.words[1], format)) if self.words[2].any() else real


class Accumulator:
    """An exact sum that is built up piece by piece. Give each thread its own."""

    def __init__(self) -> None:
        self._words: NDArray[np.int64] = np.zeros(WORDS, np.int64)

    def __copy__(self) -> "Accumulator":
        return Accumulator().merge(self)

    def _take(self, terms: Terms) -> "Accumulator":
        if terms.is_complex:
            raise TypeError("accumulators and fields are real; give the real and the imaginary parts one each")
        _add_terms(self._words, terms)
        return self

    def add(self, values: ArrayLike, where: Optional[ArrayLike] = None) -> "Accumulator":
        """Adds a number, or all those of an array."""
        if isinstance(values, float) and where is None:  # This spares a loop most of its time.
            _add_number(self._words, values)
            return self
        return self._take(Terms(values, where=where))

    def add_products(self, x: ArrayLike, y: ArrayLike, where: Optional[ArrayLike] = None) -> "Accumulator":
        """Adds the unrounded products of two arrays, of which one may be broadcast to the other."""
        return self._take(Terms(x, y, where=where))

    def merge(self, part: "Accumulator") -> "Accumulator":
        """Adds all the terms of another."""
        function("rt_accumulator_merge", None, c_void_p, c_void_p)(self._words.ctypes.data, part._words.ctypes.data)
        return self

    def round(self, format: Format = "f64") -> float:
        """The sum so far, rounded once to the format."""
        return _rounded(self._words, format)


def exact_sum(values: ArrayLike, format: Format = "f64", *, where: Optional[ArrayLike] = None) -> Any:
    """The correctly rounded sum of an array's numbers: a float, or a complex if they are."""
    return OneSum(Terms(values, where=where)).round(format)


def exact_dot(x: ArrayLike, y: ArrayLike, format: Format = "f64", *, where: Optional[ArrayLike] = None) -> Any:
    """The correctly rounded sum of the exact products."""
    return OneSum(Terms(x, y, where=where)).round(format)
