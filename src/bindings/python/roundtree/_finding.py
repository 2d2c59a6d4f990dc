"""The trees of any function that sums, and of any allreduce. All the work is done in C; see src/foreign/documents.h."""

import ctypes
import json
import operator
import os
from collections.abc import Callable
from ctypes import byref, c_bool, c_char_p, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import NDArray

from ._library import BAD_INPUT, Format, format_code, function
from ._storage import STORAGE, from_storage, to_storage

_SumsFunction = ctypes.CFUNCTYPE(c_int, c_void_p, c_size_t, c_size_t, c_void_p, c_void_p)
_AllreduceFunction = ctypes.CFUNCTYPE(c_int, c_void_p, c_size_t)


class _Allreduce(ctypes.Structure):
    _fields_ = [
        ("allreduce", _AllreduceFunction),
        ("name", c_char_p),
        *[(name, c_int) for name in "rank ranks format count longest first_count last_count".split()],
    ]


class _Relay:
    """Carries a callback's exception past the C code, which ctypes would otherwise swallow."""

    def __init__(self, callback: Callable[..., None]) -> None:
        self._callback = callback
        self.error: Optional[BaseException] = None

    def __call__(self, *arguments: Any) -> int:
        try:
            with np.errstate(all="ignore"):  # A probe that tests a wrong guess may overflow.
                self._callback(*arguments)
        except BaseException as error:
            self.error = error
        return self.error is not None


def _text_from(name: str, *arguments: Any, relay: Optional[_Relay] = None) -> str:
    address = c_void_p()
    status = function(name, c_int, *map(type, arguments), c_void_p, library="roundtree-python")(*arguments, byref(address))
    text = ctypes.string_at(address).decode(errors="replace") if address else "out of memory"
    function("rt_python_free", None, c_void_p, library="roundtree-python")(address)
    if relay and relay.error is not None:
        raise relay.error
    if status != 0:
        raise (ValueError if status == BAD_INPUT else RuntimeError)(text)
    return text


def _array_at(address: int, count: int, dtype: Any) -> NDArray[Any]:
    memory: Any = (ctypes.c_char * (count * np.dtype(dtype).itemsize)).from_address(address)
    array: NDArray[Any] = np.frombuffer(memory, dtype)
    return array


def _name_of(callback: Any, name: Optional[str]) -> bytes:
    own = getattr(callback, "__name__", "<lambda>")
    return (name or ("the function" if own == "<lambda>" else own)).encode(errors="replace")


def _count_of(value: int, what: str) -> int:
    if not 0 <= operator.index(value) < 2**31:
        raise ValueError(f"{what} cannot be {value}")
    return operator.index(value)


def _as_sums(returned: Any, is_batch: bool) -> list[float]:
    try:
        return [float(each) for each in returned] if is_batch else [float(returned)]
    except TypeError as error:
        wanted = "one sum for each row" if is_batch else "one number"
        raise TypeError(f"the function must return {wanted}, and not this {type(returned).__name__}") from error


