"""The inner loop of the joint and factor models: sixteen chains on one design, at O(TK) an iteration.

The log variance moves with the t likelihood itself. The t's mixing weights are drawn straight after it, and
make the trend and the coefficients Gaussian.
"""

import math

import numpy as np

from hsbqr_core.sampling.compiling import entry_point, helper
from hsbqr_core.sampling.lanes import LaneArray, Lanes, as_lanes, full, sqrt
from hsbqr_core.sampling.stochastic_volatility.model import TREND_START_VARIANCE
from hsbqr_core.sampling.stochastic_volatility.scales import (
    move_global_scale,
    redrawn_prior_variance,
    stretch,
)
from hsbqr_core.sampling.stochastic_volatility.volatility import draw_weights, move_log_variance
from hsbqr_core.sampling.variates import fill_normal

# Over-relaxation (Adler 1981): a Gaussian draw lands on the far side of its mean, with this correlation.
_RELAX = -0.7
_FRESH = math.sqrt(1 - _RELAX**2)
_GLOBAL_STEPS = 3


@helper
def _draw_trend(
    trend: LaneArray,
    links: np.ndarray,
    weight: LaneArray,
    residual: LaneArray,
    noise: LaneArray,
    evidence: LaneArray,
    variance: LaneArray,
) -> None:
    """Forward filtering, backward sampling. `links` are the precisions of the steps to each next row."""
    precision, total = full(1 / TREND_START_VARIANCE), full(0.0)
    for t in range(len(trend)):
        precision += weight[t]
        total += weight[t] * (residual[t] + trend[t])
        evidence[t], variance[t] = total, 1 / (precision + links[t])
        passed = links[t] * variance[t]
        precision, total = precision * passed, total * passed
    old, new = full(0.0), full(0.0)
    for t in range(len(trend) - 1, -1, -1):
        mean = variance[t] * ((1 - _RELAX) * evidence[t] + links[t] * (new - _RELAX * old))
        old = trend[t]
        new = mean + _RELAX * old + _FRESH * sqrt(variance[t]) * noise[t]
        trend[t] = new
        residual[t] -= new - old


@helper
def _add_row(
    score: Lanes,
    information: Lanes,
    t: int,
    x: np.ndarray,
    before: np.ndarray,
    change: Lanes,
    weight: LaneArray,
    residual: LaneArray,
) -> tuple[Lanes, Lanes]:
    """A row at a time, since two rows at once need more registers than AVX2 has."""
    left = residual[t] - before[t] * change
    residual[t] = left
    weighted = weight[t] * x[t]
    return score + weighted * left, information + weighted * x[t]


@helper
def _sweep(
    design: np.ndarray,
    beta: LaneArray,
    prior: LaneArray,
    weight: LaneArray,
    residual: LaneArray,
    noise: LaneArray,
    horseshoe: bool,
    rng: LaneArray,
) -> None:
    """One coefficient at a time. One pass over the rows takes out the last change and measures the next."""
    change, last = full(0.0), 0
    for j in range(len(beta)):
        score, information, odd_score, odd_information = full(0.0), full(0.0), full(0.0), full(0.0)
        x, before = design[j], design[last]
        for pair in range(len(residual) // 2):
            score, information = _add_row(score, information, 2 * pair, x, before, change, weight, residual)
            odd_score, odd_information = _add_row(
                odd_score, odd_information, 2 * pair + 1, x, before, change, weight, residual
            )
        information += odd_information
        score += odd_score + information * beta[j]
        variance = prior[j] / (1 + prior[j] * information)
        deviate = _RELAX * (beta[j] - variance * score) / sqrt(variance) + _FRESH * noise[j]
        if horseshoe:
            prior[j] = redrawn_prior_variance(prior[j], prior[len(beta)], score, information, rng)
            variance = prior[j] / (1 + prior[j] * information)
        change, last = variance * score + sqrt(variance) * deviate - beta[j], j
        beta[j] += change
    if len(beta):
        for t in range(len(residual)):
            residual[t] -= design[last, t] * change


@entry_point
def advance_chains(
    design: np.ndarray,
    links: np.ndarray,
    whitening: np.ndarray,
    state: np.ndarray,
    prior_variances: np.ndarray,
    rows: np.ndarray,
    scratch: np.ndarray,
    streams: np.ndarray,
    horseshoe: bool,
    plan: tuple[int, int, int, int],
    recorded: np.ndarray,
    kept: np.ndarray,
) -> None:
    """Advance the chains in place from iteration `first` to `last`; those below 0 look for a start.

    `state` stacks β, the trend, v and v's whitened form. `prior_variances` holds each coefficient's and then
    ν², and `rows` the residual and the weights. Of every `thin`-th state after `burn`, the entries `recorded`
    are copied into `kept`.
    """
    first, last, burn, thin = plan
    count, length = len(design), len(links)
    whole, prior, rng = as_lanes(state), as_lanes(prior_variances), as_lanes(streams)
    beta, trend = whole[:count], whole[count : count + length]
    log_variance, position = whole[count + length : count + 2 * length], whole[count + 2 * length :]
    residual, weight = as_lanes(rows[0]), as_lanes(rows[1])
    noise, force = as_lanes(scratch[0]), as_lanes(scratch[1])
    one, two = as_lanes(scratch[2])[: len(position)], as_lanes(scratch[3])[:length]
    # Where the normal draws for the weights, the trend and the coefficients begin, after those for v.
    for_weights = noise[len(position) :]
    for_trend = for_weights[length:]
    for_beta = for_trend[length:]

    for iteration in range(first, last):
        fill_normal(noise, len(position) + 2 * length + count, rng)
        slack = math.inf if iteration < 0 else 0.0
        move_log_variance(position, log_variance, whitening, residual, noise, one, two, force, slack, rng)
        draw_weights(weight, log_variance, residual, for_weights, rng)
        _draw_trend(trend, links, weight, residual, for_trend, one, two)
        _sweep(design, beta, prior, weight, residual, for_beta, horseshoe, rng)
        if horseshoe:
            for _ in range(_GLOBAL_STEPS):
                move_global_scale(prior, rng)
            stretch(design, beta, prior, weight, residual, noise, force, rng)

        sampled = iteration + 1 - burn
        if sampled > 0 and sampled % thin == 0:
            copy = as_lanes(kept[sampled // thin - 1])
            for j in range(len(copy)):
                copy[j] = whole[recorded[j]]
