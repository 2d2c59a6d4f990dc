"""find_tree against NumPy and the reference BLAS."""

import ctypes
import glob
import json
import math
import subprocess
import unittest
from typing import Any

import numpy as np
import roundtree


def newick_of(spec: str) -> Any:
    printed = subprocess.run(["roundtree", "score", spec, "--json", "-"], capture_output=True, check=True).stdout
    return json.loads(printed)["results"][0]["trees"][0]["newick"]


class Finding(unittest.TestCase):
    def test_numpy_adds_as_our_family_says(self) -> None:
        for leaves in 7, 8, 100, 129, 1000, 5000:
            for found in roundtree.find_tree(np.sum, leaves), roundtree.find_tree(np.sum, leaves, "f32"):
                self.assertEqual(found.newick, newick_of(f"numpy:{leaves}"))

    def test_the_reference_blas_adds_in_a_chain(self) -> None:
        ddot = ctypes.CDLL(glob.glob("/usr/lib/*/blas/libblas.so.3")[0]).cblas_ddot
        ddot.restype = ctypes.c_double
        ones = np.ones(503)
        found = roundtree.find_tree(lambda x: ddot(503, x.ctypes, 1, ones.ctypes, 1), 503)
        self.assertEqual(found.newick, newick_of("sequential:503"))

    def test_rows_are_summed_in_batches(self) -> None:
        found = roundtree.find_tree(lambda rows: rows.sum(axis=1), 300, batch=64)
        self.assertEqual(found.newick, newick_of("numpy:300"))
        self.assertLess(found.calls, roundtree.find_tree(np.sum, 300).calls / 2)

    def test_the_result_is_scored_measured_and_drawn(self) -> None:
        found = roundtree.find_tree(np.sum, 40, "f32", name="<b>mine</b>")
        self.assertEqual(roundtree.score(found), roundtree.score("numpy:40", format="f32"))
        self.assertEqual(roundtree.measure(found, trials=99).measured_rms, roundtree.measure("numpy:40", format="f32", trials=99).measured_rms)
        self.assertIn("<svg", found._repr_html_())
        self.assertNotIn("<b>mine", found._repr_html_())

    def test_no_tree_is_given_unless_it_is_verified(self) -> None:
        for found in roundtree.find_tree(math.fsum, 50), roundtree.find_tree(np.sum, 50, "f16"):
            self.assertEqual((found.verdict, found.newick), ("unresolved", None))
            self.assertGreater(found.measured_rms or 0, 0)
            self.assertRaises(ValueError, roundtree.score, found)

    def test_exceptions_pass_through(self) -> None:
        self.assertRaises(IndexError, roundtree.find_tree, lambda x: x[10], 10)
        self.assertRaises(IndexError, roundtree.analyze_allreduce, lambda x: x[10**9], 0, 2)
        self.assertRaisesRegex(ValueError, "must sum over 2 ranks", roundtree.analyze_allreduce, lambda x: x, 0, 2)


unittest.main()
