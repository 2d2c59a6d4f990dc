"""Exact sums that do not depend on the rank count, and the rounding error of reduction trees."""

from ._accumulator import Accumulator, exact_dot, exact_sum
from ._finding import Found, analyze_allreduce, find_tree
from ._global_sums import global_bincount, global_dot, global_norm, global_prefix_sum, global_sum, global_vdot
from ._library import Format, version
from ._merging import PendingSums, global_imerge, global_merge, global_sums
from ._model import Accuracy, Prediction, measure, score

__version__ = version()
__all__ = [
    "Accumulator",
    "Accuracy",
    "Format",
    "Found",
    "PendingSums",
    "Prediction",
    "analyze_allreduce",
    "exact_dot",
    "exact_sum",
    "find_tree",
    "global_bincount",
    "global_dot",
    "global_imerge",
    "global_merge",
    "global_norm",
    "global_prefix_sum",
    "global_sum",
    "global_sums",
    "global_vdot",
    "measure",
    "score",
]
