"""Finding the C libraries, and their error convention."""

import ctypes
import functools
import json
from pathlib import Path
from typing import Any, Literal

Format = Literal["f64", "f32", "f16", "bf16"]
_FORMATS = ("f64", "f32", "f16", "bf16")
BAD_INPUT = 2
_SUMS_ONLY = "this roundtree was built with ROUNDTREE_SUMS_ONLY, and has nothing but the sums"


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
    library = "roundtree-sums" if build_facts()["parts"] == "sums" else library
    folder = Path(__file__).parent / build_facts()["libraries"] / ("roundtree" if library == "roundtree-python" else "")
    return ctypes.CDLL(str(folder / f"lib{library}.so.0"))


@functools.lru_cache(maxsize=None)
def function(name: str, result: Any, *parameters: Any, library: str = "roundtree") -> Any:
    """The C function of this name, with the ctypes of its result and its parameters."""
    if not hasattr(_load(library), name):
        raise RuntimeError(_SUMS_ONLY)
    found = _load(library)[name]
    found.restype, found.argtypes = result, parameters
    return found


def program(name: str) -> Path:
    """The path of `roundtree` or `roundtree-mpi` that was built with this package."""
    if build_facts()["parts"] == "sums":
        raise RuntimeError(_SUMS_ONLY)
    return (Path(__file__).parent / build_facts()["programs"] / name).resolve()


def check(status: int) -> None:
    """Raises the exception that stands for an rt_status, with the C library's message."""
    if status != 0:
        message = function("rt_last_error", ctypes.c_char_p)().decode(errors="replace")
        raise (ValueError if status == BAD_INPUT else RuntimeError)(message)


def version() -> str:
    return str(function("rt_version", ctypes.c_char_p)().decode())
