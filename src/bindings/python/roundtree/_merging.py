"""Merging accumulators over the ranks of an mpi4py communicator. _ranks.py says what happens on bad input."""

import math
from collections.abc import Iterable
from ctypes import byref, c_int, c_size_t, c_void_p
from typing import TYPE_CHECKING, Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._accumulator import WORDS, Accumulator
from ._library import Format, function
from ._ranks import Agreement, checked_comm

if TYPE_CHECKING:
    from mpi4py import MPI


def _call(name: str, words: NDArray[np.int64], comm: "MPI.Comm", *request: Any) -> None:
    from mpi4py import MPI

    merge = function(name, c_int, c_void_p, c_size_t, c_int, *[c_void_p] * len(request), library="roundtree-mpi")
    code = merge(words.ctypes.data, len(words), comm.py2f(), *request)
    if code != MPI.SUCCESS:
        raise MPI.Exception(code)


def merge_words(words: NDArray[np.int64], comm: "MPI.Comm") -> None:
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
    """The ranks' agreement on how many fields they have."""

    def __init__(self, own: Optional[int], comm: "MPI.Comm") -> None:
        self._agreement = Agreement(None if own is None else [own], 1, comm)
        self.request = self._agreement.request

    def wait(self) -> int:
        """The number of fields. If the ranks differ in it, all raise ValueError."""
        (fewest,), (most,) = self._agreement.wait()
        if fewest < most:
            raise ValueError(f"every rank must have the same number of fields, but they have from {fewest} to {most}")
        return most


def global_merge(sums: Iterable[Accumulator], comm: Optional["MPI.Comm"] = None) -> list[Accumulator]:
    """For each accumulator, a new one with all ranks' terms. They travel together."""
    comm = checked_comm(comm)
    try:
        words = _stacked(sums)
    except BaseException:
        merge_words(_nans(_FieldCount(None, comm).wait()), comm)
        raise
    count = _FieldCount(len(words), comm)
    try:
        count.request.Wait()
    finally:  # If a signal comes during that wait, its handler's exception is raised between the two collectives.
        count.wait()
        merge_words(words, comm)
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
    comm = checked_comm(comm)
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
