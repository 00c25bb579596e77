import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy.signal import lfilter

from hsbqr_core.sampling.diagnostics import effective_size, split_r_hat


def autoregression(coefficient):
    return lfilter([1], [1, -coefficient], np.random.default_rng(0).standard_normal((4, 200_000)))


@pytest.mark.parametrize("coefficient", [-0.3, 0, 0.9])
def test_effective_size_matches_the_closed_form_and_arviz(coefficient):
    draws = autoregression(coefficient)
    assert effective_size(draws) == pytest.approx(draws.size * (1 - coefficient) / (1 + coefficient), rel=0.1)
    assert effective_size(draws) == pytest.approx(array_stats.ess(draws, method="mean"), rel=0.02)


def test_split_r_hat_sees_a_drift_as_arviz_does():
    draws = autoregression(0.5) + np.linspace(0, 3, 200_000)
    assert split_r_hat(draws) == pytest.approx(array_stats.rhat(draws, method="split"))
    assert split_r_hat(draws) > 1.1
