"""The paper's sampler: Algorithm 1 for all slopes at once, and slice steps for the scales.

One chain in float64 NumPy, at O(T²K) an iteration. It shares no sampling code with the default sampler,
which makes it that sampler's check as well as its speed baseline.
"""

import numpy as np
from scipy.linalg import cho_solve
from scipy.special import gammainc, gammaincinv

from hsbqr_core.sampling.priors.base import SIGMA_PRIOR, START_SHARED, Prior
from hsbqr_core.sampling.schedule import Schedule
from hsbqr_core.sampling.threads import stop_if_asked


def run_chain(
    y: np.ndarray, x: np.ndarray, level: float, prior: Prior, schedule: Schedule, seed: np.random.SeedSequence
) -> np.ndarray:
    """Returns the kept draws as (draws, 1 + predictors)."""
    rng = np.random.default_rng(seed)
    rows, count = x.shape
    pq = level * (1 - level)
    theta, tau_squared = (1 - 2 * level) / pq, 2 / pq
    intercept, slopes = float(np.quantile(y, level)), np.zeros(count)
    local, shared, scale = np.ones(count), START_SHARED, prior.start_scale(count)
    kept = np.empty((schedule.kept, count + 1))

    for sampled in range(1 - schedule.burn, schedule.thin * schedule.kept + 1):
        stop_if_asked()
        residual = y - intercept - x @ slopes
        loss = residual @ (level - (residual < 0))
        sigma = (SIGMA_PRIOR[1] + loss) / rng.gamma(SIGMA_PRIOR[0] + rows)
        # θ² + 2τ² = 1/(pq)². The floor keeps NumPy's inverse Gaussian clear of cancellation.
        z = 1 / rng.wald(1 / (pq * np.maximum(np.abs(residual), 1e-6 * sigma)), 1 / (2 * pq * sigma))
        weight = 1 / (tau_squared * sigma * z)
        intercept, slopes = _draw_coefficients(y - theta * z, x, weight, scale**2 / local, rng)
        if count:
            local, shared = prior.update_plain(slopes / scale, local, shared, rng)
            scale = _slice_global_scale(scale, float(local @ slopes**2) / 2, count, rng)
        if sampled > 0 and sampled % schedule.thin == 0:
            kept[sampled // schedule.thin - 1] = np.append(intercept, slopes)
    return kept


def _draw_coefficients(
    response: np.ndarray, x: np.ndarray, weight: np.ndarray, variance: np.ndarray, rng: np.random.Generator
) -> tuple[float, np.ndarray]:
    """Algorithm 1 (Bhattacharya and others 2016). Centring integrates out the flat intercept."""
    total, root, spread = weight.sum(), np.sqrt(weight), np.sqrt(variance)
    x_mean, response_mean = weight @ x / total, weight @ response / total
    scaled = root[:, None] * (x - x_mean) * spread
    from_prior = rng.standard_normal(len(variance))
    gap = root * (response - response_mean) - scaled @ from_prior - rng.standard_normal(len(weight))
    gram = scaled @ scaled.T
    gram.flat[:: len(weight) + 1] += 1
    solved = cho_solve((np.linalg.cholesky(gram).T, False), gap, check_finite=False)
    slopes = spread * (from_prior + solved @ scaled)
    return response_mean - x_mean @ slopes + rng.standard_normal() / np.sqrt(total), slopes


def _slice_global_scale(scale: float, rate: float, count: int, rng: np.random.Generator) -> float:
    """1/ν² is Gamma((K + 1)/2, rate), truncated to where 1/(1 + 1/ν²) exceeds a uniform height."""
    bound = (1 + scale**-2) / (1 - rng.random()) - 1
    shape = (count + 1) / 2
    mass = gammainc(shape, rate * bound)
    precision = gammaincinv(shape, (1 - rng.random()) * mass) / rate if mass > 1e-300 else bound
    return float(precision**-0.5)
