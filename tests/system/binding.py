"""The Python package on 3 ranks, against exact fractions. It prints what `measure` gives."""

import copy
import math
import unittest
from fractions import Fraction

import numpy as np
from mpi4py import MPI

import roundtree

world = MPI.COMM_WORLD
check = unittest.TestCase()
random = np.random.default_rng(1)
x, y = (random.normal(size=(30, 7)) * 10.0 ** random.integers(-15, 15, (30, 7)) for _ in range(2))
own = slice(*[(0, 0), (0, 11), (11, 30)][world.rank])

check.assertEqual(roundtree.global_sum(x[own]), math.fsum(x.flat))
check.assertEqual(roundtree.global_sum(x[own, ::-2].astype(">f8"), world.Dup()), math.fsum(x[:, ::-2].flat))
dot = float(sum(Fraction(a) * Fraction(b) for a, b in zip(x.flat, y.flat)))
check.assertEqual(roundtree.global_dot(np.asfortranarray(x[own]), y[own]), dot)
check.assertEqual(roundtree.exact_dot(x, y), dot)
single = x.astype(np.float32)
check.assertEqual(roundtree.global_sums([single[own], [1, 2], 0.5]), [math.fsum(single.flat), 9, 1.5])
check.assertEqual(roundtree.exact_dot(single, np.ones_like(x)), math.fsum(single.flat))
check.assertEqual(roundtree.exact_sum([1, 2**-24, 2**-80], "f32"), 1 + 2**-23)

check.assertEqual(roundtree.global_sum([1, 2**-30], world, "f32"), 3)

mine = roundtree.Accumulator().add(x[own])
copy.copy(mine).add(1e30)
pending = roundtree.global_imerge([mine, roundtree.Accumulator().add_products(1e200, [1e200, 0, -1e200][world.rank])])
check.assertEqual([total.round() for total in pending.wait()], [math.fsum(x.flat), 0])
check.assertTrue(pending.test())

for bad in ([(np.ma.ones(1),)], [10**400], ["1"]):
    if world.rank == 1:
        check.assertRaises((TypeError, ValueError), roundtree.global_sum, bad)
    else:
        check.assertTrue(math.isnan(roundtree.global_sum([1.0])))
check.assertRaises(ValueError, roundtree.global_dot, x, y.T)
check.assertRaises(TypeError, roundtree.global_sum, x, MPI.COMM_NULL)

leaves = 4_000_000 if world.rank == 0 else 5
chain = roundtree.score(f"sequential:{leaves}")
check.assertEqual((chain.lambda2, chain.height), (leaves * (leaves + 1) * (2 * leaves + 1) // 6 - 1, leaves - 1))
check.assertEqual(roundtree.measure("((0,1),2);", [[1e16, 1, -1e16]]).max_abs_error, 1)
check.assertIn("stagnat", " ".join(roundtree.measure("sequential:999", "uniform:0,1", format="bf16", trials=32).caveats).lower())
check.assertRaisesRegex(ValueError, "pairwize", roundtree.score, "pairwize:8")
if world.rank == 0:
    print(repr(roundtree.measure("pairwise:64").measured_rms))
