"""The default sampler's inner loop: sixteen chains on one design matrix, each at its own level.

    y = Xβ + θz + τ√(σz) ε,   z ~ Exponential(mean σ),   σ ~ InverseGamma(a, b)

One iteration costs O(TK). Row 0 of the design is the intercept's, and its prior is flat.
"""

from typing import Any

import numpy as np
from numba import types

from hsbqr_core.sampling.compiling import entry_point, helper
from hsbqr_core.sampling.lanes import LaneArray, Lanes, absolute, as_lanes, full, sqrt, where
from hsbqr_core.sampling.variates import (
    exponential,
    fill_normal,
    gamma,
    log,
    reciprocal_inverse_gaussian,
    uniform,
)

# Rows of the `scalars` array.
LEVEL, RELAXATION, GLOBAL_SCALE, SIGMA, SHARED = range(5)

_STRETCH = 0.08  # half the largest log-step of the global scale
_REFRESH_EVERY = 32  # rebuild the running residual this often, so that float32 error cannot pile up


@helper
def _check_loss(residual: Lanes, level: Lanes) -> Lanes:
    return residual * where(residual < 0, level - 1, level)


@helper
def _rebuild_residual(design: np.ndarray, y: LaneArray, beta: LaneArray, residual: LaneArray) -> None:
    for t in range(len(y)):
        residual[t] = y[t]
    for j in range(len(beta)):
        coefficient = beta[j]
        for t in range(len(y)):
            residual[t] -= design[j, t] * coefficient


@helper
def _stretch(
    y: LaneArray,
    beta: LaneArray,
    residual: LaneArray,
    scalars: LaneArray,
    shape: float,
    rate: float,
    rng: LaneArray,
) -> Lanes:
    """A Metropolis move that multiplies ν and all slopes by one factor, with σ and z integrated out.

    Given the slopes, ν is pinned to within 1/√(2K); moving them together frees it. Returns b + Σρ(residual).
    """
    level, scale, intercept = scalars[LEVEL], scalars[GLOBAL_SCALE], beta[0]
    half = (2 * uniform(rng) - 1) * _STRETCH
    factor = (1 + half) / (1 - half)  # as likely as its reciprocal
    loss, new_loss = full(rate), full(rate)
    for t in range(len(y)):
        loss += _check_loss(residual[t], level)
        new_loss += _check_loss(residual[t] + (1 - factor) * (y[t] - intercept - residual[t]), level)
    prior_ratio = factor * (1 + scale * scale) / (1 + factor * factor * scale * scale)
    accepted = log(uniform(rng)) < log(prior_ratio) + shape * log(loss / new_loss)
    factor = where(accepted, factor, 1.0)
    for t in range(len(y)):
        residual[t] += (1 - factor) * (y[t] - intercept - residual[t])
    for j in range(1, len(beta)):
        beta[j] *= factor
    scalars[GLOBAL_SCALE] = scale * factor
    return where(accepted, new_loss, loss)


@helper
def _draw_mixing(
    residual: LaneArray,
    weight: LaneArray,
    shift: LaneArray,
    scalars: LaneArray,
    noise: LaneArray,
    rng: LaneArray,
) -> None:
    """Draw z, which makes the model a weighted regression of y - θz."""
    level, sigma = scalars[LEVEL], scalars[SIGMA]
    pq = level * (1 - level)
    theta, unit_weight = (1 - 2 * level) / pq, pq / (2 * sigma)
    fill_normal(noise, len(residual), rng)
    for t in range(len(residual)):
        z = reciprocal_inverse_gaussian(absolute(residual[t]) * pq, 2 * pq * sigma, noise[t], rng) + 1e-20
        weight[t] = unit_weight / z
        shift[t] = theta * z
        residual[t] -= shift[t]


