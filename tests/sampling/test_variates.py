import numba
import numpy as np
import pytest
from scipy import stats

from hsbqr_core.sampling import variates
from hsbqr_core.sampling.lanes import as_lanes, full, lane_array

ROWS = 5000


@numba.njit
def draw(kind, first, second, rows, streams):
    out, rng = as_lanes(rows), as_lanes(streams)
    variates.fill_normal(out, len(out), rng)
    for i in range(len(out)):
        if kind == 1:
            out[i] = variates.uniform(rng)
        elif kind == 2:
            out[i] = variates.exponential(rng)
        elif kind == 3:
            out[i] = variates.gamma(first, rng)
        elif kind == 4:
            out[i] = variates.reciprocal_inverse_gaussian(full(first), full(second), out[i], rng)


@numba.njit
def take_log(rows):
    values = as_lanes(rows)
    for i in range(len(values)):
        values[i] = variates.log(values[i])


@numba.njit
def take_exp(rows):
    values = as_lanes(rows)
    for i in range(len(values)):
        values[i] = variates.exp(values[i])


def test_exp_has_float32_precision_and_never_overflows():
    rows = lane_array(ROWS)
    rows.flat = np.linspace(-100, 100, rows.size)
    expected = np.exp(np.clip(rows, -60, 60), dtype=float)
    take_exp(rows)
    assert np.allclose(rows, expected, rtol=3e-6, atol=0)


def drawn(kind, first=0.0, second=0.0):
    rows = lane_array(ROWS)
    draw(kind, first, second, rows, variates.seeded_streams(np.random.SeedSequence(kind)))
    return rows.astype(float)


@pytest.mark.parametrize(
    ("arguments", "law"),
    [
        ((0,), stats.norm()),
        ((1,), stats.uniform()),
        ((2,), stats.expon()),
        ((3, 1.0), stats.gamma(1)),
        ((3, 115.5), stats.gamma(115.5)),
        ((3, 2500.0), stats.gamma(2500)),
        ((4, 0.5, 2.0), stats.recipinvgauss(2.0 / 0.5, scale=2.0)),
        # A residual of zero, or nearly: the inverse Gaussian's mean is infinite and 1/x is a chi-square.
        ((4, 0.0, 3.0), stats.chi2(1, scale=3)),
        ((4, 1e-9, 3.0), stats.chi2(1, scale=3)),
    ],
)
@pytest.mark.slow
def test_variates_follow_their_law(arguments, law):
    values = drawn(*arguments).ravel()
    assert values.min() > law.support()[0]
    assert stats.kstest(values, law.cdf).pvalue > 0.001


def test_normals_are_independent_across_lanes_and_within_a_pair():
    values = drawn(0)
    columns = np.hstack([values[::2], values[1::2]])
    for power in (1, 2):
        assert np.abs(np.corrcoef(columns.T**power) - np.eye(32)).max() < 4.5 / np.sqrt(len(columns))


def test_log_has_float32_precision():
    rows = lane_array(ROWS)
    rows[:] = np.geomspace(1e-30, 1e30, rows.size).reshape(rows.shape)
    exact = np.log(rows.astype(float))
    take_log(rows)
    np.testing.assert_allclose(rows, exact, rtol=3e-7, atol=1e-7)
