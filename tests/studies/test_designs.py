import numpy as np
import pytest
from scipy.special import ndtri

from hsbqr_core.forecasting.models.quantile_regression import check_loss, fit_quantiles
from hsbqr_core.studies.designs import LEVELS, PATTERNS, Pattern, SimulationDesign, linear
from hsbqr_core.studies.error_processes import ERRORS


@pytest.fixture
def narrow(monkeypatch):
    """Few predictors, so that a very long sample is cheap."""
    monkeypatch.setitem(PATTERNS, "narrow", Pattern("Narrow", "", (1, 0.5, 0)))
    return lambda errors, size: SimulationDesign("narrow", errors, size)


@pytest.mark.parametrize("errors", ERRORS)
@pytest.mark.slow
def test_a_plain_quantile_regression_on_a_long_sample_finds_the_true_coefficients(narrow, errors):
    design = narrow(errors, 40_000)
    data = design.draw([0])
    np.testing.assert_allclose(fit_quantiles(data.y, data.x, LEVELS), design.true_coefficients(), atol=0.06)


@pytest.mark.parametrize("errors", ["normal", "student", "scaled"])
@pytest.mark.slow
def test_the_true_quantiles_hold_at_low_middle_and_high_values_of_the_first_predictor(narrow, errors):
    design = narrow(errors, 900_000)
    data = design.draw([0])
    below = data.y < linear(design.true_coefficients(), data.x)
    for third in np.split(np.argsort(data.x[:, 0]), 3):
        np.testing.assert_allclose(below[:, third].mean(axis=1), LEVELS, atol=0.003)


def test_the_papers_formula_for_mixed_errors_is_not_the_truth(narrow):
    design = narrow("mixed", 900_000)
    data, ours = design.draw([0]), design.true_coefficients()[0]
    stated = np.array([1 + ndtri(0.1), 1 + 2 * 0.1, 0.5, 0])
    assert np.mean(data.y < linear(stated, data.x)) == pytest.approx(0.04, abs=0.005)
    assert np.mean(data.y < linear(ours, data.x)) == pytest.approx(0.1, abs=0.001)
    without_second = np.array([*ours[:2], 0.5, 0])
    losses = [
        check_loss(data.y - linear(line, data.x), 0.1).mean() for line in (ours, without_second, stated)
    ]
    assert losses == sorted(losses)


def test_predictors_have_the_papers_covariance(narrow):
    x = narrow("normal", 200_000).draw([0]).x
    np.testing.assert_allclose(np.cov(x.T), [[1, 0.5, 0.25], [0.5, 1, 0.5], [0.25, 0.5, 1]], atol=0.01)


@pytest.mark.parametrize(
    ("pattern", "count", "used"), [("sparse", 406, 6), ("dense", 201, 201), ("block", 601, 401)]
)
def test_the_patterns_have_the_papers_sizes(pattern, count, used):
    at_median = SimulationDesign(pattern, "normal", 100).true_coefficients()[2]
    assert (len(at_median), np.count_nonzero(at_median)) == (count, used)


def test_every_training_size_has_the_same_test_rows():
    short, long = (SimulationDesign("dense", "scaled", size).draw([3]) for size in (100, 400))
    assert (len(short.y), len(long.y), len(short.x_test)) == (100, 400, 100)
    np.testing.assert_array_equal(short.x_test, long.x_test)
    assert not np.isin(long.x_test, long.x).any()
