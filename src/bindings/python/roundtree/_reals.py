"""Turning a caller's numbers into an array of floats, without changing any of them.

numpy.asarray alone will not do. It rounds the integers of a list that also has floats or very large integers, and
it drops the masks of arrays inside a list. So each part is checked before NumPy joins the parts.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

# A float64 holds every integer up to here, and only some beyond.
_LAST_DENSE_INTEGER = 2**53


def _exact_float(integer: int) -> float:
    try:
        converted = float(integer)
    except OverflowError:
        raise ValueError(f"an integer of {integer.bit_length()} bits is too large for a float64") from None
    if converted != integer:  # Python compares the two exactly.
        raise ValueError(f"the integer {integer} is not a float64; above 2**53 only some are")
    return converted


def _checked_array(values: Any) -> NDArray[Any]:
    array: NDArray[Any] = np.asanyarray(values)  # Unlike asarray, it keeps the mask of what __array__ returns.
    interface = getattr(values, "__array_interface__", {}) if array is not values else {}
    if hasattr(array, "mask") or interface.get("mask") is not None:
        raise TypeError("a masked array hides numbers; pass its .compressed() or .filled(0)")
    array = np.asarray(array)
    if array.dtype.kind not in "fiub" or array.dtype.itemsize > 8:
        raise TypeError(
            f"cannot sum values of NumPy's type '{array.dtype}' exactly; "
            "real numbers up to float64 are needed"
        )
    if array.dtype.kind in "iu" and array.dtype.itemsize == 8 and array.size:
        if max(int(array.max()), -int(array.min())) > _LAST_DENSE_INTEGER:
            for integer in array.flat:
                _exact_float(int(integer))
    return array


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


def _checked(values: Any) -> Any:
    """The same numbers as floats and plain arrays, in nested lists that NumPy can join without loss."""
    if isinstance(values, float):
        return values
    if isinstance(values, int):
        return _exact_float(values)
    if isinstance(values, Mapping):
        raise TypeError("cannot sum a mapping; pass a list of its .values()")
    if not _is_read_item_by_item(values):
        return _checked_array(values)
    parts = list(values)
    if set(map(type, parts)) <= {float}:  # This spares a long list a call for each number.
        return parts
    return [_checked(part) for part in parts]


def as_reals(values: ArrayLike) -> NDArray[Any]:
    """The same numbers as float32 or float64, in any shape. Refuses what a conversion would change."""
    array = np.asarray(_checked(values))
    is_narrow = array.dtype.kind == "f" and array.dtype.itemsize <= 4
    return array.astype(np.float32 if is_narrow else np.float64, copy=False)
