"""On 3 ranks, one meets an exception in each of the Python package's collectives. The others must get NaN."""

import math
import signal
import time
import unittest
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

from mpi4py import MPI

import roundtree

world = MPI.COMM_WORLD
check = unittest.TestCase()
one = roundtree.Accumulator().add(1)


class Failing:
    """Input that raises an exception however it is read."""

    def __init__(self, error: type[BaseException]) -> None:
        self.error = error

    def fail(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise self.error()

    __array__ = __len__ = __iter__ = fail


def one_and_then(item: Any, error: type[BaseException]) -> Iterator[Any]:
    yield item
    raise error()


def merged(sums: Any) -> list[float]:
    return [total.round() for total in roundtree.global_merge(sums)]


def merged_later(sums: Any) -> list[float]:
    return [total.round() for total in roundtree.global_imerge(sums).wait()]


def check_failure(call: Callable[[Any], list[float]], good: list[Any], bad: Any, error: type[BaseException]) -> None:
    """`good` has a 1 for each field. The second call shows that the ranks are still in step."""
    if world.rank == 1:
        check.assertRaises(error, call, bad)
    else:
        check.assertEqual([math.isnan(total) for total in call(good)], [True] * len(good))
    check.assertEqual(call(good), [3] * len(good))


for error in (RuntimeError, MemoryError, KeyboardInterrupt, SystemExit):
    check_failure(lambda values: [roundtree.global_sum(values)], [1], Failing(error), error)
    check_failure(lambda values: [roundtree.global_dot([1], values)], [1], Failing(error), error)
    for bad in ([1, Failing(error), 1], Failing(error), one_and_then(1, error)):
        check_failure(roundtree.global_sums, [1, 1, 1], bad, error)
    for merge in (merged, merged_later):
        check_failure(merge, [one] * 3, Failing(error), error)
        check_failure(merge, [one] * 3, one_and_then(one, error), error)

check_failure(roundtree.global_sums, [1, 1], None, TypeError)
for merge in (merged, merged_later):
    check_failure(merge, [one] * 2, [one, 1.0], TypeError)
    check_failure(merge, [one] * 2, one, TypeError)
    check_failure(merge, [], None, TypeError)
    check.assertRaises(TypeError, merge, None)
    check.assertEqual(merge(one for _ in range(2)), [3, 3])
check.assertRaisesRegex(ValueError, "from 1 to 3", roundtree.global_sums, [1] * (world.rank + 1))

# A bad format or a signal leaves the rank's terms as they are, so the others get the sum.
if world.rank == 1:
    check.assertRaisesRegex(ValueError, "f65", roundtree.global_sum, 1, format="f65")
    signal.signal(signal.SIGALRM, Failing(TimeoutError).fail)
    signal.setitimer(signal.ITIMER_REAL, 0.4)
    check.assertRaises(TimeoutError, roundtree.global_sums, [1])
else:
    check.assertEqual(roundtree.global_sum(1), 3)
    time.sleep(1)
    check.assertEqual(roundtree.global_sums([1]), [3])
if world.rank == 0:
    print("all right")
