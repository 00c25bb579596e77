"""Are the PITs uniform? The Kolmogorov-Smirnov statistic is D = sup_r |F_n(r) - r|.

Forecasts more than one quarter ahead overlap, so their PITs are dependent and the usual law of D does
not hold. There it is replaced by that of sup_r |F*_n(r) - F_n(r)| under a circular block bootstrap.
"""

from dataclasses import dataclass

import numpy as np

_RESAMPLES = 999
_FEWEST_BLOCKS = 3


@dataclass(frozen=True)
class Uniformity:
    statistic: float
    p_value: float


def ks_test(pits: np.ndarray, horizon: int) -> Uniformity:
    from scipy.stats import kstwo

    excess = np.arange(1, len(pits) + 1) / len(pits) - np.sort(pits)
    statistic = float(max(excess.max(), 1 / len(pits) - excess.min()))
    if horizon == 1:
        return Uniformity(statistic, float(kstwo.sf(statistic, len(pits))))
    null = _bootstrap(pits, horizon)
    return Uniformity(
        statistic, np.nan if null is None else (1 + np.sum(null >= statistic)) / (1 + len(null))
    )


def ks_critical_value(pits: np.ndarray, horizon: int) -> float:
    """The value that D exceeds 5% of the time when the forecasts are calibrated."""
    from scipy.stats import kstwo

    if horizon == 1:
        return float(kstwo.isf(0.05, len(pits)))
    null = _bootstrap(pits, horizon)
    return np.nan if null is None else float(np.quantile(null, 0.95))


def _bootstrap(pits: np.ndarray, horizon: int) -> np.ndarray | None:
    count = len(pits)
    block = 2 * horizon + round(count ** (1 / 3))
    if count < _FEWEST_BLOCKS * block:
        return None
    # A fixed seed: the same forecasts always get the same p-value.
    starts = np.random.default_rng(0).integers(count, size=(_RESAMPLES, -(-count // block), 1))
    dates = (starts + np.arange(block)).reshape(_RESAMPLES, -1)[:, :count]
    ranks = np.tile(np.argsort(np.argsort(pits, kind="stable")), 2)[dates]
    cells = ranks + count * np.arange(_RESAMPLES)[:, None]
    times_drawn = np.bincount(cells.ravel(), minlength=cells.size).reshape(cells.shape)
    # Centring on the sample takes a share block / count of the variance away; this divisor puts it back.
    return np.abs(np.cumsum(times_drawn - 1, axis=1)).max(axis=1) / np.sqrt(count * (count - block))
