"""The joint and factor models' sampler, against the model as it is written out again here."""

import subprocess
import sys
import threading

import numpy as np
import pytest
from scipy import stats

from hsbqr_core.sampling.diagnostics import effective_size
from hsbqr_core.sampling.schedule import WIDTH, Schedule
from hsbqr_core.sampling.stochastic_volatility import model, sample_stochastic_volatility
from hsbqr_core.sampling.stochastic_volatility.chains import KernelData, VolatilityChains
from hsbqr_core.sampling.threads import Stopped, stopped_by

pytestmark = pytest.mark.slow

STEPS = np.array([0, 1, 2, 3, 9, 10, 11, 12, 13, 15, 16, 40, 41, 42, 43])
X, F = np.split(np.random.default_rng(0).standard_normal((len(STEPS), 7)), [5], axis=1)
PRIOR_SDS = {"joint": None, "factor": np.array([0.2, 0.15, 0.1, 0.1, 0.05])}
GROUPS, THRESHOLD = 600, 1e-4


def states_from(shocks):
    """The trend and h at STEPS, run quarter by quarter from standard normal shocks (2, quarters, ...)."""
    trend, h = [np.sqrt(10) * shocks[0, 0]], [np.sqrt(0.03 / (1 - 0.95**2)) * shocks[1, 0]]
    for quarter in range(1, STEPS[-1] + 1):
        trend.append(trend[-1] + np.sqrt(0.002) * shocks[0, quarter])
        h.append(0.95 * h[-1] + np.sqrt(0.03) * shocks[1, quarter])
    return np.array(trend)[STEPS], np.array(h)[STEPS]


def from_the_prior(prior_sd, rng, count):
    trend, h = states_from(rng.standard_normal((2, STEPS[-1] + 1, count)))
    shifts = np.array([[np.sqrt(10)], [0.2], [0.2]]) * rng.standard_normal((3, count))
    scales = np.abs(rng.standard_cauchy((6, count)))
    scales[:5] = scales[:5] * scales[5] if prior_sd is None else prior_sd[:, None]
    beta, v = scales[:5] * rng.standard_normal((5, count)), shifts[0] + h + F @ shifts[1:]
    y = trend + X @ beta + np.exp(v / 2) * rng.standard_t(6, v.shape)
    return y, beta, trend, v, shifts, np.square(scales).astype(np.float32)


def summaries(y, beta, trend, v, shifts, variances):
    error, h = (y - trend - X @ beta) / np.exp(v / 2), v - shifts[0] - F @ shifts[1:]
    sums = [np.log1p(error**2), beta**2 / variances[:5], np.log(variances), np.diff(h, axis=0) ** 2]
    sums.append(np.diff(trend, axis=0) ** 2 / np.diff(STEPS)[:, None])
    # The likelihood's squared slopes in the trend's level and in β show draws that are too wide or narrow.
    columns = np.column_stack([np.ones(len(X)), X]).T
    sums.append((columns @ (error / (6 + error**2) * np.exp(-v / 2))) ** 2 / (columns**2 @ np.exp(-v)))
    single = [beta[0], variances[0], variances[-1], error[0], error[-1], trend[0], h[0], h[-1], h[11] - h[10]]
    return np.array([*single, trend[11] - trend[10], *shifts, *(each.sum(axis=0) for each in sums)])


def smallest_p_value(prior_sd, layout):
    """As in test_joint_distribution.py: draws from the prior must stay draws from the prior."""
    rng, after = np.random.default_rng(1), []
    before = summaries(*from_the_prior(prior_sd, rng, 8 * GROUPS * WIDTH))
    starts = from_the_prior(prior_sd, rng, GROUPS * WIDTH)
    root = np.diag(1 / layout.whitening[0]) + np.diag((layout.whitening[1] / layout.whitening[0])[:-1], 1)
    for index in range(GROUPS):
        y, beta, trend, v, shifts, variances = (part[:, index * WIDTH :][:, :WIDTH] for part in starts)
        group = VolatilityChains(y[:, 0], layout, prior_sd, np.random.SeedSequence(index))
        whitened = np.linalg.solve(layout.to_shifts, shifts)
        group.state[:] = np.vstack([beta, trend, v, root @ (v - layout.whitening[2:].T @ whitened), whitened])
        group.residual[:], group.prior_variances[:] = y - trend - X @ beta, variances
        group.advance(Schedule(burn=60, thin=1, kept=0), first=0)
        after.append(summaries(y, *group.parts(group.state), group.prior_variances))
    return stats.ks_2samp(before, np.hstack(after), axis=1, method="asymp").pvalue.min()


@pytest.mark.parametrize("name", PRIOR_SDS)
def test_the_sampler_keeps_the_joint_distribution(name):
    assert smallest_p_value(PRIOR_SDS[name], KernelData(X, F, STEPS)) > THRESHOLD


@pytest.mark.parametrize("constant", ["TREND_STEP_VARIANCE", "VOLATILITY_STEP_VARIANCE", "WIDTH_VARIANCE"])
def test_a_wrong_constant_is_caught(constant, monkeypatch):
    monkeypatch.setattr(model, constant, 1.25 * getattr(model, constant))
    assert smallest_p_value(None, KernelData(X, F, STEPS)) < THRESHOLD


def test_closing_the_gaps_is_caught():
    assert smallest_p_value(None, KernelData(X, F, np.arange(len(STEPS)))) < THRESHOLD


