"""Exact sums that do not depend on the rank count, and the rounding error of reduction trees."""

from ._accumulator import Accumulator, exact_dot, exact_sum
from ._collectives import PendingSums, global_dot, global_imerge, global_merge, global_sum, global_sums
from ._library import Format, version
from ._model import Accuracy, Prediction, measure, score

__version__ = version()
__all__ = [
    "Accumulator",
    "Accuracy",
    "Format",
    "PendingSums",
    "Prediction",
    "exact_dot",
    "exact_sum",
    "global_dot",
    "global_imerge",
    "global_merge",
    "global_sum",
    "global_sums",
    "measure",
    "score",
]
