"""The kernel's steps for the errors: the log variance, and the t's mixing weights."""

import numpy as np

from hsbqr_core.sampling.compiling import helper
from hsbqr_core.sampling.lanes import LaneArray, Lanes, full, where
from hsbqr_core.sampling.stochastic_volatility.model import FREEDOM
from hsbqr_core.sampling.variates import exp, log, uniform

INFORMATION = FREEDOM / (2 * (FREEDOM + 3))  # Fisher's, in one row, about its log variance
_LEAPS, _LARGEST_KICK = 2, 0.6


@helper
def _log_variance_and_force(
    position: LaneArray,
    whitening: np.ndarray,
    residual: LaneArray,
    log_variance: LaneArray,
    force: LaneArray,
    needs_density: bool,
) -> Lanes:
    """Sets v from the whitened `position`. Returns what the log density has beyond a standard normal's.

    That is the log likelihood plus INFORMATION v'v / 2, and `force` becomes its gradient.
    """
    rows, size = len(log_variance), len(position)
    excess, carried = full(0.0), full(0.0)
    for t in range(rows - 1, -1, -1):
        carried = whitening[0, t] * position[t] - whitening[1, t] * carried
        log_variance[t] = carried
    for j in range(rows, size):
        for t in range(rows):
            log_variance[t] += whitening[2 + j - rows, t] * position[j]
    # Short loops let the processor work on several rows at once.
    for t in range(rows):
        force[t] = 1 + residual[t] * residual[t] * exp(0 - log_variance[t]) * (1 / FREEDOM)
    if needs_density:
        for t in range(rows):
            v = log_variance[t]
            excess += v * (v * (INFORMATION / 2) - 0.5) - (FREEDOM + 1) / 2 * log(force[t])
    for t in range(rows):
        force[t] = log_variance[t] * INFORMATION + FREEDOM / 2 - (FREEDOM + 1) / 2 / force[t]
    for j in range(rows, size):
        total = full(0.0)
        for t in range(rows):
            total += whitening[2 + j - rows, t] * force[t]
        force[j] = total
    carried = full(0.0)
    for t in range(rows):
        total = force[t] - carried
        force[t], carried = whitening[0, t] * total, whitening[1, t] * total
    return excess


@helper
def move_log_variance(
    position: LaneArray,
    log_variance: LaneArray,
    whitening: np.ndarray,
    residual: LaneArray,
    momentum: LaneArray,
    trial: LaneArray,
    trial_variance: LaneArray,
    force: LaneArray,
    slack: float,
    rng: LaneArray,
) -> None:
    """Hamiltonian Monte Carlo for c, d and all of h at once, whose posterior is nearly a unit normal here.

    Each leap is a rotation between two kicks, which is exact for a unit normal with any mean.
    """
    kick = _LARGEST_KICK * uniform(rng)  # the tangent of half the angle
    sine = 2 * kick / (1 + kick * kick)
    cosine = 1 - kick * sine
    gain = slack - log(uniform(rng))
    for j in range(len(position)):
        trial[j] = position[j]
    # Rotations keep the sum of squares of position and momentum, so only the kicks' work counts.
    for leap in range(_LEAPS + 1):
        ends = (leap == _LEAPS) - (leap == 0)  # the two ends have one kick, and the stops between have two
        gain += ends * _log_variance_and_force(trial, whitening, residual, trial_variance, force, ends != 0)
        for j in range(len(position)):
            push = (2 - ends * ends) * kick * force[j]
            gain -= push * (momentum[j] + 0.5 * push)
            if leap < _LEAPS:
                pushed = momentum[j] + push
                trial[j], momentum[j] = cosine * trial[j] + sine * pushed, cosine * pushed - sine * trial[j]
    accepted = full(0.0) < gain
    for j in range(len(position)):
        position[j] = where(accepted, trial[j], position[j])
    for t in range(len(log_variance)):
        log_variance[t] = where(accepted, trial_variance[t], log_variance[t])


@helper
def draw_weights(
    weight: LaneArray, log_variance: LaneArray, residual: LaneArray, noise: LaneArray, rng: LaneArray
) -> None:
    """Each row's precision, given its residual: a gamma of shape 3.5, or a χ² with 7 degrees of freedom."""
    for t in range(len(log_variance)):
        weight[t] = uniform(rng) * uniform(rng) * uniform(rng)
    for t in range(len(log_variance)):
        weight[t] = noise[t] * noise[t] - 2 * log(weight[t])
    for t in range(len(log_variance)):
        weight[t] /= FREEDOM * exp(log_variance[t]) + residual[t] * residual[t]
