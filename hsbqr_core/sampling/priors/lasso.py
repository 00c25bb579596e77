"""Lasso (Li, Xi and Lin 2010): u_j ~ Laplace(1), so β_j is Laplace with the one learned rate 1/ν."""

import numpy as np

from hsbqr_core.sampling.compiling import entry_point
from hsbqr_core.sampling.lanes import as_lanes, full
from hsbqr_core.sampling.priors.base import Prior, laplace_precision
from hsbqr_core.sampling.variates import fill_normal, reciprocal_inverse_gaussian


@entry_point
def update(
    ratios: np.ndarray, precisions: np.ndarray, shared: np.ndarray, scratch: np.ndarray, streams: np.ndarray
) -> None:
    ratio, local, noise, rng = as_lanes(ratios), as_lanes(precisions), as_lanes(scratch), as_lanes(streams)
    fill_normal(noise, len(ratio), rng)
    for j in range(len(ratio)):
        local[j] = 1 / reciprocal_inverse_gaussian(ratio[j], full(1.0), noise[j], rng)


def update_plain(
    ratio: np.ndarray, local: np.ndarray, shared: float, rng: np.random.Generator
) -> tuple[np.ndarray, float]:
    return laplace_precision(ratio, 1.0, rng), shared


def simulate(shared: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return 1 / rng.exponential(2, shared.shape)


PRIOR = Prior(update, update_plain, simulate, typical_scale=0.55)
