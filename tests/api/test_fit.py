import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.regression.quantile_regression import QuantReg

import hsbqr_core

RNG = np.random.default_rng(0)
X = RNG.standard_normal((600, 5))
Y = 10 + 2 * X[:, 0] + RNG.standard_normal(600)
NEW = np.array([1.0, 0, 0, 0, 0])


@pytest.mark.parametrize("prior", ["horseshoe", "lasso", "elastic-net", "adaptive-lasso"])
def test_fit_recovers_normal_quantiles_in_the_order_asked(prior):
    levels = [0.9, 0.1, 0.5]
    draws = hsbqr_core.fit(Y, X, quantiles=levels, prior=prior, draws=501, burn=300, seed=0).predict_draws(
        NEW
    )
    assert draws.shape == (3, 501)
    np.testing.assert_allclose(draws.mean(axis=1), 12 + stats.norm.ppf(levels), atol=0.25)


def test_units_and_constant_columns_change_nothing():
    plain = hsbqr_core.fit(Y, X, draws=200).predict_draws(NEW)
    rescaled = hsbqr_core.fit(Y / 1024, np.c_[X * 4096, np.full(600, 0.1)], draws=200)
    np.testing.assert_allclose(1024 * rescaled.predict_draws(np.append(NEW * 4096, 0.1)), plain)


def test_without_predictors_it_estimates_the_sample_quantile():
    draws = hsbqr_core.fit(Y, np.empty((600, 0)), quantiles=[0.25], draws=2000).predict_draws([])
    assert draws.mean() == pytest.approx(np.quantile(Y, 0.25), abs=0.1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"quantiles": [5]}, "outside"),
        ({"prior": "ridge"}, "Unknown prior 'ridge'"),
        ({"draws": 0}, "draws must be"),
        ({"y": Y[1:]}, "shape"),
        ({"y": np.ones(600)}, "two different values"),
        ({"X": np.where(X > 2, np.nan, X)}, "X has missing"),
    ],
)
def test_bad_input_names_its_cause(change, message):
    with pytest.raises(ValueError, match=message):
        hsbqr_core.fit(**{"y": Y, "X": X} | change)


FRAME = pd.DataFrame(
    {"spread": 100 + 20 * X[:, 0], "flat": 1.0, "oil": X[:, 1] / 50},
    pd.period_range("1870Q1", periods=600, freq="Q"),
)
SERIES = pd.Series(Y, FRAME.index)  # 0.1 a unit of spread, and an intercept of 0


@pytest.fixture(scope="module")
def labelled():
    return hsbqr_core.fit(SERIES, FRAME, [0.9, 0.5], draws=2000, burn=200)


def test_coefficients_are_in_the_data_s_units_and_agree_with_statsmodels(labelled):
    table = labelled.coefficients()
    for level in (0.9, 0.5):
        classical = QuantReg(Y, np.c_[np.ones(600), FRAME["spread"]]).fit(level)
        ours = table.xs(level, level="quantile").loc[["(intercept)", "spread"]]
        assert (np.abs(ours["mean"] - classical.params) < classical.bse).all()
        assert ((ours["lower"] < classical.params) & (classical.params < ours["upper"])).all()
    assert (table.loc["flat"] == 0).all(axis=None)


def test_predictions_draws_and_coefficients_tell_one_story(labelled):
    predicted, table = labelled.predict(FRAME), labelled.coefficients(interval=0.5)
    assert predicted.index.equals(FRAME.index)
    assert list(predicted.columns) == [0.9, 0.5]
    np.testing.assert_allclose(predicted, np.c_[np.ones(600), FRAME] @ table["mean"].to_numpy().reshape(4, 2))
    np.testing.assert_allclose(
        labelled.predict_draws(FRAME.iloc[7]).mean(axis=1), predicted.iloc[7], atol=0.01
    )
    at_zero = np.quantile(labelled.predict_draws([0, 0, 0]), [0.25, 0.75], axis=1).T
    np.testing.assert_allclose(at_zero, table.loc["(intercept)", ["lower", "upper"]], atol=0.02)


def test_labels_decide_what_goes_with_what(labelled):
    turned = FRAME.iloc[:, ::-1]
    np.testing.assert_array_equal(labelled.predict(turned), labelled.predict(FRAME.to_numpy()))
    for row in (turned.iloc[3], turned.iloc[[3]]):
        np.testing.assert_array_equal(
            labelled.predict_draws(row), labelled.predict_draws(FRAME.to_numpy()[3])
        )
    newest_first = hsbqr_core.fit(SERIES[::-1], FRAME, [0.9, 0.5], draws=2000, burn=200)
    pd.testing.assert_frame_equal(newest_first.coefficients(), labelled.coefficients())


def test_a_lone_predictor_takes_a_column_or_a_row():
    lone = hsbqr_core.fit(SERIES, FRAME["spread"], draws=50, burn=50)
    expected = lone.predict(FRAME[["spread"]])
    pd.testing.assert_frame_equal(lone.predict(FRAME["spread"]), expected)
    np.testing.assert_allclose(lone.predict(FRAME[["spread"]].iloc[5]), expected.iloc[[5]])
    with pytest.raises(ValueError, match="oil"):
        lone.predict(FRAME["oil"])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (FRAME.iloc[0].rename({"oil": "gas"}), "fitted predictors: oil.*x_new's predictors: gas"),
        (FRAME.assign(gas=1).iloc[0], "gas"),
        (FRAME.iloc[0, [0, 0, 1, 2]], r"repeat \(spread\)"),
        (FRAME.iloc[:3, :1], "do not match"),
        (FRAME["oil"].iloc[:3], "do not match"),
        (np.ones((3, 1)), r"shape \(3, 1\)"),
        (FRAME.iloc[:2], "one row"),
    ],
)
def test_a_row_that_does_not_match_is_refused(labelled, row, message):
    with pytest.raises(ValueError, match=message):
        labelled.predict_draws(row)


@pytest.mark.parametrize(
    ("y", "x", "message"),
    [
        (SERIES[1:], FRAME[:-1], "X's rows: 1870Q1.*y's rows: 2019Q4"),
        (SERIES.reset_index(drop=True), FRAME, "do not match"),
        (SERIES.iloc[[1, 0, 0]], FRAME.iloc[[0, 0, 1]], "repeat"),
        (SERIES, FRAME.iloc[:, [0, 0]], "repeat"),
    ],
)
def test_training_data_that_do_not_match_are_refused(y, x, message):
    with pytest.raises(ValueError, match=message):
        hsbqr_core.fit(y, x)
