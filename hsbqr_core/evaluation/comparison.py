"""The one rule by which a forecast is called better or worse than another."""

from enum import StrEnum

import numpy as np

from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.evaluation.records import Record

SIGNIFICANCE = 0.05
TIE = 0.01  # a share of the lower score


class Standing(StrEnum):
    BETTER = "Better"
    UNCLEAR = "No clear difference"
    WORSE = "Worse"


def compare_losses(losses: np.ndarray, other_losses: np.ndarray, overlap: int) -> Standing:
    """How the first forecast stands. A gap is clear if it is no tie, and passes the Diebold-Mariano test."""
    lower, higher = sorted([losses.mean(), other_losses.mean()])
    is_significant = diebold_mariano(losses, other_losses, overlap) < SIGNIFICANCE
    if not is_significant or higher <= (1 + TIE) * lower:
        return Standing.UNCLEAR
    return Standing.BETTER if losses.mean() == lower else Standing.WORSE


def compare_tails(record: Record, other: Record) -> Standing:
    """How `record` stands by its tail score. Both records have the same dates."""
    return compare_losses(record.quantile_score, other.quantile_score, record.overlap)
