"""Exact sums over the ranks of an mpi4py communicator. Every rank must make the same calls."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from ctypes import byref, c_int, c_size_t, c_void_p
from typing import TYPE_CHECKING, Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._accumulator import WORDS, Accumulator
from ._library import Format, build_facts, function

if TYPE_CHECKING:
    from mpi4py import MPI


def _check_library(vendor: str) -> None:
    """Another library's handles would crash ours."""
    built_for = build_facts()["mpi"]
    if built_for == "none":
        raise RuntimeError("this roundtree was built without MPI")
    if (vendor == "Open MPI") != (built_for == "Open MPI"):
        raise RuntimeError(f"mpi4py uses {vendor}, but this roundtree was built for {built_for}")


def _call(name: str, words: NDArray[np.int64], comm: Optional["MPI.Comm"], *request: Any) -> None:
    from mpi4py import MPI  # Importing it starts MPI, which the rest of the package does not need.

    comm = MPI.COMM_WORLD if comm is None else comm
    if not isinstance(comm, MPI.Intracomm) or comm == MPI.COMM_NULL:
        raise TypeError(f"an mpi4py intracommunicator is needed, and not {comm!r}")
    _check_library(MPI.get_vendor()[0])
    merge = function(name, c_int, c_void_p, c_size_t, c_int, *[c_void_p] * len(request), library="roundtree-mpi")
    code = merge(words.ctypes.data, len(words), comm.py2f(), *request)
    if code != MPI.SUCCESS:
        raise MPI.Exception(code)


def _stacked(sums: Sequence[Accumulator]) -> NDArray[np.int64]:
    return np.array([each._words for each in sums], np.int64).reshape(-1, WORDS)


def _unstacked(words: NDArray[np.int64]) -> list[Accumulator]:
    sums = [Accumulator() for _ in words]
    for each, row in zip(sums, words):
        each._words[:] = row
    return sums


def global_merge(sums: Sequence[Accumulator], comm: Optional["MPI.Comm"] = None) -> list[Accumulator]:
    """For each accumulator, a new one with all ranks' terms. It is one collective."""
    words = _stacked(sums)
    _call("rt_global_merge_fint", words, comm)
    return _unstacked(words)


class PendingSums:
    """A merge in progress."""

    # MPI writes to these until they complete, even if the caller drops them.
    _in_progress: set["PendingSums"] = set()

    def __init__(self, words: NDArray[np.int64], request: "MPI.Request") -> None:
        self._words, self._request = words, request
        self._in_progress.add(self)

    def test(self) -> bool:
        """Whether `wait` would return at once."""
        return bool(self._request.Test())

    def wait(self) -> list[Accumulator]:
        self._request.Wait()
        self._in_progress.discard(self)
        return _unstacked(self._words)


def global_imerge(sums: Sequence[Accumulator], comm: Optional["MPI.Comm"] = None) -> PendingSums:
    """Starts `global_merge`, and returns at once."""
    from mpi4py import MPI

    words, request = _stacked(sums), c_int()
    _call("rt_global_imerge_fint", words, comm, byref(request))
    return PendingSums(words, MPI.Request.f2py(request.value))


@contextmanager
def _joining_on_error(fields: int, comm: Optional["MPI.Comm"]) -> Iterator[None]:
    """A rank with bad input still takes part, with NaN, so that the others do not wait for ever."""
    try:
        yield
    except (TypeError, ValueError):
        global_merge([Accumulator().add(math.nan)] * fields, comm)
        raise


def global_sums(fields: Sequence[ArrayLike], comm: Optional["MPI.Comm"] = None, format: Format = "f64") -> list[float]:
    """`global_sum` of each array, in one collective."""
    with _joining_on_error(len(fields), comm):
        own = [Accumulator().add(values) for values in fields]
    return [total.round(format) for total in global_merge(own, comm)]


def global_sum(values: ArrayLike, comm: Optional["MPI.Comm"] = None, format: Format = "f64") -> float:
    """The correctly rounded sum of all ranks' numbers. The communicator is COMM_WORLD by default."""
    return global_sums([values], comm, format)[0]


def global_dot(x: ArrayLike, y: ArrayLike, comm: Optional["MPI.Comm"] = None, format: Format = "f64") -> float:
    """The correctly rounded sum of all ranks' exact products."""
    with _joining_on_error(1, comm):
        own = Accumulator().add_products(x, y)
    return global_merge([own], comm)[0].round(format)