def slow_draws(y, prior_sd, chains=1000, iterations=400):
    """Plain Metropolis on the t likelihood, by blocks whose proposals keep their priors. The last states."""
    rng = np.random.default_rng(2)
    paths = states_from(np.eye(2 * STEPS[-1] + 2).reshape(2, STEPS[-1] + 1, -1))
    trend_root, h_root = (np.linalg.cholesky(path @ path.T) for path in paths)
    rows = len(STEPS)

    def unpack(z):
        trend, h, c, d, slopes, scales = np.split(z, np.cumsum([rows, rows, 1, 2, 5]))
        cauchy = np.abs(scales[:6] / scales[6:])
        sd = cauchy[:5] * cauchy[5] if prior_sd is None else prior_sd[:, None]
        return sd * slopes, 0.2 * d, trend_root @ trend, np.sqrt(10) * c[0], h_root @ h

    def log_likelihood(z):
        beta, d, trend, c, h = unpack(z)
        v = c + h + F @ d
        return (-v / 2 - 3.5 * np.log1p((y[:, None] - trend - X @ beta) ** 2 * np.exp(-v) / 6)).sum(axis=0)

    z = 0.3 * rng.standard_normal((2 * rows + 20, chains))
    slope = 2 * rows + 3
    blocks = [([0], 0.1), (range(1, rows), 0.6), (range(rows, 2 * rows), 0.6), ([2 * rows], 0.25)]
    blocks += [([slope - 2, slope - 1], 0.8), ([slope + 10, slope + 16], 0.4)]
    blocks += [([slope + j, slope + 5 + j, slope + 11 + j], 0.6) for j in range(5)]
    current = log_likelihood(z)
    for _ in range(iterations):
        for places, size in blocks:
            trial, angle = z.copy(), 2 * size * rng.random(chains)
            trial[places] = np.cos(angle) * z[places] + np.sin(angle) * rng.standard_normal(z[places].shape)
            proposed = log_likelihood(trial)
            accepted = np.log(rng.random(chains)) < proposed - current
            z[places], current = (
                np.where(accepted, trial[places], z[places]),
                np.where(accepted, proposed, current),
            )
    return unpack(z)


@pytest.mark.parametrize("name", PRIOR_SDS)
def test_it_agrees_with_a_slow_sampler(name):
    y = 0.5 + 0.6 * X[:, 0] + np.exp(0.4 * F[:, 0]) * np.random.default_rng(3).standard_t(6, len(X)) / 2
    beta, d, trend, c, h = slow_draws(y, PRIOR_SDS[name])
    draws = sample_stochastic_volatility(y, X, F, STEPS, PRIOR_SDS[name], "thorough", [0])
    slow = [*beta, *d, trend[-1], c, h[-1]]
    fast = [*draws.beta.T, *draws.width.T, draws.trend, draws.base, draws.volatility]
    for theirs, ours in zip(slow, fast, strict=True):
        assert stats.ks_2samp(theirs, ours.ravel()).pvalue > THRESHOLD
    for path, band in ((trend, draws.trend_path), (c + h, draws.log_variance_path)):
        assert np.abs((np.quantile(path, [0.05, 0.5, 0.95], axis=1) - band) / path.std(axis=1)).max() < 0.3


def problem(rows, count, components):
    rng = np.random.default_rng(4)
    x, f = rng.standard_normal((rows, count)), rng.standard_normal((rows, components))
    return x[:, :1].sum(axis=1) * 0.8 + 0.5 * rng.standard_t(6, rows), x, f, np.arange(rows)


@pytest.mark.parametrize("prior_sd", [None, np.full(9, 0.1)])
def test_a_seed_fixes_the_draws_on_any_number_of_threads(prior_sd):
    one, two, other = (
        vars(sample_stochastic_volatility(*problem(21, 9, 3), prior_sd, "thorough", [seed], threads))
        for seed, threads in ((0, 1), (0, 2), (1, 2))
    )
    for name in one:
        assert np.array_equal(one[name], two[name])
        assert not np.array_equal(one[name], other[name])


@pytest.mark.parametrize("horseshoe", [True, False])
@pytest.mark.parametrize(("count", "components"), [(0, 0), (1, 0), (1, 1)])
def test_few_predictors_or_none(count, components, horseshoe):
    prior_sd = None if horseshoe else np.full(count, 0.2)
    draws = sample_stochastic_volatility(*problem(201, count, components), prior_sd, "quick", [0])
    origin = (np.ones(count), np.zeros(components), 1)
    assert draws.quantiles(*origin, [0.5]) == pytest.approx(0.8 * count, abs=0.25)
    assert np.exp(draws.log_variance_path[1].mean() / 2) == pytest.approx(0.5, rel=0.15)
    assert [np.shape(part) for part in draws.slopes(*origin, 0.05)] == [(), (count,), (components,)]


def test_one_series_is_found_among_thousands():
    beta = sample_stochastic_volatility(*problem(100, 2500, 3), None, "quick", [0]).beta.mean(axis=(0, 1))
    assert beta[0] == pytest.approx(0.8, abs=0.15)
    assert np.abs(beta[1:]).max() < 0.2


def test_the_chains_reach_a_nearly_perfect_fit_and_mix_there():
    y, x, f, steps = problem(120, 20, 3)
    draws = sample_stochastic_volatility(
        x[:, 0] + 0.1 * (y - 0.8 * x[:, 0]), x, f, steps, None, "standard", [0]
    )
    origin = (np.ones(20), np.zeros(3), 1)
    assert draws.quantiles(*origin, [0.05, 0.95]) == pytest.approx([0.87, 1.13], abs=0.1)
    assert effective_size(draws.quantile_draws(*origin, [0.05])[0]) > 400


def test_a_fit_can_be_stopped():
    signal = threading.Event()
    signal.set()
    with stopped_by(signal), pytest.raises(Stopped):
        sample_stochastic_volatility(*problem(20, 2, 1), None, "quick", [0])


def test_reading_draws_does_not_load_numba():
    script = "import sys, hsbqr_core.sampling.stochastic_volatility; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
