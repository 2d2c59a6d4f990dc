"""Describing NumPy arrays to C, as an rt_terms of roundtree/terms.h."""

import ctypes
import operator
from collections.abc import Sequence
from ctypes import c_bool, c_int, c_size_t, c_ssize_t, c_uint, c_void_p
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from ._numbers import Numbers, as_numbers, without_mask

Axis = Union[None, int, Sequence[int]]

_MAX_AXES = 16
_ELEMENTS = {np.dtype(name): code for code, name in enumerate(["f8", "f4", "c16", "c8", "?", "i4", "i8"], start=1)}


class _Array(ctypes.Structure):
    _fields_ = [("data", c_void_p), ("element", c_int), ("repeats_along", c_uint), ("strides", ctypes.POINTER(c_ssize_t))]


class _Terms(ctypes.Structure):
    _fields_ = [
        ("axes", c_int),
        ("shape", c_size_t * _MAX_AXES),
        ("x", _Array),
        ("y", _Array),
        ("conjugate", c_bool),
        ("mask", _Array),
        ("kept_axes", c_uint),
        ("bins", _Array),
        ("first_bin", c_int),
        ("bin_count", c_size_t),
    ]


def _broadcasts(small: tuple[int, ...], large: tuple[int, ...]) -> bool:
    return len(small) <= len(large) and all(own in (1, other) for own, other in zip(small[::-1], large[::-1]))


def _shape_of_products(x: tuple[int, ...], y: tuple[int, ...]) -> tuple[int, ...]:
    """NumPy would also pair a column with a row, but in a dot product that is nearly always a slip."""
    if _broadcasts(y, x):
        return x
    if _broadcasts(x, y):
        return y
    raise ValueError(f"x has shape {x}, but y has {y}; one must broadcast to the other")


def _kept_axes(axis: Axis, axes: int) -> list[int]:
    if axis is None:
        return []
    given = [operator.index(each) for each in axis] if isinstance(axis, Sequence) else [operator.index(axis)]
    if not all(-axes <= each < axes for each in given) or len({each % axes for each in given}) < len(given):
        raise ValueError(f"axis={axis} is out of range, or repeats an axis, for terms with {axes} axes")
    return [each for each in range(axes) if each not in given and each - axes not in given]


def _flags_of(where: Any) -> NDArray[Any]:
    flags = np.asarray(without_mask(where)[0])
    if flags.dtype != np.bool_ and flags.size > 0:
        raise TypeError(f"where needs booleans, and not '{flags.dtype}'")
    return flags.astype(np.bool_, copy=False)


def _indices_of(index: Any) -> NDArray[Any]:
    indices = np.asarray(index)
    if indices.dtype.kind not in "iub" and indices.size > 0:
        raise TypeError(f"the indices of bins must be integers, and not '{indices.dtype}'")
    return indices.astype(np.int32 if indices.dtype == np.int32 else np.int64, copy=not indices.flags.aligned)


class Terms:
    """The terms of one call. It keeps alive the arrays to which `described` points."""

    def __init__(
        self, *factors: Any, conjugate: bool = False, axis: Axis = None, where: Any = None, index: Any = None, bins: int = 1
    ) -> None:
        """One factor is the terms, and two are multiplied. With `index`, the results have a last axis of `bins`."""
        numbers = [as_numbers(factor) for factor in factors]
        self._shape = _shape_of_products(numbers[0].pieces[0].shape, numbers[-1].pieces[0].shape)
        self._masks = [each.shown for each in numbers if each.shown is not None]
        self._arrays: dict[str, NDArray[Any]] = {}
        if index is not None:
            self._take_bins(index, bins)
        if where is not None:
            self._masks.append(self._fitting("where", _flags_of(where)))
        kept = _kept_axes(axis, len(self._shape))
        self.result_shape = tuple(self._shape[each] for each in kept) + (() if index is None else (operator.index(bins),))
        self.is_complex = any(each.pieces[0].dtype.kind == "c" for each in numbers)
        self.has_pieces = any(len(each.pieces) > 1 for each in numbers)
        self._arrays.update(zip("xy", (each.pieces[0] for each in numbers)))
        if self.has_pieces:
            self._stack_pieces(numbers)
            kept = [each + 2 for each in kept]
        if len(self._shape) > _MAX_AXES:
            raise ValueError(f"the terms have too many axes; the limit is {_MAX_AXES - 2}")
        for mask in self._masks:
            self._arrays["mask"] = np.asarray(self._arrays["mask"] & mask) if "mask" in self._arrays else mask
        self._described = _Terms(len(self._shape), self._shape, conjugate=conjugate, bin_count=bins)
        self._described.kept_axes = sum(1 << each for each in kept)

    def _fitting(self, name: str, array: NDArray[Any]) -> NDArray[Any]:
        if not _broadcasts(array.shape, self._shape):
            raise ValueError(f"{name} has shape {array.shape}, which does not broadcast to the terms' {self._shape}")
        return array

    def _take_bins(self, index: Any, bins: int) -> None:
        if operator.index(bins) < 0:
            raise ValueError(f"there cannot be {bins} bins")
        index, shown = without_mask(index)
        indices = _indices_of(index)
        if _broadcasts(self._shape, indices.shape):
            self._shape = indices.shape
        self._arrays["bins"] = self._fitting("index", indices)
        self._masks += [] if shown is None else [shown]

    def _stack_pieces(self, numbers: list[Numbers]) -> None:
        """Adds two axes to sum over, one for the pieces of each factor.

        An infinity meets only the other factor's first piece. A later one may be 0 or of the other sign, and make NaN.
        """
        counts = [1, 1]
        for own, each in enumerate(numbers):
            counts[own] = len(each.pieces)
            leading = (counts[own], 1) if own == 0 else (1, counts[own])
            padding = (1,) * (len(self._shape) - each.pieces[0].ndim)
            self._arrays["xy"[own]] = np.stack(each.pieces).reshape(*leading, *padding, *each.pieces[0].shape)
            if len(numbers) == 2:
                is_first = (np.arange(counts[own]) == 0).reshape(*leading, *(1,) * len(self._shape))
                self._masks.append(is_first | np.isfinite(numbers[1 - own].pieces[0]))
        self._shape = (*counts, *self._shape)

    def make_complex(self) -> None:
        """For a rank whose terms are real, or none, while those of others are complex."""
        if not self.is_complex:
            self._arrays["x"] = self._arrays["x"].astype(np.complex128)
            self.is_complex = True

    @property
    def described(self) -> Any:
        """A pointer to the rt_terms."""
        for name, array in self._arrays.items():
            strides = [0] * (len(self._shape) - array.ndim)
            strides += [0 if extent == 1 else stride for extent, stride in zip(array.shape, array.strides)]
            c_strides = (c_ssize_t * _MAX_AXES)(*strides)
            setattr(self._described, name, _Array(array.ctypes.data, _ELEMENTS[array.dtype], 0, c_strides))
        return ctypes.byref(self._described)
