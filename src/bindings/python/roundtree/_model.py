"""A tree's predicted and measured rounding error, as in roundtree/model.h."""

import ctypes
import sys
from contextlib import ExitStack
from ctypes import byref, c_char_p, c_double, c_int, c_size_t, c_uint, c_uint64, c_void_p
from dataclasses import dataclass, fields
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from ._finding import Found
from ._library import Format, check, format_code, function
from ._numbers import as_reals


@dataclass(frozen=True)
class Prediction:
    """The manual's page on the model defines each figure. One that does not apply is NaN."""

    leaves: int
    lambda1: int
    lambda2: int
    height: int
    expected_cost: float
    predicted_rms: float
    predicted_rms_constant_nu: float
    nu_calibrated: float
    caveats: tuple[str, ...]


@dataclass(frozen=True)
class Accuracy(Prediction):
    """A prediction, and the errors that were measured beside it."""

    trials: int
    nan_trials: int
    infinite_trials: int
    measured_rms: float
    measured_rms_interval: tuple[float, float]
    mean_error: float
    max_abs_error: float
    max_ulps: float
    nu_effective: float
    bias_fraction: float
    stagnation_share: float


def _members(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class _Experiment(ctypes.Structure):
    _fields_ = [
        *_members(c_void_p, "inputs local"),
        *_members(c_int, "format rounding"),
        *_members(c_uint64, "trials seed"),
        ("nu", c_double),
        ("threads", c_int),
    ]


class _Accuracy(ctypes.Structure):
    _fields_ = [
        *_members(c_double, "expected_cost local_share predicted_rms_constant_nu predicted_rms_weighted"),
        *_members(c_double, "nu_calibrated predicted_rms"),
        *_members(c_uint64, "trials nan_trials infinite_trials"),
        ("measured_rms", c_double),
        ("measured_rms_interval", c_double * 2),
        *_members(c_double, "measured_local_rms measured_collective_rms mean_error max_abs_error max_ulps"),
        *_members(c_double, "nu_effective bias_fraction stagnation_share cross_term_share gamma_bound recurrence_rms"),
        ("caveats", c_uint),
    ]


class _TreeStatistics(ctypes.Structure):
    """ctypes has no 128-bit integer, so this spells out its bytes; the long double gives the alignment."""

    _fields_ = [
        ("lambda1", c_uint64),
        ("before_lambda2", c_uint64),
        ("lambda2", ctypes.c_ubyte * 16),
        ("height", c_uint),
        ("after_height", ctypes.c_longdouble),
    ]


def _made(owner: ExitStack, kind: str, maker: str, *arguments: Any) -> c_void_p:
    """Calls rt_KIND_from_MAKER, and has `owner` free the result."""
    handle = c_void_p()
    check(function(f"rt_{kind}_from_{maker}", c_int, *map(type, arguments), c_void_p)(*arguments, byref(handle)))
    owner.callback(function(f"rt_{kind}_free", None, c_void_p), handle)
    return handle


def _inputs_of(owner: ExitStack, inputs: Union[str, ArrayLike]) -> c_void_p:
    if isinstance(inputs, str):
        return _made(owner, "inputs", "spec", c_char_p(inputs.encode()))
    rows = np.require(np.atleast_2d(as_reals(inputs)), np.float64, ["C", "A"])
    if rows.ndim != 2:
        raise ValueError(f"recorded inputs need a row for each sum, and not the shape {rows.shape}")
    return _made(owner, "inputs", "data", c_size_t(rows.shape[0]), c_size_t(rows.shape[1]), c_void_p(rows.ctypes.data))


def _text_of(tree: Union[str, Found]) -> str:
    if not isinstance(tree, Found):
        return tree
    if tree.newick is None:
        raise ValueError(f"there is no tree to study: {tree.conclusion}")
    return tree.newick


def _format_for(tree: Union[str, Found], format: Optional[Format]) -> int:
    return format_code(format or (tree.format if isinstance(tree, Found) else "f64"))


def _study(name: str, result: type, tree: str, inputs: Union[str, ArrayLike], experiment: _Experiment) -> dict[str, Any]:
    """Calls the C function `name`, and returns the values for the fields of the dataclass `result`."""
    figures = _Accuracy()
    with ExitStack() as owner:
        made = _made(owner, "tree", "newick" if tree.lstrip().startswith("(") or tree == "0;" else "spec", c_char_p(tree.encode()))
        experiment.inputs = _inputs_of(owner, inputs)
        check(function(name, c_int, c_void_p, c_void_p, c_void_p)(made, byref(experiment), byref(figures)))
        statistics = function("rt_tree_statistics", _TreeStatistics, c_void_p)(made)
        leaves = function("rt_tree_leaves", c_size_t, c_void_p)(made)
    describe = function("rt_caveat_text", c_char_p, c_int)
    converted = {
        "leaves": leaves,
        "lambda1": statistics.lambda1,
        "lambda2": int.from_bytes(statistics.lambda2, sys.byteorder),
        "height": statistics.height,
        "caveats": tuple(describe(1 << bit).decode() for bit in range(32) if figures.caveats >> bit & 1),
        "measured_rms_interval": tuple(figures.measured_rms_interval),
    }
    return {f.name: converted[f.name] if f.name in converted else getattr(figures, f.name) for f in fields(result)}


def score(
    tree: Union[str, Found], inputs: Union[str, ArrayLike] = "normal:0,1", *, format: Optional[Format] = None, seed: int = 1
) -> Prediction:
    """Predicts the error of a tree, such as "pairwise:1024", the Newick text "((0,1),2);" or what `find_tree` found.

    The inputs are a distribution, or recorded numbers with a row for each sum and a column for each leaf.
    The format is that of a tree that was found, or else f64.
    """
    experiment = _Experiment(format=_format_for(tree, format), seed=seed)
    return Prediction(**_study("rt_score", Prediction, _text_of(tree), inputs, experiment))


def measure(
    tree: Union[str, Found],
    inputs: Union[str, ArrayLike] = "normal:0,1",
    *,
    format: Optional[Format] = None,
    seed: int = 1,
    trials: Optional[int] = None,
    stochastic: bool = False,
) -> Accuracy:
    """As `score`, and also adds the inputs along the tree and measures the exact errors."""
    if trials is not None and not 0 < trials < 2**63:
        raise ValueError(f"trials must be a positive count, and not {trials}")
    experiment = _Experiment(format=_format_for(tree, format), rounding=stochastic, trials=trials or 0, seed=seed)
    return Accuracy(**_study("rt_measure", Accuracy, _text_of(tree), inputs, experiment))
