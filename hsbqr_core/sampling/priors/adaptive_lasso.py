"""Adaptive lasso (after Alhamzawi, Yu and Benoit 2012): u_j ~ Laplace(r_j) with r_j ~ Gamma(2, 1).

With η integrated out, r_j | u_j ~ Gamma(3, 1 + |u_j|).
"""

import numpy as np

from hsbqr_core.sampling.compiling import entry_point
from hsbqr_core.sampling.lanes import as_lanes
from hsbqr_core.sampling.priors.base import Prior, laplace_precision
from hsbqr_core.sampling.variates import fill_normal, log, reciprocal_inverse_gaussian, uniform


@entry_point
def update(
    ratios: np.ndarray, precisions: np.ndarray, shared: np.ndarray, scratch: np.ndarray, streams: np.ndarray
) -> None:
    ratio, local, noise, rng = as_lanes(ratios), as_lanes(precisions), as_lanes(scratch), as_lanes(streams)
    fill_normal(noise, len(ratio), rng)
    for j in range(len(ratio)):
        three_exponentials = 0 - log(uniform(rng) * uniform(rng) * uniform(rng))
        scale = (1 + ratio[j]) / three_exponentials
        local[j] = 1 / reciprocal_inverse_gaussian(ratio[j] * scale, scale * scale, noise[j], rng)


def update_plain(
    ratio: np.ndarray, local: np.ndarray, shared: float, rng: np.random.Generator
) -> tuple[np.ndarray, float]:
    return laplace_precision(ratio, rng.gamma(3, 1 / (1 + np.abs(ratio))), rng), shared


def simulate(shared: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return rng.gamma(2, 1, shared.shape) ** 2 / rng.exponential(2, shared.shape)


PRIOR = Prior(update, update_plain, simulate, typical_scale=0.5)
