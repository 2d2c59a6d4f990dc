"""The Python package sums the caller's own numbers or refuses them. It never sums what NumPy has made of them."""

import array
import unittest
from collections import UserDict, UserList, deque
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace
from typing import Any

import numpy as np

import roundtree


class Wrapped:
    """An array behind __array__, as the variable of a data file is."""

    def __init__(self, values: Any) -> None:
        self.values = values

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        return self.values


class Pair:
    """The least that NumPy takes for a sequence."""

    def __init__(self, items: Any) -> None:
        self.items = items

    def __len__(self) -> int:
        return 2

    def __getitem__(self, index: int) -> Any:
        return self.items[index]


def containers_of(first: Any, second: Any) -> Iterator[Any]:
    kinds: list[Any] = [list, tuple, deque, UserList, Pair]
    for kind in kinds:
        yield kind([first, second])
        yield [kind([second, first])]


class Conversions(unittest.TestCase):
    def assert_refused(self, error: type[Exception], message: str, values: Any) -> None:
        self.assertRaisesRegex(error, message, roundtree.exact_sum, values)
        self.assertRaisesRegex(error, message, roundtree.exact_dot, values, values)

    def test_integers_that_numpy_would_round(self) -> None:
        odd = 2**53 + 1
        pairs: list[Any] = [(2**63 + 1, -(2**63)), (odd, 0.5), (-odd, 0.5), (2**170 + 2**70 + 1, -(2**170 + 2**70))]
        pairs += [(np.int64(odd), -(2.0**53)), (np.uint64(2**64 - 1), np.int64(-(2**63))), (np.int64(2**63 - 1), -(2**63))]
        for first, second in pairs:
            exact = [Fraction(each if isinstance(each, float) else int(each)) for each in (first, second)]
            for values in containers_of(first, second):
                self.assertEqual(roundtree.exact_sum(values), float(sum(exact)))
                self.assertEqual(roundtree.exact_dot(values, values), float(sum(each * each for each in exact)))
        for values in containers_of(Wrapped(np.array([odd])), [-(2.0**53)]):
            self.assertEqual(roundtree.exact_sum(values), 1)
        self.assertEqual(roundtree.exact_sum(range(-odd + 1, odd + 1, 2 * odd - 1)), 1)
        self.assertEqual(roundtree.exact_dot(np.array([2**62 + 1023, 1]), np.inf), np.inf)
        self.assert_refused(ValueError, "float64", [10**400, 1])
        self.assertRaisesRegex(ValueError, "float64", roundtree.measure, "(0,1);", [[odd, 1]])

    def test_long_doubles(self) -> None:
        small = np.finfo(np.longdouble).eps
        self.assertEqual(roundtree.exact_sum(np.array([1 + small, -1])), float(small))
        self.assertEqual(roundtree.exact_sum(np.array([1 + small, np.inf])), np.inf)
        for beyond in (np.finfo(np.longdouble).max, np.finfo(np.longdouble).tiny):
            self.assert_refused(ValueError, "long double", np.array([beyond]))

    def test_masks(self) -> None:
        hiding: Any = np.array([1.0, 1e20]).view(np.ma.MaskedArray)
        hiding.mask = [False, True]
        with_mask = SimpleNamespace(__array_interface__={**hiding.data.__array_interface__, "mask": hiding.mask})
        for masked in (hiding, Wrapped(hiding)):
            self.assertEqual(roundtree.exact_dot(masked, [3, np.nan]), 3)
        self.assert_refused(TypeError, "masked", with_mask)
        for masked in (hiding, Wrapped(hiding), with_mask):
            for values in containers_of(masked, [1.0, 1.0]):
                self.assert_refused(TypeError, "masked", values)
        for values in containers_of(np.ma.masked, 1.0):
            self.assert_refused(TypeError, "masked", values)

    def test_other_kinds_of_value(self) -> None:
        others: list[Any] = [Decimal("0.1"), Fraction(1, 3), None, "1", b"1", np.timedelta64(1), np.array(1, object)]
        for other in others + [{1.0}, [iter([1.0])], {1: 2.0}, UserDict({0: 2.0})]:
            for values in (other, *containers_of(other, 1.0)):
                self.assert_refused(TypeError, "cannot sum", values)

    def test_numbers_that_a_float64_holds(self) -> None:
        for values in containers_of([2**70, 0.5, True], Wrapped(np.array([-(2.0**70), 1, 2]))):
            self.assertEqual(roundtree.exact_sum(values), 4.5)
        self.assertEqual(roundtree.exact_sum(np.array([2**62, 3, -(2**62)])), 3)
        widths: Any = [np.float32(1), 2**24 + 1, np.float16(0.5)]
        self.assertEqual(roundtree.exact_sum(widths), 2**24 + 2.5)
        self.assertEqual(roundtree.exact_sum([range(3), array.array("i", [3, 4, 5])]), 15)
        self.assertEqual(roundtree.exact_sum([]), 0)
        generated: Any = (each for each in (1, 2j))
        self.assertEqual(roundtree.exact_sum(generated), 1 + 2j)


unittest.main()
