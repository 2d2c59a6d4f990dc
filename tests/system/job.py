"""Sums whose exact error is 1, through mpi4py."""

import numpy
from mpi4py import MPI

comm = MPI.COMM_WORLD
values = numpy.full(5, 2.0**53 if comm.rank == 0 else 1.0)
total = numpy.empty(5)
for _ in range(3):
    comm.Allreduce(values, total)
comm.Iallreduce(MPI.IN_PLACE, values).Wait()
