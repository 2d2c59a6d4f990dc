"""Finding the C libraries, and their error convention."""

import ctypes
import functools
import json
from pathlib import Path
from typing import Any, Literal

Format = Literal["f64", "f32", "f16", "bf16"]
_FORMATS = ("f64", "f32", "f16", "bf16")
_BAD_INPUT = 2


def format_code(name: Format) -> int:
    if name not in _FORMATS:
        raise ValueError(f"unknown format {name!r}; choose from {', '.join(_FORMATS)}")
    return _FORMATS.index(name)


@functools.lru_cache(maxsize=None)
def build_facts() -> dict[str, str]:
    """Which MPI it was built for, and the relative path to the libraries, so that a prefix can be moved."""
    return dict(json.loads(Path(__file__).with_name("build.json").read_text()))


@functools.lru_cache(maxsize=None)
def _load(library: str) -> ctypes.CDLL:
    return ctypes.CDLL(str(Path(__file__).parent / build_facts()["libraries"] / f"lib{library}.so.0"))


@functools.lru_cache(maxsize=None)
def function(name: str, result: Any, *parameters: Any, library: str = "roundtree") -> Any:
    """The C function of this name, with the ctypes of its result and its parameters."""
    found = _load(library)[name]
    found.restype, found.argtypes = result, parameters
    return found


def check(status: int) -> None:
    """Raises the exception that stands for an rt_status, with the C library's message."""
    if status != 0:
        message = function("rt_last_error", ctypes.c_char_p)().decode(errors="replace")
        raise (ValueError if status == _BAD_INPUT else RuntimeError)(message)


def version() -> str:
    return str(function("rt_version", ctypes.c_char_p)().decode())
