"""Scores of quantile forecasts: CRPS = 2 mean_p ρ_p(y - Q(p)), and the pseudo-R² of Koenker and Machado."""

import numpy as np
from numpy.typing import ArrayLike

from hsbqr_core.forecasting.models.quantile_regression import check_loss, fit_quantiles
from hsbqr_core.sampling.levels import even_levels

CRPS_LEVELS = np.array(even_levels(19))
_FEWEST_FOR_REGRESSION = 10


def crps(actual: np.ndarray, quantiles: np.ndarray) -> np.ndarray:
    """One score per date, from quantiles of shape (dates, CRPS_LEVELS)."""
    return 2 * check_loss(actual[:, None] - quantiles, CRPS_LEVELS).mean(axis=1)


def pseudo_r2(actual: np.ndarray, quantiles: np.ndarray, levels: ArrayLike) -> np.ndarray:
    """1 - (check loss of the quantile regression of y on a constant and Q(p)) / (on a constant alone).

    One value per level, from quantiles of shape (dates, levels).
    """
    levels = np.asarray(levels)
    if len(actual) < _FEWEST_FOR_REGRESSION or np.ptp(actual) == 0:
        return np.full(len(levels), np.nan)
    intercept, slope = fit_quantiles(actual, quantiles.T[..., None], levels).T
    constant = np.quantile(actual, levels, method="inverted_cdf")
    residual = check_loss(actual[:, None] - intercept - slope * quantiles, levels).sum(axis=0)
    total = check_loss(actual[:, None] - constant, levels).sum(axis=0)
    return np.maximum(1 - residual / total, 0)
