"""Convergence diagnostics for draws of shape (chains, draws), after Vehtari and others (2021)."""

from collections.abc import Sequence

import numpy as np


def convergence(sets: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The effective size and the split R-hat of each set of equally long chains, all in one pass.

    The size is N / (1 + 2 Σ autocorrelations), the sum cut by Geyer's initial monotone sequence.
    """
    draws, length = np.concatenate(sets), sets[0].shape[1] // 2
    halves = np.stack([draws[:, :length], draws[:, -length:]], axis=1).reshape(-1, length)
    counts = 2 * np.array([len(chains) for chains in sets])

    def set_means(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, np.cumsum(counts) - counts) / counts[:, None]

    means = halves.mean(axis=1, keepdims=True)
    spectrum = np.abs(np.fft.rfft(halves - means, 2 * length)) ** 2
    covariance = np.fft.irfft(set_means(spectrum))[:, : length - length % 2] / length
    within = covariance[:, :1] * length / (length - 1)
    between = set_means((means - np.repeat(set_means(means), counts, axis=0)) ** 2)
    pooled = covariance[:, :1] + between * (counts / (counts - 1))[:, None]
    correlation = 1 - (within - covariance) / pooled
    correlation[:, 0] = 1
    pairs = np.maximum(np.minimum.accumulate(correlation[:, ::2] + correlation[:, 1::2], axis=1), 0)
    total = counts * length
    return total / np.maximum(2 * pairs.sum(axis=1) - 1, 1 / np.log10(total)), np.sqrt(pooled / within)[:, 0]


def effective_size(draws: np.ndarray) -> float:
    """How many independent draws would give their mean as precisely."""
    return float(convergence([draws])[0][0])
