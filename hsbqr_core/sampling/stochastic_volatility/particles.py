"""A bootstrap particle filter, by which a fit of the joint or factor model takes in later outcomes."""

from dataclasses import replace

import numpy as np

from hsbqr_core.sampling.stochastic_volatility.draws import StochasticVolatilityDraws
from hsbqr_core.sampling.stochastic_volatility.model import FREEDOM, TREND_STEP_VARIANCE, volatility_step

_COPIES = 8  # of each draw


class ParticleFilter:
    """Each particle has the coefficients of one of the fit's draws, and a trend and volatility of its own."""

    def __init__(self, fit: StochasticVolatilityDraws, seed: list[int]) -> None:
        self._fit = fit
        # The second key keeps this stream apart from the samplers' on the same seed.
        self._rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=[0, 3]))
        self._draw = np.repeat(np.arange(fit.trend.size), _COPIES)
        self._trend = fit.trend.ravel()[self._draw]
        self._volatility = fit.volatility.ravel()[self._draw]

    def take_in(self, y: float, x: np.ndarray, f: np.ndarray, ahead: int) -> None:
        """Step the states on to a row `ahead` quarters after the last, and resample by its density."""
        fit, count = self._fit, len(self._draw)
        left, added_variance = volatility_step(ahead)
        trend = self._trend + np.sqrt(TREND_STEP_VARIANCE * ahead) * self._rng.standard_normal(count)
        volatility = left * self._volatility + np.sqrt(added_variance) * self._rng.standard_normal(count)

        # Not matmul: BLAS may add in an order that depends on the number of cores.
        explained = np.einsum("cdk,k->cd", fit.beta, x.astype(np.float32)).ravel()
        conditions = (fit.base + np.einsum("cdm,m->cd", fit.width, f)).ravel()
        error = y - trend - explained[self._draw]
        log_variance = conditions[self._draw] + volatility
        surprise = np.log1p(error**2 * np.exp(-log_variance) / FREEDOM)
        log_density = -(log_variance + (FREEDOM + 1) * surprise) / 2

        kept = self._systematic_sample(np.exp(log_density - log_density.max()))
        self._draw, self._trend, self._volatility = self._draw[kept], trend[kept], volatility[kept]

    def draws(self) -> StochasticVolatilityDraws:
        """As many as the fit had. They keep the chains' order, so repeats lower their effective size."""
        fit, thinned = self._fit, slice(_COPIES // 2, None, _COPIES)
        chain, draw = np.unravel_index(self._draw[thinned].reshape(fit.trend.shape), fit.trend.shape)
        return replace(
            fit,
            beta=fit.beta[chain, draw],
            width=fit.width[chain, draw],
            base=fit.base[chain, draw],
            trend=self._trend[thinned].reshape(fit.trend.shape),
            volatility=self._volatility[thinned].reshape(fit.trend.shape),
        )

    def _systematic_sample(self, weights: np.ndarray) -> np.ndarray:
        """The particles that evenly spaced points with one random offset fall on."""
        reached = np.cumsum(weights)
        points = (self._rng.random() + np.arange(len(weights))) * reached[-1] / len(weights)
        return np.searchsorted(reached[:-1], points)
