"""Join single-quarter forecasts into paths with a Gaussian copula.

Its correlation is that of the normal scores of past PITs. With n of those it has weight n / (n + 40), and
the rest goes to the target's own autocorrelations.
"""

from collections.abc import Sequence
from functools import cache
from statistics import NormalDist

import numpy as np

from hsbqr_core.forecasting.distribution import LEVELS, LOG_ODDS, Distribution
from hsbqr_core.forecasting.logistic import expit
from hsbqr_core.information.settings import HORIZONS

PATIENCE = 40
_PIT_CUT = 0.002
_PAIRS = 4096
_SCORES = np.array([NormalDist().inv_cdf(level) for level in LEVELS])


def draw_paths(margins: Sequence[Distribution], factor: np.ndarray) -> np.ndarray:
    """Shape (paths, quarters). `factor` is the Cholesky factor of the correlation."""
    scores = np.einsum("qk,kp->qp", factor, _normals()[: len(margins)])
    return np.array(
        [np.interp(row, _SCORES, each.knots) for row, each in zip(scores, margins, strict=True)]
    ).T


def normal_scores(knots: np.ndarray, outcomes: np.ndarray) -> np.ndarray:
    """Φ⁻¹ of each outcome's PIT under the forecast with that row of knots; NaN without either."""
    from scipy.special import ndtri  # slow to import, and most commands draw no paths

    left = (knots[:, 1:-1] < outcomes[:, None]).sum(axis=1)
    low, high = (knots[np.arange(len(knots)), each] for each in (left, left + 1))
    log_odds = LOG_ODDS[left] + (LOG_ODDS[left + 1] - LOG_ODDS[left]) * (outcomes - low) / (high - low)
    return ndtri(np.clip(expit(log_odds), _PIT_CUT, 1 - _PIT_CUT))


def correlation_factor(series: np.ndarray, scores: np.ndarray, length: int) -> np.ndarray:
    """`series` is the target, and `scores` has a complete row for each past origin.

    Quarters beyond the columns of `scores` follow the earlier ones as the autocorrelations say.
    """
    centred = np.nan_to_num(series - np.nanmean(series))
    by_lag = np.array([centred[lag:] @ centred[: len(centred) - lag] for lag in range(length)])
    steps = np.arange(length)
    usual = (by_lag / by_lag[0])[np.abs(steps[:, None] - steps)]
    factor = np.linalg.cholesky(usual)
    count, learned = scores.shape
    if count > 2 and learned > 1 and np.ptp(scores, axis=0).all():
        weight = count / (count + PATIENCE)
        blend = weight * np.corrcoef(scores.T) + (1 - weight) * usual[:learned, :learned]
        factor[:learned, :learned] = np.linalg.cholesky(blend)
    return factor


@cache
def _normals() -> np.ndarray:
    """Evenly spread points and their mirror images: less noise than random ones, and no seed to choose."""
    from scipy.special import ndtri

    steps = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19][: len(HORIZONS)])
    points = ndtri((0.5 + np.outer(steps, np.arange(1, _PAIRS + 1))) % 1)
    return np.hstack([points, -points])
