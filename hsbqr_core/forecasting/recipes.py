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
        return kernel_smooth(np.array([draws.mean() for draws in by_level]))
    counts = np.array([draws.size for draws in by_level])
    weights = np.repeat(level_weights(levels) / counts, counts)
    return from_weighted_draws(np.concatenate(by_level).ravel(), weights)


def pooled_error(
    pooled: Distribution, by_level: Sequence[np.ndarray], levels: Sequence[float], at: np.ndarray
) -> np.ndarray:
    """The error of the pooled CDF, from how far half-chains disagree, over the density."""
    quantiles = pooled.quantile(at)
    counts = np.array([2 * len(draws) for draws in by_level])
    firsts = np.cumsum(counts) - counts
    half_chains = np.concatenate(by_level).reshape(counts.sum(), -1)
    shares = (half_chains < quantiles[:, None, None]).mean(axis=2)
    means = np.add.reduceat(shares, firsts, axis=1) / counts
    squares = np.add.reduceat((shares - np.repeat(means, counts, axis=1)) ** 2, firsts, axis=1)
    variance = (level_weights(levels) ** 2 * squares / (counts - 1) / counts).sum(axis=1)
    return np.sqrt(variance) / pooled.density(quantiles)


def paper_error(
    smoothed: Distribution, means: np.ndarray, variances: np.ndarray, at: np.ndarray
) -> np.ndarray:
    """A smoothed quantile moves with a weighted mean of the kernels' centres, and with the bandwidth.

    The centres are the `means` of each level's draws, and have these Monte Carlo `variances`.
    """
    bandwidth = kernel_bandwidth(means)
    distance = (smoothed.quantile(at)[:, None] - means) / bandwidth
    pull = np.exp(-0.5 * distance**2)
    pull /= pull.sum(axis=1, keepdims=True)
    widening = bandwidth * (means - means.mean()) / np.square(means - means.mean()).sum()
    gradient = pull + (pull * distance).sum(axis=1, keepdims=True) * widening
    return np.sqrt((gradient**2 * variances).sum(axis=1))
