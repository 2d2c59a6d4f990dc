"""Numbers as C stores each format. NumPy has no bfloat16, which is the upper half of a float32."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

STORAGE = (np.float64, np.float32, np.float16, np.uint16)  # in the order of rt_format


def from_storage(stored: NDArray[Any]) -> NDArray[Any]:
    return (stored.astype(np.uint32) << 16).view(np.float32) if stored.dtype == np.uint16 else stored


def to_storage(values: NDArray[Any], format_code: int) -> NDArray[Any]:
    """It rounds to nearest, with ties to even."""
    if STORAGE[format_code] != np.uint16:
        return values.astype(STORAGE[format_code], copy=False)
    bits = np.where(np.isnan(values), np.nan, values).astype(np.float32).view(np.uint32)
    return np.asarray((bits + 0x7FFF + (bits >> 16 & 1)) >> 16, np.uint16)
