"""Turning a caller's numbers into arrays of floats, without changing any of them.

numpy.asarray alone will not do. It rounds the integers of a list that also has floats or very large integers, and
it drops the masks of arrays inside a list. So each part is checked before NumPy joins the parts.

A number with more bits than a float64, such as a large integer, is cut into *pieces*: floats that add up to it. The
first piece is the number rounded.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

# A float64 holds every integer up to here, and only some beyond.
_LAST_DENSE_INTEGER = 2**53


def _pieces_of_integer(integer: int) -> list[float]:
    try:
        pieces = [float(integer)]
    except OverflowError:
        raise ValueError(f"an integer of {integer.bit_length()} bits is too large for a float64") from None
    rest = integer - int(pieces[0])
    return pieces + _pieces_of_integer(rest) if rest else pieces


def _pieces_of_integers(array: NDArray[Any]) -> list[NDArray[Any]]:
    rounded = array.astype(np.float64)
    if array.size == 0 or max(int(array.max()), -int(array.min())) <= _LAST_DENSE_INTEGER:
        return [rounded]
    low = array & array.dtype.type(2**32 - 1)  # Each half is a float64, and so is each difference below.
    rest = ((array - low).astype(np.float64) - rounded) + low.astype(np.float64)
    return [rounded, rest] if rest.any() else [rounded]


def _pieces_of_long_doubles(array: NDArray[Any]) -> list[NDArray[Any]]:
    with np.errstate(all="ignore"):
        rounded = array.astype(np.complex128 if array.dtype.kind == "c" else np.float64)
        rest = np.where(np.isfinite(array), array - rounded, 0)
    if not rest.any():
        return [rounded]
    if not np.isfinite(rest).all() or ((rounded == 0) & (rest != 0)).any():
        raise ValueError("a long double is too large or too small for a float64")
    return [rounded, *_pieces_of_long_doubles(rest)]


def _pieces_of_array(values: Any) -> list[NDArray[Any]]:
    array: NDArray[Any] = np.asanyarray(values)  # Unlike asarray, it keeps the mask of what __array__ returns.
    interface = getattr(values, "__array_interface__", {}) if array is not values else {}
    if hasattr(array, "mask") or interface.get("mask") is not None:
        raise TypeError("NumPy would drop the mask of this masked array; pass one whole numpy.ma array instead")
    array = np.asarray(array)
    if array.dtype.kind not in "fciub":
        raise TypeError(f"cannot sum values of NumPy's type '{array.dtype}'; real or complex numbers are needed")
    if array.dtype.kind in "iu" and array.dtype.itemsize == 8:
        return _pieces_of_integers(array)
    return _pieces_of_long_doubles(array) if array.dtype.char in "gG" else [array]


def _has_buffer(values: Any) -> bool:
    try:
        memoryview(values).release()
    except TypeError:
        return False
    return True


def _is_read_item_by_item(values: Any) -> bool:
    """Whether NumPy takes it for a sequence, and not for an array or a single value."""
    if type(values) in (list, tuple):
        return True
    if any(hasattr(values, protocol) for protocol in ("__array__", "__array_interface__", "__array_struct__")):
        return False
    if isinstance(values, str) or _has_buffer(values):
        return False
    return hasattr(values, "__len__") and hasattr(values, "__getitem__")


class _Piece:
    """Takes one piece of each of the numbers, and learns how many the longest has."""

    def __init__(self, index: int) -> None:
        self.index = index
        self.most = 1

    def _among(self, pieces: list[Any]) -> Any:
        self.most = max(self.most, len(pieces))
        return pieces[self.index] if self.index < len(pieces) else np.zeros_like(pieces[0])

    def of(self, values: Any) -> Any:
        """The result has floats and plain arrays, in nested lists that NumPy can join without loss."""
        if isinstance(values, float):
            return self._among([values])
        if isinstance(values, int):
            return self._among(_pieces_of_integer(values))
        if isinstance(values, Mapping):
            raise TypeError("cannot sum a mapping; pass a list of its .values()")
        if not _is_read_item_by_item(values):
            return self._among(_pieces_of_array(values))
        parts = list(values)
        if self.index == 0 and set(map(type, parts)) <= {float}:  # This spares a long list a call for each number.
            return parts
        return [self.of(part) for part in parts]


def _as_floats(values: Any) -> NDArray[Any]:
    """One of the four types that C reads, aligned and in this machine's byte order."""
    array = np.asarray(values)
    if array.dtype.kind == "c":
        kind: Any = np.complex64 if array.dtype.itemsize == 8 else np.complex128
    else:
        kind = np.float32 if array.dtype.kind == "f" and array.dtype.itemsize <= 4 else np.float64
    return array.astype(kind, copy=not array.flags.aligned)


def without_mask(values: Any) -> tuple[Any, Optional[NDArray[np.bool_]]]:
    """The values, with 0 for those that a masked array hides, and where they are not hidden."""
    if isinstance(values, Iterator):
        return list(values), None
    if not hasattr(values, "__array__"):
        return values, None
    array = np.asanyarray(values)
    if not isinstance(array, np.ma.MaskedArray):
        return array, None
    masked: Any = np.ma  # NumPy gives these functions no types.
    return np.asarray(masked.filled(array, 0)), np.asarray(~masked.getmaskarray(array))  # Without axes they would be scalars.


@dataclass(frozen=True)
class Numbers:
    pieces: list[NDArray[Any]]  # All have one shape.
    shown: Optional[NDArray[np.bool_]]  # This is None unless they came in a masked array.


def as_numbers(values: Any) -> Numbers:
    values, shown = without_mask(values)
    first = _Piece(0)
    pieces = [_as_floats(first.of(values))]
    pieces += [_as_floats(_Piece(index).of(values)) for index in range(1, first.most)]
    return Numbers(pieces, shown)


def as_reals(values: ArrayLike) -> NDArray[Any]:
    """The same numbers as float32 or float64, in any shape. Refuses what a conversion would change."""
    numbers = as_numbers(values)
    if numbers.shown is not None:
        raise TypeError("a masked array hides numbers; pass its .compressed() or .filled(0)")
    if numbers.pieces[0].dtype.kind == "c":
        raise TypeError("real numbers are needed here, and not complex ones")
    if len(numbers.pieces) > 1:
        raise ValueError("a number is not a float64; above 2**53 only some integers are")
    return numbers.pieces[0]
