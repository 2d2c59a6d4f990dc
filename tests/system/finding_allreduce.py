"""analyze_allreduce on mpi4py's allreduce of objects, whose real order a sum of texts spells out."""

import unittest
from typing import Any

import numpy as np
import roundtree
from mpi4py import MPI

comm = MPI.COMM_WORLD
spelled = comm.allreduce(str(comm.rank), op=lambda left, right: f"({left},{right})")
found = roundtree.analyze_allreduce(comm.allreduce, comm.rank, comm.size, count=10, longest=100)
assert found.verdict == "verified" and found.tree_of(0) == found.tree_of(9) == spelled + ";", (found.newick, spelled)
assert all("? No" in answer for answer in found.answers[1:]), found.answers


def own_number_first(vector: Any) -> Any:
    return np.cumsum(np.roll(comm.allgather(vector), -comm.rank, axis=0), axis=0)[-1]


found = roundtree.analyze_allreduce(own_number_first, comm.rank, comm.size, count=10, longest=100)
assert any(answer.startswith("With the rank that reads it? Yes") for answer in found.answers), found.answers


def loses_the_tail(vector: Any) -> Any:
    return comm.allreduce(vector) * (np.arange(len(vector)) < 90)


found = roundtree.analyze_allreduce(loses_the_tail, comm.rank, comm.size, count=10, longest=100)
assert found.verdict == "wrong-result" and "At count 96" in str(found) and "another tree adds" not in str(found), str(found)
with unittest.TestCase().assertRaisesRegex(ValueError, "gave rank 2 a wrong sum"):
    roundtree.analyze_allreduce(lambda vector: comm.allreduce(vector) * (1 + (comm.rank == 2)), comm.rank, comm.size)
if comm.rank == 0:
    print("all right")
