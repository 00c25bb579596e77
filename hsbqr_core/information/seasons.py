"""Whether a series swings with the seasons, which no model here knows."""

import numpy as np
import pandas as pd

_TARGET_SHARE = 0.25
_FEWEST_QUARTERS = 16
_CHI_SQUARE = 21.1075  # with 3 degrees of freedom, chance exceeds it once in 10,000


def are_seasonal(quarters: pd.PeriodIndex, values: np.ndarray, least_share: float) -> np.ndarray:
    """By column, whether calendar quarters explain that share of the ranks' variance (Kruskal and Wallis)."""
    known = np.isfinite(values)
    ranks = np.where(known, np.argsort(np.argsort(values, axis=0, kind="stable"), axis=0), 0.0)
    count = known.sum(axis=0)
    centred = np.where(known, ranks - (count - 1) / 2, 0)
    seasons = np.eye(4)[quarters.quarter - 1].T
    between = ((seasons @ centred) ** 2 / np.maximum(seasons @ known, 1)).sum(axis=0)
    share = between / np.maximum((centred**2).sum(axis=0), 1)
    is_clear = share * np.maximum(count - 1, 0) > _CHI_SQUARE
    return (count >= _FEWEST_QUARTERS) & (share >= least_share) & is_clear


def is_too_seasonal(quarters: pd.PeriodIndex, growth: np.ndarray) -> bool:
    """Whether the seasons move a target so much that its quarters cannot be forecast."""
    return bool(are_seasonal(quarters, growth[:, None], _TARGET_SHARE)[0])
