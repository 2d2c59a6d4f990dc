"""Exact sums over the ranks of an mpi4py communicator. Every rank must make the same calls.

Whatever exception a rank meets in its input, it still takes part, with NaN, and raises the exception afterwards.
Otherwise the other ranks would wait for it for ever.
"""

import math
from collections.abc import Callable, Iterable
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


def _checked_comm(comm: Optional["MPI.Comm"]) -> "MPI.Comm":
    from mpi4py import MPI  # Importing it starts MPI, which the rest of the package does not need.

    comm = MPI.COMM_WORLD if comm is None else comm
    if not isinstance(comm, MPI.Intracomm) or comm == MPI.COMM_NULL:
        raise TypeError(f"an mpi4py intracommunicator is needed, and not {comm!r}")
    _check_library(MPI.get_vendor()[0])
    return comm


def _call(name: str, words: NDArray[np.int64], comm: "MPI.Comm", *request: Any) -> None:
    from mpi4py import MPI

    merge = function(name, c_int, c_void_p, c_size_t, c_int, *[c_void_p] * len(request), library="roundtree-mpi")
    code = merge(words.ctypes.data, len(words), comm.py2f(), *request)
    if code != MPI.SUCCESS:
        raise MPI.Exception(code)


def _merge(words: NDArray[np.int64], comm: "MPI.Comm") -> None:
    _call("rt_global_merge_fint", words, comm)


def _start_merge(words: NDArray[np.int64], comm: "MPI.Comm") -> "MPI.Request":
    from mpi4py import MPI

    request = c_int()
    _call("rt_global_imerge_fint", words, comm, byref(request))
    return MPI.Request.f2py(request.value)


def _stacked(sums: Iterable[Accumulator]) -> NDArray[np.int64]:
    """A copy of the accumulators as one array, with a row for each, which C takes for an array of rt_accumulator."""
    rows = []
    for each in sums:
        if not isinstance(each, Accumulator):
            raise TypeError(f"an Accumulator is needed, and not {type(each).__name__}")
        rows.append(each._words.copy())  # A generator may go on to change the one that it has given.
    return np.array(rows, np.int64).reshape(len(rows), WORDS)


def _unstacked(words: NDArray[np.int64]) -> list[Accumulator]:
    sums = [Accumulator() for _ in words]
    for each, row in zip(sums, words):
        each._words[:] = row
    return sums


def _nans(fields: int) -> NDArray[np.int64]:
    return _stacked([Accumulator().add(math.nan)] * fields)


class _FieldCount:
    """A nonblocking collective in which the ranks tell each other how many fields they have.

    A rank whose input failed may not know that number, and cannot take part in the merge without it. It gives None.
    """

    def __init__(self, own: Optional[int], comm: "MPI.Comm") -> None:
        from mpi4py import MPI

        # The least count is negated, so that one maximum finds both it and the greatest.
        self._bounds = np.array([0, -(2**62)] if own is None else [own, -own], np.int64)
        self.request = comm.Iallreduce(MPI.IN_PLACE, [self._bounds, MPI.INT64_T], MPI.MAX)

    def wait(self) -> int:
        """The number of fields. If the ranks differ in it, all raise ValueError."""
        self.request.Wait()
        most, fewest = int(self._bounds[0]), -int(self._bounds[1])
        if fewest < most:
            raise ValueError(f"every rank must have the same number of fields, but they have from {fewest} to {most}")
        return most


def global_merge(sums: Iterable[Accumulator], comm: Optional["MPI.Comm"] = None) -> list[Accumulator]:
    """For each accumulator, a new one with all ranks' terms. They travel together."""
    comm = _checked_comm(comm)
    try:
        words = _stacked(sums)
    except BaseException:
        _merge(_nans(_FieldCount(None, comm).wait()), comm)
        raise
    count = _FieldCount(len(words), comm)
    try:
        count.request.Wait()
    finally:  # If a signal comes during that wait, its handler's exception is raised between the two collectives.
        count.wait()
        _merge(words, comm)
    return _unstacked(words)


class PendingSums:
    """A merge in progress."""

    # MPI writes to these until they complete, even if the caller drops them.
    _in_progress: set["PendingSums"] = set()

    def __init__(self, words: NDArray[np.int64], count: _FieldCount, request: "MPI.Request") -> None:
        self._words, self._count, self._request = words, count, request
        self._in_progress.add(self)

    def test(self) -> bool:
        """Whether `wait` would return at once."""
        return bool(self._count.request.Test() and self._request.Test())

    def wait(self) -> list[Accumulator]:
        """Waits for the other ranks, and returns what `global_merge` would."""
        self._count.wait()
        self._request.Wait()
        self._in_progress.discard(self)
        return _unstacked(self._words)


def global_imerge(sums: Iterable[Accumulator], comm: Optional["MPI.Comm"] = None) -> PendingSums:
    """Starts `global_merge`, and returns at once. A rank with bad input waits for the others before it raises."""
    comm = _checked_comm(comm)
    try:
        words = _stacked(sums)
    except BaseException:
        words = _nans(_FieldCount(None, comm).wait())
        _start_merge(words, comm).Wait()
        raise
    return PendingSums(words, _FieldCount(len(words), comm), _start_merge(words, comm))


def global_sums(fields: Iterable[ArrayLike], comm: Optional["MPI.Comm"] = None, format: Format = "f64") -> list[float]:
    """`global_sum` of each array. They travel together."""

    def own_sums() -> Iterable[Accumulator]:
        """As a generator it reads the input inside global_merge, which deals with any exception."""
        for values in fields:
            yield Accumulator().add(values)

    return [total.round(format) for total in global_merge(own_sums(), comm)]


def _merge_one(add_terms: Callable[[Accumulator], Accumulator], comm: Optional["MPI.Comm"]) -> Accumulator:
    """With one field on every rank, there is no number to agree on."""
    comm = _checked_comm(comm)
    try:
        words = _stacked([add_terms(Accumulator())])
    except BaseException:
        _merge(_nans(1), comm)
        raise
    _merge(words, comm)
    return _unstacked(words)[0]


def global_sum(values: ArrayLike, comm: Optional["MPI.Comm"] = None, format: Format = "f64") -> float:
    """The correctly rounded sum of all ranks' numbers. The communicator is COMM_WORLD by default."""
    return _merge_one(lambda own: own.add(values), comm).round(format)


def global_dot(x: ArrayLike, y: ArrayLike, comm: Optional["MPI.Comm"] = None, format: Format = "f64") -> float:
    """The correctly rounded sum of all ranks' exact products."""
    return _merge_one(lambda own: own.add_products(x, y), comm).round(format)
