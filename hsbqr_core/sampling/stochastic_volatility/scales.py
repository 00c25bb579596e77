"""The kernel's steps for the horseshoe's scales. `prior` holds each prior variance ν²λ_j², then ν²."""

import math

import numpy as np

from hsbqr_core.sampling.compiling import helper
from hsbqr_core.sampling.lanes import ROW_BLOCK, LaneArray, Lanes, full, sqrt, where
from hsbqr_core.sampling.variates import exp, log, uniform

_STRETCH = 0.8  # the largest step of log ν


@helper
def redrawn_prior_variance(
    variance: Lanes, global_variance: Lanes, score: Lanes, information: Lanes, rng: LaneArray
) -> Lanes:
    """A Metropolis step for ν²λ², with β_j integrated out, so that a series can switch on at once.

    The proposal for √λ is the odds of a uniform. Its tails are heavier than the half-Cauchy's.
    """
    u = uniform(rng)
    root, old_square = u / (1 - u), variance / global_variance
    square, old_root = (root * root) * (root * root), sqrt(sqrt(old_square))
    odds = old_root * (1 + old_root) * (1 + old_root) / (1 + old_square)
    odds *= uniform(rng) * (1 + square) / (root * (1 + root) * (1 + root))
    proposed = square * global_variance
    before, after = 1 / (1 + variance * information), 1 + proposed * information
    fit = score * score * (proposed / after - variance * before)
    return where(log(odds * odds * (after * before)) < fit, proposed, variance)


@helper
def move_global_scale(prior: LaneArray, rng: LaneArray) -> None:
    """A Metropolis step for ν given every νλ_j, which pins it less tightly than the λ_j and β would."""
    count = len(prior) - 1
    old, factor = prior[count], exp((uniform(rng) - 0.5) * (10 / math.sqrt(count + 1)))
    new = old * factor * factor
    ratio = factor * (1 + old) / (1 + new)
    for j in range(count):
        ratio *= factor * (old + prior[j]) / (new + prior[j])
    prior[count] = where(uniform(rng) < ratio, new, old)


@helper
def stretch(
    design: np.ndarray,
    beta: LaneArray,
    prior: LaneArray,
    weight: LaneArray,
    residual: LaneArray,
    change: LaneArray,
    moved: LaneArray,
    rng: LaneArray,
) -> None:
    """A Metropolis step that scales ν, and with it each coefficient as far as the data leave it to its prior.

    A coefficient keeps its ratio to ν λ_j / √(1 + ν²λ_j² Σw), which is near its posterior's spread.
    """
    count, factor = len(beta), exp((2 * uniform(rng) - 1) * _STRETCH)
    square, information = factor * factor, full(0.0)
    for t in range(len(residual)):
        information += weight[t]
    # Twice the fall in log density, less the Jacobian.
    loss = 2 * log((1 + square * prior[count]) / (factor * (1 + prior[count])))
    for j in range(count):
        held = prior[j] * information
        narrowing = sqrt((1 + held) / (1 + square * held))
        loss -= 2 * log(narrowing)
        loss += beta[j] * beta[j] * information * (1 - square) / (1 + square * held)
        change[j] = beta[j] * (factor * narrowing - 1)
    for block in range(len(residual) // ROW_BLOCK):  # these sums stay in registers
        t = ROW_BLOCK * block
        a, b, c, d = full(0.0), full(0.0), full(0.0), full(0.0)
        for j in range(count):
            a += design[j, t] * change[j]
            b += design[j, t + 1] * change[j]
            c += design[j, t + 2] * change[j]
            d += design[j, t + 3] * change[j]
        moved[t], moved[t + 1], moved[t + 2], moved[t + 3] = a, b, c, d
    for t in range(len(residual)):
        loss += weight[t] * moved[t] * (moved[t] - 2 * residual[t])
    accepted = loss < -2 * log(uniform(rng))
    for t in range(len(residual)):
        residual[t] -= where(accepted, moved[t], 0.0)
    for j in range(count):
        beta[j] += where(accepted, change[j], 0.0)
    for j in range(count + 1):
        prior[j] *= where(accepted, square, 1.0)
