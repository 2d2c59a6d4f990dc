"""Counts the calls, and the seconds, in which find_tree finds some well-known trees. benchmark.py reads its lines."""

import json
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import roundtree

SUMS: dict[str, Callable[[Any], Any]] = {
    "NumPy's sum": np.sum,
    "a chain": lambda x: np.cumsum(x)[-1],
    "eight running sums": lambda x: np.cumsum(np.cumsum(x.reshape(-1, 8), axis=0)[-1])[-1],
}

for leaves in 1000, 100_000:
    for name, function in SUMS.items():
        start = time.perf_counter()
        found = roundtree.find_tree(function, leaves)
        if found.verdict != "verified":
            raise RuntimeError(f"{name}: {found.conclusion}")
        print(json.dumps({"name": f"{name}, {leaves}", "calls": found.calls, "seconds": time.perf_counter() - start}))
