"""Tests of the breaches I_t, which under a right model are independent, each with the tail's chance p.

Each gives a p-value, or NaN when the breaches cannot answer its question.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

_SIMULATIONS = 999
_FEWEST_DATES = 8


def kupiec(breaches: np.ndarray, level: float) -> float:
    """Is the breach rate p? A likelihood ratio, referred to its exact binomial law.

    With few breaches expected, the usual χ² limit takes an ordinary spell without one for a fault.
    """
    from scipy.special import bdtr, xlogy  # slow to import, and a forecast tests nothing

    dates = len(breaches)
    if dates < _FEWEST_DATES:
        return np.nan
    hits = np.arange(dates + 1)
    ratios = 2 * (xlogy(hits, hits / (dates * level)) + xlogy(hits[::-1], hits[::-1] / (dates * (1 - level))))
    observed = max(ratios[breaches.sum()], 0)
    chances = np.diff(bdtr(hits, dates, level), prepend=0)
    return float(min(1, chances[ratios >= observed - 1e-9].sum()))


def christoffersen(breaches: np.ndarray) -> float:
    """Is a breach as likely after a breach as after none? A likelihood ratio, χ²(1)."""
    from scipy.special import chdtrc

    before, after = breaches[:-1], breaches[1:]
    if len(breaches) < _FEWEST_DATES or before.all() or not before.any():
        return np.nan
    separate = _best_log_likelihood(after[before]) + _best_log_likelihood(after[~before])
    return float(chdtrc(1, max(2 * (separate - _best_log_likelihood(after)), 0)))


def dynamic_quantile(breaches: np.ndarray, quantiles: np.ndarray, level: float) -> float:
    """Can I_t - p be predicted from a constant, I_{t-1} and Q_t? Engle and Manganelli's test.

    With a handful of breaches its χ² limit rejects far too often, so the p-value is simulated.
    """
    if len(breaches) < _FEWEST_DATES or not breaches.any():
        return np.nan
    observed = dynamic_quantile_statistic(breaches, quantiles, level)
    simulated = dynamic_quantile_statistic(_right_breaches(len(breaches), level), quantiles, level)
    return float((1 + np.sum(simulated >= observed - 1e-9)) / (1 + _SIMULATIONS))


def dynamic_quantile_statistic(breaches: np.ndarray, quantiles: np.ndarray, level: float) -> np.ndarray:
    """The regression's explained sum of squares over p (1 - p), for each row of `breaches`."""
    hits, lagged = breaches[..., 1:] - level, breaches[..., :-1].astype(float)
    fixed = np.vander(quantiles[1:] - quantiles[1], 2 if np.ptp(quantiles[1:]) else 1)
    basis = np.linalg.qr(fixed).Q
    lagged -= lagged @ basis @ basis.T
    by_lag = (lagged * hits).sum(axis=-1) ** 2 / np.maximum((lagged**2).sum(axis=-1), 1e-9)
    return (((hits @ basis) ** 2).sum(axis=-1) + by_lag) / (level * (1 - level))


def without_overlap(test: Callable[[np.ndarray], float], quarters: np.ndarray, overlap: int) -> float:
    """Apply a test to overlapping forecasts, whose breaches cluster even under a right model.

    With an overlap of h, every h-th forecast forms a series free of it. `test` is given the mask of each
    such series, and the smallest p-value is multiplied by h (Bonferroni). `quarters` numbers the dates.
    """
    p_values = np.array([test(quarters % overlap == phase) for phase in range(overlap)])
    return np.nan if np.isnan(p_values).all() else float(min(1, overlap * np.nanmin(p_values)))


@lru_cache(maxsize=16)
def _right_breaches(count: int, level: float) -> np.ndarray:
    return np.random.default_rng(0).random((_SIMULATIONS, count)) < level


def _best_log_likelihood(breaches: np.ndarray) -> float:
    from scipy.special import xlogy

    counts = np.array([breaches.sum(), (~breaches).sum()])
    return float(xlogy(counts, counts / len(breaches)).sum())


def breach_rate_range(breaches: int, count: int) -> tuple[float, float]:
    """Clopper and Pearson's exact 95% interval. Overlapping forecasts would make it wider."""
    from scipy.special import betaincinv

    low = betaincinv(breaches, count - breaches + 1, 0.025) if breaches else 0
    high = betaincinv(breaches + 1, count - breaches, 0.975) if breaches < count else 1
    return float(low), float(high)
