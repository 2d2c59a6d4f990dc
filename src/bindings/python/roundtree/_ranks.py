"""What the package's collectives share: the communicator, and the ranks' agreement on what they are about to do.

Whatever exception a rank meets in its input, it still takes part, with NaN, and raises the exception afterwards.
Otherwise the other ranks would wait for it for ever.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Optional

import numpy as np

from ._library import build_facts

if TYPE_CHECKING:
    from mpi4py import MPI


def _check_library(vendor: str) -> None:
    """Another library's handles would crash ours."""
    built_for = build_facts()["mpi"]
    if built_for == "none":
        raise RuntimeError("this roundtree was built without MPI")
    if (vendor == "Open MPI") != (built_for == "Open MPI"):
        raise RuntimeError(f"mpi4py uses {vendor}, but this roundtree was built for {built_for}")


def checked_comm(comm: Optional["MPI.Comm"]) -> "MPI.Comm":
    from mpi4py import MPI  # Importing it starts MPI, which the rest of the package does not need.

    comm = MPI.COMM_WORLD if comm is None else comm
    if not isinstance(comm, MPI.Intracomm) or comm == MPI.COMM_NULL:
        raise TypeError(f"an mpi4py intracommunicator is needed, and not {comm!r}")
    _check_library(MPI.get_vendor()[0])
    return comm


class Agreement:
    """A nonblocking collective that finds the least and the greatest of the ranks' counts.

    A rank whose input failed may not know its counts, and cannot take part in the sum without them. It gives None.
    """

    def __init__(self, own: Optional[Sequence[int]], length: int, comm: "MPI.Comm") -> None:
        from mpi4py import MPI

        # The least counts are negated, so that one maximum finds both them and the greatest.
        bounds = [[0] * length, [-(2**62)] * length] if own is None else [list(own), [-count for count in own]]
        self._bounds = np.array(bounds, np.int64)
        self.request = comm.Iallreduce(MPI.IN_PLACE, [self._bounds, MPI.INT64_T], MPI.MAX)

    def wait(self) -> tuple[list[int], list[int]]:
        """The least and the greatest of each count."""
        self.request.Wait()
        return (-self._bounds[1]).tolist(), self._bounds[0].tolist()
