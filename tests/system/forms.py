"""Each form of global sum against exact fractions, on 1, 2, 3, 5 and 8 of 8 ranks. Some of those have no terms."""

import math
import unittest
from fractions import Fraction
from typing import Any

import numpy as np
from mpi4py import MPI

import roundtree

check = unittest.TestCase()
random = np.random.default_rng(1)
ROWS, COLUMNS, LEVELS = 9, 4, 3
field = (random.normal(size=(ROWS, COLUMNS, LEVELS)) * 10.0 ** random.integers(-9, 9, (ROWS, 1, LEVELS))).astype("f")
area = random.uniform(size=(ROWS, COLUMNS, 1))
ocean = random.uniform(size=field.shape) < 0.7
patch = random.integers(5, size=field.shape)
counts = random.integers(-(2**63), 2**63, (ROWS, COLUMNS))
z, w = (random.normal(size=(ROWS, 2)) @ np.array([1, 1j]) for _ in range(2))


def exact(values: Any) -> Any:
    return np.vectorize(Fraction, otypes=[object])(values.tolist())


def assert_rounded(got: Any, fractions: Any) -> None:
    check.assertEqual(np.asarray(got).tolist(), np.asarray(fractions).astype(float).tolist())


def check_forms(comm: "MPI.Comm") -> None:
    cuts = [0, *sorted(np.random.default_rng(comm.size).integers(ROWS + 1, size=comm.size - 1)), ROWS]
    own = slice(cuts[comm.rank], cuts[comm.rank + 1])
    weighted = exact(field) * exact(area) * ocean
    hidden: Any = np.where(ocean, field, np.nan).view(np.ma.MaskedArray)
    hidden.mask = ~ocean
    assert_rounded(roundtree.global_dot(field[own], area[own], comm, (0, 1), ocean[own]), weighted.sum(axis=(0, 1)))
    assert_rounded(roundtree.global_dot(area[own], hidden[own], comm, axis=0), weighted.sum(axis=0))
    assert_rounded(roundtree.global_sum(field[own].T, comm, axis=-1, where=True), exact(field).sum(axis=0).T)
    assert_rounded(roundtree.global_sum(field[own], comm, where=ocean[0, 0]), (exact(field) * ocean[0, 0]).sum())
    assert_rounded(roundtree.global_sum(counts[own], comm, axis=0), exact(counts).sum(axis=0))
    assert_rounded(roundtree.global_dot(counts[own], area[own, :, 0], comm), (exact(counts) * exact(area[..., 0])).sum())
    by_patch = [exact(field)[(patch == each) & ocean].sum() for each in range(6)]
    assert_rounded(roundtree.global_bincount(patch[own], hidden[own], 6, comm), by_patch)
    assert_rounded(roundtree.global_bincount(patch[own], None, 5, comm), np.bincount(patch.ravel()))
    assert_rounded(roundtree.global_prefix_sum(field[own], comm), exact(field)[: cuts[comm.rank]].sum())
    check.assertEqual(roundtree.global_norm(patch[own] * 2.0**1000, comm), math.sqrt((patch**2).sum()) * 2.0**1000)
    check.assertEqual(roundtree.global_sum(np.full((1, 2), 1 + 2**-9), comm, 0, format="bf16").tolist(), [comm.size] * 2)

    # A rank without terms passes a plain list, and so does not say that the others' are complex.
    a, b, c, d = (exact(part) for part in (z.real, z.imag, w.real, w.imag))
    own_z, own_w = z[own].tolist(), w[own].tolist()
    for axis in (None, 0):
        check.assertEqual(roundtree.global_sum(own_z, comm, axis), complex(a.sum(), b.sum()))
        check.assertEqual(roundtree.global_dot(own_z, own_w, comm, axis), complex((a * c - b * d).sum(), (a * d + b * c).sum()))
        check.assertEqual(roundtree.global_vdot(own_z, own_w, comm, axis), complex((a * c + b * d).sum(), (a * d - b * c).sum()))


def check_masked_scalars(comm: "MPI.Comm") -> None:
    shown: Any = np.ma.masked_array(2.0, mask=False)  # type: ignore[no-untyped-call]
    check.assertEqual(roundtree.global_sum(np.ma.masked, comm), 0)
    check.assertEqual(roundtree.global_dot(shown, shown, comm, where=True), 4 * comm.size)
    check.assertEqual(roundtree.global_prefix_sum(shown, comm), 2 * comm.rank)


def check_faults(comm: "MPI.Comm") -> None:
    good: Any = {"values": area, "axis": 0}
    faults: list[Any] = [({"axis": 3}, ValueError), ({"where": patch}, TypeError), ({"where": ocean}, ValueError)]
    for fault, error in faults + [({"format": "f65"}, ValueError)]:
        if comm.rank == 1:
            check.assertRaises(error, roundtree.global_sum, **{**good, **fault})
        else:
            check.assertTrue(np.isnan(roundtree.global_sum(**good)).all())
    if comm.rank == 1:
        check.assertRaisesRegex(ValueError, r"in range\(2\)", roundtree.global_bincount, [-1], [1], 2)
    else:
        check.assertTrue(np.isnan(roundtree.global_bincount([0], [1], 2)).all())
    check.assertRaisesRegex(ValueError, "one shape", roundtree.global_sum, field.T if comm.rank else field, axis=1)
    check.assertRaisesRegex(ValueError, "broadcast", roundtree.global_dot, np.ones((3, 1)), np.ones(3))


world = MPI.COMM_WORLD
for size in (1, 2, 3, 5, 8):
    part = world.Split(world.rank < size)
    if world.rank < size:
        check_forms(part)
check_masked_scalars(world)
check_faults(world)
if world.rank == 0:
    print("all right")
