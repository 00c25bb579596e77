"""Elastic net (Li, Xi and Lin 2010): p(u_j) = exp(-α|u_j| - (1 - α) u_j²/2) / Z(α), α ~ Uniform(0, 1).

The penalties on β are α/ν (L1) and (1 - α)/(2ν²) (L2), so both are learned. Z depends on α and so
enters its Metropolis step: Z(α) = √(2π/(1 - α)) exp(x²) erfc(x) with x = α/√(2(1 - α)).
"""

import math

import numpy as np

from hsbqr_core.sampling.compiling import entry_point
from hsbqr_core.sampling.lanes import as_lanes, full
from hsbqr_core.sampling.priors.base import Prior, laplace_precision
from hsbqr_core.sampling.schedule import WIDTH
from hsbqr_core.sampling.variates import fill_normal, reciprocal_inverse_gaussian, uniform

_EDGE = 1e-6  # α stays this far inside (0, 1), where float32 can still tell it from the ends
_REACH = 4.0  # a proposal moves α by up to this over √K


@entry_point
def log_density(mix: float, count: int, absolute_sum: float, square_sum: float) -> float:
    """log p(α | u), up to a constant."""
    if not _EDGE < mix < 1 - _EDGE:
        return -math.inf
    x = mix / math.sqrt(2 * (1 - mix))
    if x < 25:
        log_scaled_erfc = x * x + math.log(math.erfc(x))
    else:  # erfc underflows; its asymptotic series does not
        log_scaled_erfc = math.log((1 - 0.5 / x**2 + 0.75 / x**4) / (x * math.sqrt(math.pi)))
    return (
        -mix * absolute_sum - (1 - mix) * square_sum / 2 - count * (log_scaled_erfc - math.log(1 - mix) / 2)
    )


@entry_point
def update(
    ratios: np.ndarray, precisions: np.ndarray, shared: np.ndarray, scratch: np.ndarray, streams: np.ndarray
) -> None:
    ratio, local, noise, rng = as_lanes(ratios), as_lanes(precisions), as_lanes(scratch), as_lanes(streams)
    count = len(ratio)
    absolute_sum, square_sum = full(0.0), full(0.0)
    for j in range(count):
        absolute_sum += ratio[j]
        square_sum += ratio[j] * ratio[j]

    # erfc has no vector form, so the Metropolis step goes lane by lane, through the scratch rows.
    step = (2 * uniform(rng) - 1) * min(1.0, _REACH / math.sqrt(count))
    noise[0], noise[1], noise[2], noise[3] = absolute_sum, square_sum, step, uniform(rng)
    for lane in range(WIDTH):
        now, sums = float(shared[0, lane]), (float(scratch[0, lane]), float(scratch[1, lane]))
        proposed = now + scratch[2, lane]
        if math.log(scratch[3, lane]) < log_density(proposed, count, *sums) - log_density(now, count, *sums):
            shared[0, lane] = proposed

    mix = as_lanes(shared)[0]
    scale = 1 / mix
    fill_normal(noise, count, rng)
    for j in range(count):
        variance = reciprocal_inverse_gaussian(ratio[j] * scale, scale * scale, noise[j], rng)
        local[j] = 1 / variance + (1 - mix)


def update_plain(
    ratio: np.ndarray, local: np.ndarray, mix: float, rng: np.random.Generator
) -> tuple[np.ndarray, float]:
    sums = (len(ratio), np.abs(ratio).sum(), np.square(ratio).sum())
    proposed = mix + rng.uniform(-1, 1) * min(1.0, _REACH / math.sqrt(len(ratio)))
    if -rng.exponential() < log_density.py_func(proposed, *sums) - log_density.py_func(mix, *sums):
        mix = proposed
    return laplace_precision(ratio, mix, rng) + 1 - mix, mix


def simulate(mix: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Draw u by rejection from a Laplace(1/2), which covers the density at every α, then η given u."""
    size = np.full(mix.shape, np.nan)
    while np.isnan(size).any():
        tried = rng.exponential(2, mix.shape)
        accepted = -rng.exponential(size=mix.shape) < (0.5 - mix) * tried - (1 - mix) * tried**2 / 2 - 1 / 8
        size = np.where(np.isnan(size) & accepted, tried, size)
    return laplace_precision(size, mix, rng) + 1 - mix


PRIOR = Prior(update, update_plain, simulate, typical_scale=0.7)
