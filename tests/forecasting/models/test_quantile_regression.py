import numpy as np
import pytest
from scipy.optimize import linprog

from hsbqr_core.forecasting.models.quantile_regression import check_loss, fit_quantiles

LEVELS = [0.01, 0.05, 0.5, 0.75, 0.95]


def made_up(rows, seed=0):
    rng = np.random.default_rng(seed)
    predictors = rng.normal(size=(rows, 2))
    return 1 + predictors @ [2, -1] + rng.standard_t(2, rows), predictors


def least_loss(outcome, predictors, level):
    design = np.column_stack([np.ones(len(outcome)), predictors])
    return -linprog(-outcome, A_eq=design.T, b_eq=np.zeros(design.shape[1]), bounds=(level - 1, level)).fun


def assert_optimal(outcome, predictors):
    for level, (intercept, *slopes) in zip(LEVELS, fit_quantiles(outcome, predictors, LEVELS), strict=True):
        loss = check_loss(outcome - intercept - predictors @ slopes, level).sum()
        assert loss == pytest.approx(least_loss(outcome, predictors, level), rel=1e-5, abs=1e-5)


def test_check_loss_weighs_the_two_sides_by_the_level():
    assert check_loss(np.array([-2.0, 0, 2]), 0.05) == pytest.approx([1.9, 0, 0.1])


@pytest.mark.parametrize("rows", [3, 20, 51, 200])
@pytest.mark.parametrize("seed", range(3))
def test_reaches_the_optimum_of_the_linear_programme(rows, seed):
    assert_optimal(*made_up(rows, seed))


def test_copes_with_ties_and_with_constant_or_repeated_columns():
    outcome, predictors = made_up(60)
    assert_optimal(outcome.round(), predictors.round())
    assert_optimal(outcome, np.column_stack([predictors, predictors[:, 0], np.full(60, 0.1)]))
    assert_optimal(np.full(60, 3.0), predictors)


def test_does_not_depend_on_units():
    outcome, predictors = made_up(81)
    rescaled = fit_quantiles(outcome * 1e-6, predictors * 1e5, LEVELS) * [1e6, 1e11, 1e11]
    assert rescaled == pytest.approx(fit_quantiles(outcome, predictors, LEVELS))


def test_each_level_may_have_its_own_predictors():
    outcome, predictors = made_up(81)
    together = fit_quantiles(outcome, predictors.T[..., None], [0.25, 0.9])
    assert together[1] == pytest.approx(fit_quantiles(outcome, predictors[:, 1:], [0.9])[0], abs=1e-5)
