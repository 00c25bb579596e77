import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy.signal import lfilter

from hsbqr_core.sampling.diagnostics import convergence, effective_size


def autoregression(coefficient):
    return lfilter([1], [1, -coefficient], np.random.default_rng(0).standard_normal((4, 200_000)))


@pytest.mark.parametrize("coefficient", [-0.3, 0, 0.9])
def test_effective_size_matches_the_closed_form_and_arviz(coefficient):
    draws = autoregression(coefficient)
    assert effective_size(draws) == pytest.approx(draws.size * (1 - coefficient) / (1 + coefficient), rel=0.1)
    assert effective_size(draws) == pytest.approx(array_stats.ess(draws, method="mean"), rel=0.02)


def test_split_r_hat_sees_a_drift_as_arviz_does():
    draws = autoregression(0.5) + np.linspace(0, 3, 200_000)
    assert convergence([draws])[1][0] == pytest.approx(array_stats.rhat(draws, method="split"))
    assert convergence([draws])[1][0] > 1.1


def test_sets_of_unequal_size_do_not_affect_each_other():
    sets = [autoregression(0.9)[:1, :999], 50 + autoregression(0.2)[:, :999], autoregression(0.7)[:2, :999]]
    sizes, r_hats = convergence(sets)
    np.testing.assert_allclose(sizes, [effective_size(chains) for chains in sets])
    np.testing.assert_allclose(r_hats[1:], [array_stats.rhat(chains, method="split") for chains in sets[1:]])
