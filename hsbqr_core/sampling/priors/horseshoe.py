"""Horseshoe: u_j ~ N(0, λ_j²) with λ_j ~ half-Cauchy(0, 1).

For η = 1/λ², p(η | u) ∝ exp(-η u²/2) / (1 + η).
"""

import numpy as np

from hsbqr_core.sampling.compiling import entry_point
from hsbqr_core.sampling.lanes import as_lanes
from hsbqr_core.sampling.priors.base import Prior
from hsbqr_core.sampling.variates import exponential


@entry_point
def update(
    ratios: np.ndarray, precisions: np.ndarray, shared: np.ndarray, scratch: np.ndarray, streams: np.ndarray
) -> None:
    """1/(1 + η) = ∫ exp(-a(1 + η)) da, so a | η and η | a are both exponential."""
    ratio, local, rng = as_lanes(ratios), as_lanes(precisions), as_lanes(streams)
    for j in range(len(ratio)):
        auxiliary = exponential(rng) / (1 + local[j])
        local[j] = exponential(rng) / (auxiliary + 0.5 * ratio[j] * ratio[j])


def update_plain(
    ratio: np.ndarray, local: np.ndarray, shared: float, rng: np.random.Generator
) -> tuple[np.ndarray, float]:
    """The paper's slice step: an exponential, truncated to where 1/(1 + η) exceeds a uniform height."""
    bound = (1 + local) / (1 - rng.random(len(local))) - 1
    rate = np.maximum(ratio**2 / 2, 1e-100)
    return -np.log1p(rng.random(len(local)) * np.expm1(-rate * bound)) / rate, shared


def simulate(shared: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return rng.standard_cauchy(shared.shape) ** -2.0


PRIOR = Prior(update, update_plain, simulate, typical_scale=0.12)