class Found:
    """What was found of a function. It prints as `roundtree report` would print it, and draws itself in a notebook.

    Without a verified tree, `newick`, `lambda1`, `lambda2` and `height` are None. Of an allreduce, `newick` is the tree
    of element 0, and the others are means over the elements.
    """

    def __init__(self, saved: str) -> None:
        self._saved = saved
        self.document: dict[str, Any] = json.loads(saved)  # The manual's page of JSON keys describes it.
        (self._result,) = self.document["results"]
        self.verdict: str = self._result["verdict"]
        self.conclusion: str = self.document["conclusion"]
        self.answers: list[str] = self.document.get("answers", [])
        self.format: Format = self.document["environment"]["type"]
        self.leaves: int = self._result["leaves"]
        self.calls: int = self._result["calls"]
        self.measured_rms: Optional[float] = self._result.get("measured_rms")
        self.lambda1: Optional[float] = self._result.get("lambda1")
        self.lambda2: Optional[float] = self._result.get("lambda2")
        self.height: Optional[float] = self._result.get("height")
        self.newick = self.tree_of(0)

    def tree_of(self, element: int) -> Optional[str]:
        """The tree that adds this element of an allreduce's vector on rank 0; None if it is not known."""
        if not 0 <= element < self._result.get("count", 1):
            raise IndexError(f"the vector has no element {element}")
        for tree in self._result.get("trees", []):
            if any(first <= element <= last for first, last in tree.get("elements", [(0, 0)])):
                return str(tree["newick"])
        return None

    def save(self, path: Union[str, "os.PathLike[str]"], as_html: bool = False) -> None:
        """Writes the result for `roundtree report` and `roundtree diff`, or else its page."""
        target = Path(path)
        partial = target.with_name(f".{target.name}.{os.getpid()}")
        try:
            partial.write_text(self._report(as_html=True) if as_html else self._saved, encoding="utf-8")
            partial.replace(target)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(target)) from None
        finally:
            partial.unlink(missing_ok=True)

    def _report(self, as_html: bool) -> str:
        return _text_from("rt_python_report", c_char_p(self._saved.encode()), c_bool(as_html))

    def __str__(self) -> str:
        return self._report(as_html=False)

    def __repr__(self) -> str:
        return f"<roundtree.Found, {self.verdict}: {self.conclusion}>"

    def _repr_html_(self) -> str:
        """A frame keeps the page's styles out of the notebook."""
        page = self._report(as_html=True).replace("&", "&amp;").replace('"', "&quot;")
        return f'<iframe sandbox srcdoc="{page}" style="width: 100%; height: 640px; border: 0"></iframe>'


def find_tree(
    function: Callable[[NDArray[Any]], Any], leaves: int, format: Format = "f64", *, batch: int = 0, name: Optional[str] = None
) -> Found:
    """Finds the tree in which `function` adds a vector of `leaves` numbers. An exception in it passes through.

    The vector is float64, float32 or float16; for "bf16" it is float32, with numbers that bfloat16 holds. With `batch`,
    the function gets a matrix of up to that many rows, and returns the sum of each.
    """
    code = format_code(format)

    def answer(values: int, count: int, sums: int, results: int, _: Any) -> None:
        rows = from_storage(_array_at(values, sums * count, STORAGE[code])).reshape(sums, count).copy()
        answers = _as_sums(function(rows if batch else rows[0]), is_batch=batch > 0)
        if len(answers) != sums:
            raise ValueError(f"the function must return one sum for each of {sums} rows, and not {len(answers)}")
        _array_at(results, sums, np.float64)[:] = answers

    relay = _Relay(answer)
    sizes = c_size_t(_count_of(leaves, "leaves")), c_int(code), c_size_t(_count_of(batch, "batch") or 1)
    return Found(_text_from("rt_python_find_tree", _SumsFunction(relay), c_char_p(_name_of(function, name)), *sizes, relay=relay))


def analyze_allreduce(
    function: Callable[[NDArray[Any]], Any],
    rank: int,
    size: int,
    format: Format = "f64",
    *,
    count: int = 1024,
    longest: int = 1 << 17,
    counts: Optional[tuple[int, int]] = None,
    name: Optional[str] = None,
) -> Found:
    """Does for any allreduce what `roundtree-mpi analyze` does for MPI's. Every rank must call it alike, and gets the result.

    `function` gets a vector, as in `find_tree`, and returns its sums over the ranks; or None, if it has put them in the
    vector. The trees are found at the length `count`, and tried at others up to `longest`. With `counts`, a least and
    a greatest length, it finds instead where between those the trees change.
    """
    code = format_code(format)

    def answer(values: int, length: int) -> None:
        stored = _array_at(values, length, STORAGE[code])
        vector = from_storage(stored).copy()
        returned = function(vector)
        sums = vector if returned is None else np.asarray(returned)
        if sums.shape != vector.shape:
            raise ValueError(f"the allreduce must return a vector of {length} sums, and not the shape {sums.shape}")
        stored[:] = to_storage(sums, code)

    relay = _Relay(answer)
    lengths = [_count_of(each, "a length") for each in (count, longest, *(counts or (0, 0)))]
    ranks = _count_of(rank, "rank"), _count_of(size, "size")
    subject = _Allreduce(_AllreduceFunction(relay), _name_of(function, name), *ranks, code, *lengths)
    return Found(_text_from("rt_python_analyze", ctypes.pointer(subject), relay=relay))
