"""The default sampler's inner loop: sixteen chains on one design matrix, each at its own level.

    p(β, σ | y) ∝ σ^(-T) exp(-Σρ(y - Xβ) / σ) p(σ) Π N(β_j; 0, ν²/η_j),   σ ~ InverseGamma(a, b)

One iteration costs O(TK). Row 0 of the design is the intercept's, and its prior is flat.
"""

from typing import Any

import numpy as np
from numba import types

from hsbqr_core.sampling.compiling import apart, entry_point, helper
from hsbqr_core.sampling.lanes import ROW_BLOCK, LaneArray, Lanes, absolute, as_lanes, full, sqrt, where
from hsbqr_core.sampling.schedule import WIDTH
from hsbqr_core.sampling.variates import exponential, fill_normal, gamma, log, uniform

# Rows of the `scalars` array.
LEVEL, START_WEIGHT, GLOBAL_SCALE, SIGMA, SHARED = range(5)
# Blocks of the `state` array. The last is rewritten at each use.
BETA, LOCAL, MOMENTUM, _SPARE = range(4)

_STRETCH = 0.08  # half the largest log-step of the global scale
_REBUILD_EVERY = 32  # rebuild the running residual this often, so that float32 error cannot pile up
_REDRAW_EVERY = 10  # a coefficient keeps its energy for this many iterations
_PRIOR_STEP = 1.2  # the step, in prior standard deviations, of a coefficient that the data say nothing about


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
def _sweep_as_if_normal(
    design: np.ndarray,
    moments: np.ndarray,
    beta: LaneArray,
    local: LaneArray,
    residual: LaneArray,
    scalars: LaneArray,
    noise: LaneArray,
) -> None:
    """A Gibbs sweep of the slopes under normal errors, which finds the large ones in a few passes.

    It only chooses where the chains start. It leaves the errors' standard deviation in place of σ.
    """
    variance = full(0.01)
    for t in range(len(residual)):
        variance += residual[t] * residual[t]
    variance /= moments[0, 0]
    scalars[SIGMA] = sqrt(variance)
    weight = scalars[START_WEIGHT] / variance
    global_precision = 1 / (scalars[GLOBAL_SCALE] * scalars[GLOBAL_SCALE])
    for j in range(1, len(beta)):
        even, odd = moments[1, j] * beta[j], full(0.0)
        for pair in range(len(residual) // 2):
            even += design[j, 2 * pair] * residual[2 * pair]
            odd += design[j, 2 * pair + 1] * residual[2 * pair + 1]
        spread = 1 / (moments[1, j] * weight + local[j] * global_precision)
        change = (even + odd) * weight * spread + sqrt(spread) * noise[j] - beta[j]
        beta[j] += change
        for t in range(len(residual)):
            residual[t] -= design[j, t] * change


@helper
def _stretch(
    ones: np.ndarray,
    y: LaneArray,
    beta: LaneArray,
    residual: LaneArray,
    scalars: LaneArray,
    shape: float,
    rate: float,
    rng: LaneArray,
) -> Lanes:
    """A Metropolis move that multiplies ν and all slopes by one factor, with σ integrated out.

    Given the slopes, ν is pinned to within 1/√(2K); moving them together frees it. Returns b + Σρ(residual).
    """
    level, scale, intercept = scalars[LEVEL], scalars[GLOBAL_SCALE], beta[0]
    half = (2 * uniform(rng) - 1) * _STRETCH
    factor = (1 + half) / (1 - half)  # as likely as its reciprocal
    loss, new_loss = full(rate), full(rate)
    for t in range(len(y)):
        loss += _check_loss(residual[t], level)
        new_loss += _check_loss(
            residual[t] + (1 - factor) * (y[t] - ones[t] * intercept - residual[t]), level
        )
    prior_ratio = factor * (1 + scale * scale) / (1 + factor * factor * scale * scale)
    accepted = log(uniform(rng)) < log(prior_ratio) + shape * log(loss / new_loss)
    factor = where(accepted, factor, 1.0)
    for t in range(len(y)):
        residual[t] += (1 - factor) * (y[t] - ones[t] * intercept - residual[t])
    for j in range(1, len(beta)):
        beta[j] *= factor
    scalars[GLOBAL_SCALE] = scale * factor
    return where(accepted, new_loss, loss)


@helper
def _redraw_energies(momentum: LaneArray, iteration: int, rng: LaneArray) -> None:
    """A momentum is Laplace: its size is an exponential energy, and its sign the direction of travel."""
    for j in range(iteration % _REDRAW_EVERY, len(momentum), _REDRAW_EVERY):
        energy = exponential(rng)
        momentum[j] = where(momentum[j] < 0, 0 - energy, energy)


@helper
def _size_after(
    residual: LaneArray, t: int, last: np.ndarray, change: Lanes, x: np.ndarray, step: Lanes
) -> Lanes:
    left = residual[t] - last[t] * change
    residual[t] = left
    return absolute(left - x[t] * step)


@helper
def _set_strides(moments: np.ndarray, local: LaneArray, scalars: LaneArray, stride: LaneArray) -> None:
    """About one conditional standard deviation of each coefficient. It must not depend on β."""
    level, inverse_sigma = scalars[LEVEL], 1 / scalars[SIGMA]
    global_precision = 1 / (scalars[GLOBAL_SCALE] * scalars[GLOBAL_SCALE])
    information = level * (1 - level) * inverse_sigma * inverse_sigma
    for j in range(len(stride)):
        stride[j] = 1 / sqrt(moments[1, j] * information + local[j] * global_precision * _PRIOR_STEP**-2)


@apart
def _sweep(
    design: np.ndarray,
    moments: np.ndarray,
    state: np.ndarray,
    residual: LaneArray,
    scalars: LaneArray,
    sweeps: int,
) -> None:
    """Discontinuous Hamiltonian Monte Carlo (Nishimura, Dunson and Lu 2020), one coefficient at a time.

    A coefficient steps on if its energy pays for the fall in log density, and otherwise turns round. That
    conserves the total exactly, kinks and all, so nothing is rejected and no mixing variables are needed.
    One pass over the rows takes the last step out of the residual and tries the next.
    """
    beta, local = as_lanes(state[BETA]), as_lanes(state[LOCAL])
    momentum, stride = as_lanes(state[MOMENTUM]), as_lanes(state[_SPARE])
    level, inverse_sigma = scalars[LEVEL], 1 / scalars[SIGMA]
    global_precision = 1 / (scalars[GLOBAL_SCALE] * scalars[GLOBAL_SCALE])

    # ρ(r) = |r|/2 + (p - 1/2) r, and only the first term needs the rows.
    size, change, last = full(0.0), full(0.0), design[0]
    for t in range(len(residual)):
        size += absolute(residual[t])
    for _ in range(sweeps):
        for j in range(len(beta)):
            x, direction = design[j], where(momentum[j] < 0, -1.0, 1.0)
            step = direction * stride[j]
            a, b, c, d = full(0.0), full(0.0), full(0.0), full(0.0)
            for block in range(len(residual) // ROW_BLOCK):
                t = ROW_BLOCK * block
                a += _size_after(residual, t, last, change, x, step)
                b += _size_after(residual, t + 1, last, change, x, step)
                c += _size_after(residual, t + 2, last, change, x, step)
                d += _size_after(residual, t + 3, last, change, x, step)
            new_size = (a + b) + (c + d)
            slope = local[j] * global_precision * (beta[j] + 0.5 * step)
            slope -= (level - 0.5) * moments[0, j] * inverse_sigma
            energy = absolute(momentum[j]) - slope * step - (new_size - size) * (0.5 * inverse_sigma)
            moves = full(0.0) < energy
            momentum[j] = where(moves, direction * energy, 0 - momentum[j])
            size, change, last = where(moves, new_size, size), where(moves, step, 0.0), x
            beta[j] += change
    for t in range(len(residual)):
        residual[t] -= last[t] * change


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
    moments: np.ndarray,
    rows: np.ndarray,
    state: np.ndarray,
    chain_scalars: np.ndarray,
    scratch: np.ndarray,
    streams: np.ndarray,
    sigma_prior: tuple[float, float],
    plan: tuple[int, int, int, int, int],
    kept: np.ndarray,
) -> None:
    """Advance the chains in place from iteration `first` to `last`; those below 0 look for a start.

    `moments` holds each column's sum and sum of squares, and `rows` holds y and the residual. The intercept's
    local precision stays zero. Every `thin`-th β after `burn` is copied into `kept`, chain by chain.
    """
    first, last, sweeps, burn, thin = plan
    y, residual = as_lanes(rows[0]), as_lanes(rows[1])
    scalars, rng, size = as_lanes(chain_scalars), as_lanes(streams), len(design)
    beta, local = as_lanes(state[BETA]), as_lanes(state[LOCAL])
    ratio, noise = as_lanes(state[_SPARE]), as_lanes(scratch)
    shape, rate = sigma_prior[0] + moments[0, 0], sigma_prior[1]

    for iteration in range(first, last):
        if iteration < 0:
            fill_normal(noise, size, rng)
            _sweep_as_if_normal(design, moments, beta, local, residual, scalars, noise)
        else:
            if iteration % _REBUILD_EVERY == 0:
                _rebuild_residual(design, y, beta, residual)
            loss = _stretch(design[0], y, beta, residual, scalars, shape, rate, rng)
            scalars[SIGMA] = loss / gamma(shape, rng)
            _redraw_energies(as_lanes(state[MOMENTUM]), iteration, rng)
            _set_strides(moments, local, scalars, as_lanes(state[_SPARE]))
            _sweep(design, moments, state, residual, scalars, sweeps)
            if size > 1:
                _draw_global_scale(beta, local, scalars, rng)
        if size > 1:
            inverse_scale = 1 / scalars[GLOBAL_SCALE]
            for j in range(1, size):
                # Rounding can leave a slope at exactly 0, where its precision would grow without bound.
                ratio[j] = absolute(beta[j]) * inverse_scale + 1e-12
            update_prior(state[_SPARE, 1:], state[LOCAL, 1:], chain_scalars[SHARED:], scratch, streams)

        sampled = iteration + 1 - burn
        if sampled > 0 and sampled % thin == 0:
            for lane in range(WIDTH):
                for j in range(size):
                    kept[lane, sampled // thin - 1, j] = state[BETA, j, lane]


_ROWS, _STACK, _STREAMS = types.float32[:, ::1], types.float32[:, :, ::1], types.uint32[:, ::1]
PRIOR_SIGNATURE = types.void(_ROWS, _ROWS, _ROWS, _ROWS, _STREAMS)
# Typing the prior as a function pointer lets all priors share one compiled kernel.
SIGNATURE = types.void(
    types.FunctionType(PRIOR_SIGNATURE),
    _ROWS,
    _ROWS,
    _STACK,
    _STACK,
    _ROWS,
    _ROWS,
    _STREAMS,
    types.UniTuple(types.float64, 2),
    types.UniTuple(types.int64, 5),
    _STACK,
)
