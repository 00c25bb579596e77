"""From draws of the fitted quantiles to one distribution, and the Monte Carlo error of its quantiles.

`by_level` holds one (chains, draws) array for each of the sorted `levels`.
"""

from collections.abc import Sequence

import numpy as np

from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.smoothing import from_weighted_draws, kernel_bandwidth, kernel_smooth
from hsbqr_core.sampling.levels import level_weights


def apply_recipe(recipe: str, by_level: Sequence[np.ndarray], levels: Sequence[float]) -> Distribution:
    """The distribution that pools all draws or, for "paper", smooths their means by a kernel."""
    if recipe == "paper":
        return kernel_smooth(_means(by_level))
    pairs = zip(by_level, level_weights(levels), strict=True)
    weights = np.concatenate([np.full(draws.size, weight / draws.size) for draws, weight in pairs])
    return from_weighted_draws(np.concatenate([draws.ravel() for draws in by_level]), weights)


def pooled_error(
    pooled: Distribution, by_level: Sequence[np.ndarray], levels: Sequence[float], at: np.ndarray
) -> np.ndarray:
    """The error of the pooled CDF, from how far half-chains disagree, over the density."""
    quantiles = pooled.quantile(at)
    variance = np.zeros(len(at))
    for draws, weight in zip(by_level, level_weights(levels), strict=True):
        shares = (draws.reshape(2 * len(draws), -1) < quantiles[:, None, None]).mean(axis=2)
        variance += weight**2 * shares.var(axis=1, ddof=1) / shares.shape[1]
    return np.sqrt(variance) / pooled.density(quantiles)


def paper_error(
    smoothed: Distribution, by_level: Sequence[np.ndarray], effective_sizes: np.ndarray, at: np.ndarray
) -> np.ndarray:
    """A smoothed quantile moves with a weighted mean of the kernels' centres, and with the bandwidth."""
    means = _means(by_level)
    bandwidth = kernel_bandwidth(means)
    distance = (smoothed.quantile(at)[:, None] - means) / bandwidth
    pull = np.exp(-0.5 * distance**2)
    pull /= pull.sum(axis=1, keepdims=True)
    widening = bandwidth * (means - means.mean()) / np.square(means - means.mean()).sum()
    gradient = pull + (pull * distance).sum(axis=1, keepdims=True) * widening
    variances = np.array([draws.var() for draws in by_level]) / effective_sizes
    return np.sqrt((gradient**2 * variances).sum(axis=1))


def _means(by_level: Sequence[np.ndarray]) -> np.ndarray:
    return np.array([draws.mean() for draws in by_level])
