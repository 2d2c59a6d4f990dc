"""Conjugate gradients on a line of points, with exact dot products and with plain ones. The first
prints the same on any number of ranks.

    mpirun -n 3 python3 cg.py
"""

from collections.abc import Callable

import numpy as np
from mpi4py import MPI
from numpy.typing import NDArray

import roundtree

Vector = NDArray[np.float64]
POINTS, ITERATIONS = 1000, 100
world = MPI.COMM_WORLD


def plain_dot(x: Vector, y: Vector) -> float:
    total = np.array([x @ y])
    world.Allreduce(MPI.IN_PLACE, total)
    return float(total[0])


def multiply(p: Vector) -> Vector:
    left = world.rank - 1 if world.rank > 0 else MPI.PROC_NULL
    right = world.rank + 1 if world.rank + 1 < world.size else MPI.PROC_NULL
    padded = np.pad(p, 1)
    world.Sendrecv(p[:1], left, recvbuf=padded[-1:], source=right)
    world.Sendrecv(p[-1:], right, recvbuf=padded[:1], source=left)
    product: Vector = (2.01 * p - padded[:-2]) - padded[2:]
    return product


def solve(name: str, dot: Callable[[Vector, Vector], float]) -> None:
    p = r = 1 / (np.arange(POINTS * world.rank // world.size, POINTS * (world.rank + 1) // world.size) + 1.0)
    x = np.zeros_like(r)
    digest = 0  # of every bit of every iterate
    residual = dot(r, r)
    for _ in range(ITERATIONS):
        q = multiply(p)
        step = residual / dot(p, q)
        x, r = x + step * p, r - step * q
        digest ^= int(np.bitwise_xor.reduce(x.view(np.uint64)))
        before, residual = residual, dot(r, r)
        p = r + residual / before * p
    digest = world.allreduce(digest, MPI.BXOR)
    if world.rank == 0:
        print(f"{name}: squared residual {residual:.16E}, iterates {digest:016X}")


solve("exact", roundtree.global_dot)
solve("plain", plain_dot)
