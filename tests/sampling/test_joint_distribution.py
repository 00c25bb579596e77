"""Geweke's joint-distribution test, in independent replicates.

Parameters drawn from the prior and data drawn given them are one exact posterior draw. A correct sampler
keeps that joint law however long it runs, so afterwards the parameters must still look like the prior's.
"""

from dataclasses import replace

import numba
import numpy as np
import pytest
from scipy import stats

from hsbqr_core.forecasting.models.registry import PRIORS
from hsbqr_core.sampling import kernel
from hsbqr_core.sampling.coordinate import QuantileChains, Regressors
from hsbqr_core.sampling.priors import horseshoe, load_prior
from hsbqr_core.sampling.schedule import WIDTH, Schedule

pytestmark = pytest.mark.slow

ROWS, COUNT, GROUPS = 6, 8, 500
SIGMA_PRIOR = (3.0, 2.0)  # the product's own is too diffuse to simulate from
LEVELS = np.resize([0.05, 0.3, 0.5, 0.9], WIDTH)
X = np.random.default_rng(0).standard_normal((ROWS, COUNT))
THRESHOLD = 1e-4


def summaries(y, beta, local, scale, sigma, shared):
    residual = y - beta[0] - X @ beta[1:]
    loss = residual * (LEVELS - (residual < 0)) / sigma
    standard = beta[1:] * np.sqrt(local) / scale
    ratio = np.abs(beta[1:]).mean(axis=0) / scale
    whole = [loss.sum(axis=0), (standard**2).sum(axis=0), np.log(local).mean(axis=0), ratio, ratio * shared]
    return np.array([beta[1], beta[-1], local[0], scale, sigma, shared, residual[0] / sigma, *whole])


def smallest_p_value(prior, sampler_sigma_prior=SIGMA_PRIOR):
    rng = np.random.default_rng(1)
    before, after = [], []
    for index in range(2 * GROUPS):
        shared, scale = rng.random(WIDTH), np.abs(rng.standard_cauchy(WIDTH))
        local = prior.simulate(np.tile(shared, (COUNT, 1)), rng)
        # The intercept's prior is flat, and the summaries do not depend on its true value.
        beta = np.vstack([np.zeros(WIDTH), scale * rng.standard_normal(local.shape) / np.sqrt(local)])
        sigma = SIGMA_PRIOR[1] / rng.gamma(SIGMA_PRIOR[0], size=WIDTH)
        up, down = rng.exponential(size=(2, ROWS, WIDTH))
        y = X @ beta[1:] + sigma * (up / LEVELS - down / (1 - LEVELS))
        if index % 2:
            before.append(summaries(y, beta, local, scale, sigma, shared))
            continue
        group = QuantileChains(y[:, 0], Regressors(X), LEVELS, prior, np.random.SeedSequence(index))
        group.y[:], group.beta[:], group.local[1:] = y, beta, local
        group.scalars[kernel.GLOBAL_SCALE], group.scalars[kernel.SHARED] = scale, shared
        group.advance(
            Schedule(burn=100, thin=1, kept=0), np.empty((WIDTH, 0, 0), np.float32), sampler_sigma_prior
        )
        scalars = group.scalars[[kernel.GLOBAL_SCALE, kernel.SIGMA, kernel.SHARED]]
        after.append(summaries(y, group.beta, group.local[1:], *scalars))
    return stats.ks_2samp(np.hstack(before), np.hstack(after), axis=1, method="asymp").pvalue.min()


@pytest.mark.parametrize("name", PRIORS)
def test_the_sampler_keeps_the_joint_distribution(name):
    assert smallest_p_value(load_prior(name)) > THRESHOLD


@pytest.mark.parametrize("name", PRIORS)
def test_a_slightly_wrong_local_conditional_is_caught(name):
    prior = load_prior(name)
    correct = prior.update

    @numba.njit
    def broken(ratios, precisions, shared, scratch, streams):
        for j in range(len(ratios)):
            for lane in range(WIDTH):
                ratios[j, lane] *= 1.1
        correct(ratios, precisions, shared, scratch, streams)

    assert smallest_p_value(replace(prior, update=broken)) < THRESHOLD


def test_a_wrong_conditional_for_sigma_is_caught():
    assert smallest_p_value(horseshoe.PRIOR, sampler_sigma_prior=(3.3, 2.0)) < THRESHOLD
