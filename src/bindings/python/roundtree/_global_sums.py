"""Exact sums over the ranks of an mpi4py communicator. Every rank must make the same calls, with the same `axis`.

A result is a float, or a complex if any rank's terms are. With axes that are not summed, or with bins, it is an array
of those. _ranks.py says what happens on bad input.
"""

import math
import zlib
from collections.abc import Callable
from ctypes import c_int, c_void_p
from typing import TYPE_CHECKING, Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from ._accumulator import OneSum
from ._library import Format, format_code, function
from ._merging import merge_words
from ._ranks import Agreement, checked_comm
from ._storage import STORAGE, from_storage
from ._terms import Axis, Terms

if TYPE_CHECKING:
    from mpi4py import MPI

_SUM, _NORM, _PREFIX_SUM = range(3)  # rt_operation

Comm = Optional["MPI.Comm"]
Where = Optional[ArrayLike]


def _sum_all(read_terms: Callable[[], Terms], comm: Comm, format: Format) -> Any:
    """With one result on every rank, there is nothing to agree on."""
    comm = checked_comm(comm)
    try:
        own = OneSum(read_terms())
    except BaseException:
        merge_words(OneSum(None).words, comm)
        raise
    merge_words(own.words, comm)
    return own.round(format)


def _take_part(terms: Optional[Terms], operation: int, agreement: Agreement, comm: "MPI.Comm") -> Any:
    """None stands for terms that could not be read."""
    from mpi4py import MPI

    least, most = agreement.wait()
    if any(low < high for low, high in zip(least[:3], most)):
        raise ValueError("every rank must have results of one shape and format; give a rank without terms an empty axis")
    count, _, format, any_complex = most
    if terms is None:
        terms = Terms(np.full(count, complex(np.nan, np.nan) if any_complex else np.nan), axis=())
    is_complex = any_complex and operation != _NORM
    if is_complex:
        terms.make_complex()
    stored = np.empty(count * (2 if is_complex else 1), STORAGE[format])
    reduce = function("rt_global_reduce_fint", c_int, c_void_p, c_int, c_int, c_void_p, c_int, library="roundtree-mpi")
    code = reduce(terms.described, operation, format, stored.ctypes.data, comm.py2f())
    if code == MPI.ERR_ARG:  # Terms has checked all else.
        bins = terms.result_shape[-1:]
        raise ValueError(f"each index must be in range({bins[0] if bins else 'bins'}), and there may be up to 2**30 bins")
    if code != MPI.SUCCESS:
        raise MPI.Exception(code)
    results: Any = from_storage(stored).astype(np.float64, copy=False)
    results = results.view(np.complex128 if is_complex else np.float64).reshape(terms.result_shape)
    return results if results.ndim > 0 else results.item()


def _reduce(read_terms: Callable[[], Terms], operation: int, comm: Comm, format: Format) -> Any:
    """The ranks first agree on the number of results, a hash of their shape, their format, and if they are complex."""
    comm = checked_comm(comm)
    try:
        terms = read_terms()
        shape = terms.result_shape
        own = [math.prod(shape), zlib.crc32(repr(shape).encode()), format_code(format), int(terms.is_complex)]
    except BaseException:
        _take_part(None, operation, Agreement(None, 4, comm), comm)
        raise
    agreement = Agreement(own, 4, comm)
    try:
        agreement.request.Wait()
    finally:  # If a signal comes during that wait, its handler's exception is raised between the two collectives.
        results = _take_part(terms, operation, agreement, comm)
    return results


def _sum(factors: tuple[Any, ...], comm: Comm, axis: Any, where: Where, format: Format, conjugate: bool = False) -> Any:
    if isinstance(axis, str):  # The format once stood in the place of `axis`, and may still be given there.
        return _sum(factors, comm, None, where, axis, conjugate)  # type: ignore[arg-type]

    def read_terms() -> Terms:
        return Terms(*factors, conjugate=conjugate, axis=axis, where=where)

    return _sum_all(read_terms, comm, format) if axis is None else _reduce(read_terms, _SUM, comm, format)


def global_sum(
    values: ArrayLike, comm: Comm = None, axis: Union[Axis, Format] = None, where: Where = None, format: Format = "f64"
) -> Any:
    """The correctly rounded sum of all ranks' numbers. The communicator is COMM_WORLD by default.

    `axis` and `where` are as in numpy.sum. Only the axes that are summed may differ in length between ranks.
    """
    return _sum((values,), comm, axis, where, format)


def global_dot(
    x: ArrayLike,
    y: ArrayLike,
    comm: Comm = None,
    axis: Union[Axis, Format] = None,
    where: Where = None,
    format: Format = "f64",
) -> Any:
    """`global_sum` of the exact products x * y. One of the two may be broadcast to the other."""
    return _sum((x, y), comm, axis, where, format)


def global_vdot(
    x: ArrayLike, y: ArrayLike, comm: Comm = None, axis: Axis = None, where: Where = None, format: Format = "f64"
) -> Any:
    """`global_dot` with x conjugated, as in numpy.vdot."""
    return _sum((x, y), comm, axis, where, format, conjugate=True)


def global_bincount(
    index: ArrayLike, weights: Optional[ArrayLike], bins: int, comm: Comm = None, where: Where = None, format: Format = "f64"
) -> Any:
    """For each of the bins, `global_sum` of the weights whose index is that bin. With no weights, each counts 1."""
    return _reduce(lambda: Terms(1 if weights is None else weights, where=where, index=index, bins=bins), _SUM, comm, format)


def global_norm(values: ArrayLike, comm: Comm = None, axis: Axis = None, where: Where = None, format: Format = "f64") -> Any:
    """The correctly rounded 2-norm of all ranks' numbers. It overflows only if the norm itself is too large."""

    def read_terms() -> Terms:
        terms = Terms(values, axis=axis, where=where)
        if terms.has_pieces:
            raise ValueError("a norm needs numbers that a float64 holds; convert them with .astype(float)")
        return terms

    return _reduce(read_terms, _NORM, comm, format)


def global_prefix_sum(
    values: ArrayLike, comm: Comm = None, axis: Axis = None, where: Where = None, format: Format = "f64"
) -> Any:
    """`global_sum` of the numbers of all lower ranks, as MPI's Exscan has it. Rank 0 gets 0."""
    return _reduce(lambda: Terms(values, axis=axis, where=where), _PREFIX_SUM, comm, format)
