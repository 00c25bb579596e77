"""How statistics are written in tables and sentences."""

import numpy as np

from hsbqr_core.evaluation.comparison import TIE


def leaders(scores: np.ndarray) -> np.ndarray:
    """The positions of the lowest score and of those within 1% of it, which tie with it. The lowest first."""
    order = np.argsort(scores, kind="stable")
    return order[scores[order] <= (1 + TIE) * scores.min()]


def score(value: float) -> str:
    """Three significant digits, since scores are in the target's units, whatever those are."""
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:#.3g}"


def decimal(value: float) -> str:
    return f"{value:.3f}"


def p_value(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def share(value: float) -> str:
    return f"{value:.1%}"