@helper
def _sweep(
    design: np.ndarray,
    beta: LaneArray,
    local: LaneArray,
    residual: LaneArray,
    weight: LaneArray,
    shift: LaneArray,
    scalars: LaneArray,
    noise: LaneArray,
) -> None:
    """Draw each coefficient in turn, overshooting its conditional mean (Adler 1981).

    One pass over the rows both takes the last coefficient's change out of the residual and sums for the next.
    """
    relaxation = scalars[RELAXATION]
    fresh = sqrt(1 - relaxation * relaxation)
    global_precision = 1 / (scalars[GLOBAL_SCALE] * scalars[GLOBAL_SCALE])
    change, last = full(0.0), 0
    for j in range(len(beta)):
        information, score = full(0.0), full(0.0)
        for t in range(len(residual)):
            left = residual[t] - design[last, t] * change
            residual[t] = left
            weighted = design[j, t] * weight[t]
            information += weighted * design[j, t]
            score += weighted * left
        variance = 1 / (information + local[j] * global_precision)
        mean = (score + information * beta[j]) * variance
        drawn = mean + relaxation * (beta[j] - mean) + fresh * sqrt(variance) * noise[j]
        change, last = drawn - beta[j], j
        beta[j] = drawn
    for t in range(len(residual)):
        residual[t] += shift[t] - design[last, t] * change


@helper
def _draw_global_scale(beta: LaneArray, local: LaneArray, scalars: LaneArray, rng: LaneArray) -> None:
    """For ξ = 1/ν², p(ξ | β, η) ∝ ξ^((K-1)/2) exp(-ξ Σ ηβ²/2) / (1 + ξ): a gamma, given an exponential."""
    square = scalars[GLOBAL_SCALE] * scalars[GLOBAL_SCALE]
    rate = exponential(rng) * square / (1 + square)
    for j in range(1, len(beta)):
        rate += 0.5 * local[j] * beta[j] * beta[j]
    scalars[GLOBAL_SCALE] = sqrt(rate / gamma(len(beta) / 2, rng))


@entry_point
def run_chains(
    update_prior: Any,
    design: np.ndarray,
    responses: np.ndarray,
    coefficients: np.ndarray,
    precisions: np.ndarray,
    chain_scalars: np.ndarray,
    work: np.ndarray,
    streams: np.ndarray,
    sigma_prior: tuple[float, float],
    burn: int,
    thin: int,
    kept: np.ndarray,
) -> None:
    """Advance the chains in place, and copy every `thin`-th β after `burn` into `kept`.

    `precisions[0]` stays zero, for the intercept. `work` has five blocks of scratch rows.
    """
    y, beta, local = as_lanes(responses), as_lanes(coefficients), as_lanes(precisions)
    scalars, rng = as_lanes(chain_scalars), as_lanes(streams)
    rows, size = len(y), len(beta)
    residual, weight, shift = as_lanes(work[0, :rows]), as_lanes(work[1, :rows]), as_lanes(work[2, :rows])
    ratio, noise = as_lanes(work[3]), as_lanes(work[4])
    shape, rate = sigma_prior[0] + rows, sigma_prior[1]

    for iteration in range(burn + thin * len(kept)):
        if iteration % _REFRESH_EVERY == 0:
            _rebuild_residual(design, y, beta, residual)
        loss = _stretch(y, beta, residual, scalars, shape, rate, rng)
        scalars[SIGMA] = loss / gamma(shape, rng)
        _draw_mixing(residual, weight, shift, scalars, noise, rng)
        fill_normal(noise, size, rng)
        _sweep(design, beta, local, residual, weight, shift, scalars, noise)
        if size > 1:
            _draw_global_scale(beta, local, scalars, rng)
            inverse_scale = 1 / scalars[GLOBAL_SCALE]
            for j in range(1, size):
                ratio[j] = beta[j] * inverse_scale
            update_prior(work[3, 1:size], precisions[1:], chain_scalars[SHARED:], work[4], streams)

        sampled = iteration + 1 - burn
        if sampled > 0 and sampled % thin == 0:
            draw = as_lanes(kept[sampled // thin - 1])
            for j in range(size):
                draw[j] = beta[j]


_ROWS, _STACK, _STREAMS = types.float32[:, ::1], types.float32[:, :, ::1], types.uint32[:, ::1]
PRIOR_SIGNATURE = types.void(_ROWS, _ROWS, _ROWS, _ROWS, _STREAMS)
# Typing the prior as a function pointer lets all priors share one compiled kernel.
SIGNATURE = types.void(
    types.FunctionType(PRIOR_SIGNATURE),
    *[_ROWS] * 5,
    _STACK,
    _STREAMS,
    types.UniTuple(types.float64, 2),
    types.int64,
    types.int64,
    _STACK,
)
