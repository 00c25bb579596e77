"""Posterior draws of the joint or factor model, and the forecast that they imply."""

from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from hsbqr_core.sampling.diagnostics import convergence
from hsbqr_core.sampling.stochastic_volatility.mixture import StudentMixture, student_quantiles
from hsbqr_core.sampling.stochastic_volatility.model import TREND_STEP_VARIANCE, volatility_step


@dataclass(frozen=True, eq=False)
class StochasticVolatilityDraws:
    """The first five have leading axes (chains, draws). The states are those of the last training row.

    A forecast is for the predictors `x0` and components `f0` of a row `ahead` calendar quarters after that.
    """

    beta: np.ndarray
    width: np.ndarray  # d
    trend: np.ndarray  # a
    base: np.ndarray  # c
    volatility: np.ndarray  # h
    # (3, rows): the 5%, 50% and 95% quantiles of a normal with each row's posterior mean and variance.
    trend_path: np.ndarray
    log_variance_path: np.ndarray  # of c + h

    def quantiles(self, x0: np.ndarray, f0: np.ndarray, ahead: int, levels: ArrayLike) -> np.ndarray:
        """Of the predictive mixture, at levels from 1e-7 to 1 - 1e-7."""
        return self._mixture(x0, f0, ahead).quantiles(levels)

    def quantile_errors(self, x0: np.ndarray, f0: np.ndarray, ahead: int, levels: ArrayLike) -> np.ndarray:
        """The Monte Carlo standard errors of `quantiles`: those of the CDF there, over the density."""
        mixture = self._mixture(x0, f0, ahead)
        cdf, density = mixture.components_at(np.array([*map(mixture.quantile, np.ravel(levels))]))
        by_draw = cdf.mean(axis=1)
        sizes = convergence(list(by_draw))[0]
        return by_draw.std(axis=(1, 2)) / np.sqrt(sizes) / density.mean(axis=(1, 2, 3))

    def quantile_draws(self, x0: np.ndarray, f0: np.ndarray, ahead: int, levels: ArrayLike) -> np.ndarray:
        """Each draw's own quantiles if the states take no further shocks, as (levels, chains, draws)."""
        centre, log_variance = self._expected(x0, f0, ahead)
        return centre + np.multiply.outer(student_quantiles(levels), np.exp(log_variance / 2))

    def slopes(
        self, x0: np.ndarray, f0: np.ndarray, ahead: int, level: float
    ) -> tuple[float, np.ndarray, np.ndarray]:
        """A quantile, and its gradients in `x0` and `f0`. Each draw counts by its density there."""
        mixture = self._mixture(x0, f0, ahead)
        quantile = mixture.quantile(level)
        density = mixture.components_at(np.array(quantile))[1]
        share = density / density.sum()
        through_width = (share * (quantile - mixture.centres) / 2).sum(axis=0)
        return (
            quantile,
            np.einsum("cd,cdk->k", share.sum(axis=0), self.beta),
            np.einsum("cd,cdm->m", through_width, self.width),
        )

    def _expected(self, x0: np.ndarray, f0: np.ndarray, ahead: int) -> tuple[np.ndarray, np.ndarray]:
        # Not matmul: BLAS may add in an order that depends on the number of cores.
        centre = self.trend + np.einsum("cdk,k->cd", self.beta, np.asarray(x0, np.float32))
        moved = np.einsum("cdm,m->cd", self.width, f0)
        return centre, self.base + volatility_step(ahead)[0] * self.volatility + moved

    def _mixture(self, x0: np.ndarray, f0: np.ndarray, ahead: int) -> StudentMixture:
        centre, log_variance = self._expected(x0, f0, ahead)
        to_trend, to_volatility = _future_shocks(centre.size).reshape(2, 2, *centre.shape)
        return StudentMixture(
            centre + np.sqrt(TREND_STEP_VARIANCE * ahead) * to_trend,
            np.exp((log_variance + np.sqrt(volatility_step(ahead)[1]) * to_volatility) / 2),
        )


@cache
def _future_shocks(draws: int) -> np.ndarray:
    """Standard normal points, as (state, sign, draw): each draw takes one pair of shocks and its opposite.

    Each state's are evenly spread quantiles, in an order that spreads any run of draws over the plane.
    """
    points = np.array([NormalDist().inv_cdf((place + 0.5) / draws) for place in range(draws)])
    points /= points.std()
    order = np.argsort(np.argsort(np.outer(np.sqrt([2, 3]), np.arange(draws)) % 1))
    return np.stack([points[order], -points[order]], axis=1)
