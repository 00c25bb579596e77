"""From points (fitted quantiles, posterior draws, survey answers, past outcomes) to a distribution."""

from functools import cache

import numpy as np

from hsbqr_core.forecasting.distribution import LEVELS, LOG_ODDS, Distribution
from hsbqr_core.forecasting.logistic import logit

_ANCHORS = np.array([0.05, 0.5, 0.95])
_MOST_KERNELS = 200
_KERNEL_REACH = 9  # in bandwidths; a normal has 1e-19 beyond it, which is not worth computing
_DRAWS_WORTH = 1000  # bandwidth as for this many points: MCMC draws are many, but dependent


def kernel_smooth(points: np.ndarray) -> Distribution:
    """A Gaussian kernel on each point."""
    return _mixture(points, kernel_bandwidth(points))


def kernel_bandwidth(points: np.ndarray) -> float:
    """The normal-reference rule, 1.06 s n^(-1/5)."""
    return float(1.06 * np.std(points, ddof=1) * len(points) ** -0.2)


def from_points(points: np.ndarray) -> Distribution:
    """A smooth distribution with the points' own 5%, 50% and 95% quantiles."""
    low, median, high = np.quantile(points, _ANCHORS)
    return _anchored(points, len(points), low, median, high)


def from_weighted_draws(draws: np.ndarray, weights: np.ndarray) -> Distribution:
    """`from_points` for many draws of unequal weight."""
    order = np.argsort(draws)
    reached = (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    centres = np.interp((np.arange(_MOST_KERNELS) + 0.5) / _MOST_KERNELS, reached, draws[order])
    low, median, high = np.interp(_ANCHORS, reached, draws[order])
    return _anchored(centres, _DRAWS_WORTH, low, median, high)


def _anchored(centres: np.ndarray, count: int, low: float, median: float, high: float) -> Distribution:
    # The spread comes from the 90% range, so that one outlier does not blur everything else.
    smooth = _mixture(centres, 1.06 * (high - low) / 3.29 * count**-0.2)
    return _with_exponential_tails(smooth.stretched_to(low, median, high))


def _mixture(centres: np.ndarray, bandwidth: float) -> Distribution:
    from scipy.special import ndtr  # slow to import, and a cached forecast does without

    bandwidth = max(bandwidth, 1e-4 * np.ptp(centres), 1e-6 * np.abs(centres).max(), 1e-12)
    # The grid follows the centres, so it stays fine where the mass is, however far an outlier lies.
    nearest = np.unique(np.round(centres / bandwidth * 8))
    grid = np.unique(nearest[:, None] + np.arange(-44, 45)) * bandwidth / 8
    distance = (grid[:, None] - centres) / bandwidth
    is_near = np.abs(distance) < _KERNEL_REACH
    reached = (distance > 0).astype(float)
    reached[is_near] = ndtr(distance[is_near])
    cdf = reached.mean(axis=1)
    return Distribution(np.interp(LOG_ODDS, logit(np.clip(cdf, 1e-15, 1 - 1e-15)), grid))


def _with_exponential_tails(distribution: Distribution) -> Distribution:
    """Far out the points say little, and a kernel's thin tail would call 2020 impossible.

    From 2.5% to 0.2% on each side, the slope against log-odds fades into its mean between 1% and 25%.
    """
    middle = (LOG_ODDS[1:] + LOG_ODDS[:-1]) / 2
    lowest, low, high, highest = distribution.quantile([0.01, 0.25, 0.75, 0.99])
    slope = np.where(middle < 0, low - lowest, highest - high) / (logit(0.25) - logit(0.01))
    fade = np.interp(np.abs(middle), logit([0.975, 0.998]), [0, 1])
    steps = (1 - fade) * np.diff(distribution.knots) + fade * slope * np.diff(LOG_ODDS)
    faded = Distribution(np.append(0, np.cumsum(steps)))
    return faded.shifted(distribution.median - faded.median)


def from_paths(values: np.ndarray) -> Distribution:
    """`from_points` for thousands of evenly spread values: only their quantiles' slope is smoothed."""
    ordered = np.sort(values)
    quantiles = np.interp(LEVELS, (np.arange(len(values)) + 0.5) / len(values), ordered)
    steps = np.maximum(_slope_smoother() @ np.diff(quantiles), 1e-9 * np.ptp(values))
    return Distribution(np.append(0, np.cumsum(steps))).stretched_to(
        *quantiles[np.searchsorted(LEVELS, _ANCHORS)]
    )


@cache
def _slope_smoother() -> np.ndarray:
    """A kernel average of the slope against log-odds. Beyond 0.2% and 99.8% the nearest slopes carry on."""
    middle, width = (LOG_ODDS[1:] + LOG_ODDS[:-1]) / 2, np.diff(LOG_ODDS)
    at = np.clip(middle, -logit(0.995), logit(0.995))[:, None]
    kernel = np.exp(-0.5 * ((at - middle) / (0.1 + 0.08 * np.abs(at))) ** 2) * (np.abs(middle) < logit(0.998))
    return width[:, None] * kernel / (kernel @ width)[:, None]
