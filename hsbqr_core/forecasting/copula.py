"""Join single-quarter forecasts into paths with a Student-t copula.

Its correlation is R = 0.2 + 0.8 A, where A holds the target's own autocorrelations. The constant is an error
in trend growth, which all quarters share. Four degrees of freedom make bad quarters come together. Each
quarter keeps its own distribution.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.information.settings import HORIZONS

SHARED_CORRELATION, DEGREES_OF_FREEDOM = 0.2, 4
_PAIRS, _MULTIPLIER = 4093, 1428  # Korobov's lattice of this size with the most even projections


def draw_paths(margins: Sequence[Distribution], factor: np.ndarray) -> np.ndarray:
    """Shape (paths, quarters), in the margins' units. `factor` is the Cholesky factor of the correlation."""
    points, at_levels = _student_points()
    scores = np.einsum("qk,kp->qp", factor, points[: len(margins)])
    return np.array(
        [np.interp(row, at_levels, each.knots) for row, each in zip(scores, margins, strict=True)]
    ).T


def correlation_factor(series: np.ndarray, length: int) -> np.ndarray:
    """The Cholesky factor of R for `length` quarters. `series` is the target, NaN where unknown."""
    centred = np.nan_to_num(series - np.nanmean(series))
    by_lag = np.array([centred[lag:] @ centred[: len(centred) - lag] for lag in range(length)])
    steps = np.arange(length)
    own = (by_lag / by_lag[0])[np.abs(steps[:, None] - steps)]
    return np.linalg.cholesky(SHARED_CORRELATION + (1 - SHARED_CORRELATION) * own)


@cache
def _student_points() -> tuple[np.ndarray, np.ndarray]:
    """Uncorrelated multivariate t points, and the t's quantiles at LEVELS.

    Evenly spread points and their mirror images have less noise than random ones, and no seed to choose.
    """
    from scipy.special import chdtri, ndtri, stdtrit  # slow to import, and most commands draw no paths

    steps = [pow(_MULTIPLIER, power, _PAIRS) for power in range(1 + len(HORIZONS))]
    shifts = np.arange(len(steps))[:, None] * _PAIRS // len(steps)  # no point lies in a corner
    uniform = ((np.outer(steps, np.arange(_PAIRS)) + shifts) % _PAIRS + 0.5) / _PAIRS
    squares, normals = chdtri(DEGREES_OF_FREEDOM, uniform[0]), ndtri(uniform[1:])
    points = normals * np.sqrt(DEGREES_OF_FREEDOM / squares)
    return np.hstack([points, -points]), stdtrit(DEGREES_OF_FREEDOM, LEVELS)
