import numpy as np
import pytest
from scipy import stats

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
