"""What a NumPy user would write: `measure` as a whole, or with "replay" the time of replay alone."""

import sys
import time

import numpy
from numpy.typing import NDArray

LEAVES = 1024
BATCH = 100  # trials at a time; the fastest here, as the arrays stay in cache
Array = NDArray[numpy.float64]


def replay(level: Array) -> tuple[Array, Array]:
    """Adds a leaves-by-trials array pairwise, with TwoSum at every node."""
    error = numpy.zeros(level.shape[1])
    while len(level) > 1:
        a, b = level[0::2], level[1::2]
        level = a + b
        b_seen = level - a
        error += (((level - b_seen) - a) + (b_seen - b)).sum(axis=0)
    return level[0], error


def measure(trials: int) -> None:
    generator = numpy.random.default_rng(1)
    errors = numpy.concatenate(
        [replay(generator.standard_normal((LEAVES, BATCH)))[1] for _ in range(trials // BATCH)]
    )
    predicted = 2.0**-53 * numpy.sqrt(0.19 * LEAVES * numpy.log2(LEAVES))
    print(numpy.sqrt(numpy.mean(errors**2)) / predicted)


def seconds_per_replayed_value() -> float:
    inputs = numpy.random.default_rng(1).standard_normal((LEAVES, BATCH))
    times = []
    for _ in range(301):
        start = time.perf_counter()
        replay(inputs)
        times.append(time.perf_counter() - start)
    return float(numpy.median(times)) / inputs.size


if sys.argv[1] == "replay":
    print(seconds_per_replayed_value())
else:
    measure(int(sys.argv[1]))
