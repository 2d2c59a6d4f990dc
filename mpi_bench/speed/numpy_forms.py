"""Under mpirun: exact sums by bins and along axes, against NumPy's and Allreduce. It prints what race.h does."""

import json
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from mpi4py import MPI

import roundtree

TERMS, BINS, SIDE, TURNS = 10**6, 10**5, 1000, 41
world = MPI.COMM_WORLD
random = np.random.default_rng(world.rank)
index, weights = random.integers(BINS, size=TERMS // world.size), random.normal(size=TERMS // world.size)
grid = random.normal(size=(SIDE, SIDE))


def report(name: str, ratio: float) -> None:
    if world.rank == 0:
        print(json.dumps({"name": name, "ratio": ratio}))


def seconds_of(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def race(name: str, ours: Callable[[], Any], own_sums: Callable[[], Any]) -> None:
    def plain() -> None:
        world.Allreduce(MPI.IN_PLACE, own_sums())

    report(name, statistics.median(seconds_of(ours) / seconds_of(plain) for _ in range(TURNS)))


def resident_bytes(field: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * int(next(line for line in lines if line.startswith(field)).split()[1])


roundtree.global_bincount([0], [1], 2)  # This loads the library, and connects the ranks.
before = resident_bytes("VmRSS")
roundtree.global_bincount(index, weights, BINS)
report("bytes a bin", (resident_bytes("VmHWM") - before) / BINS)
race("bins", lambda: roundtree.global_bincount(index, weights, BINS), lambda: np.bincount(index, weights, BINS))
race("axis 0", lambda: roundtree.global_sum(grid, axis=0), lambda: grid.sum(axis=0))
race("axis 1", lambda: roundtree.global_sum(grid, axis=1), lambda: grid.sum(axis=1))
