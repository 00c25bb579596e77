"""Convergence diagnostics for draws of shape (chains, draws), after Vehtari and others (2021)."""

import numpy as np


def _halves(draws: np.ndarray) -> np.ndarray:
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _variances(halves: np.ndarray) -> tuple[float, float]:
    """The variance within chains, and the pooled estimate that adds the variance between them."""
    length = halves.shape[1]
    within = halves.var(axis=1, ddof=1).mean()
    return within, within * (length - 1) / length + halves.mean(axis=1).var(ddof=1)


def split_r_hat(draws: np.ndarray) -> float:
    within, pooled = _variances(_halves(draws))
    return float(np.sqrt(pooled / within))


def effective_size(draws: np.ndarray) -> float:
    """N / (1 + 2 Σ autocorrelations), the sum cut by Geyer's initial monotone sequence."""
    halves = _halves(draws)
    length = halves.shape[1]
    within, pooled = _variances(halves)
    spectrum = np.abs(np.fft.rfft(halves - halves.mean(axis=1, keepdims=True), 2 * length)) ** 2
    covariance = np.fft.irfft(spectrum.mean(axis=0))[: length - length % 2] / length
    correlation = 1 - (within - covariance) / pooled
    correlation[0] = 1
    pairs = np.maximum(np.minimum.accumulate(correlation[::2] + correlation[1::2]), 0)
    return float(halves.size / max(2 * pairs.sum() - 1, 1 / np.log10(halves.size)))
