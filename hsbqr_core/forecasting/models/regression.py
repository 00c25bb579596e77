"""The paper's model: a Bayesian quantile regression at each level. Its key names the prior."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.components import standardised
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models.base import FittedModel
from hsbqr_core.forecasting.models.sampled import Sampled
from hsbqr_core.forecasting.recipes import apply_recipe, paper_error, pooled_error
from hsbqr_core.forecasting.results import Drivers, Fit, Forecast
from hsbqr_core.forecasting.smoothing import kernel_smooth
from hsbqr_core.forecasting.work import Entry
from hsbqr_core.information.design import Design
from hsbqr_core.information.settings import Settings
from hsbqr_core.sampling.diagnostics import convergence
from hsbqr_core.sampling.posterior import Draws, sample_posterior
from hsbqr_core.sampling.schedule import EFFORTS

_ERROR_LEVELS = np.array([0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99])
_WIDEST_GAP = 0.101
_MOST_NUMBERS = 12_000_000  # kept coefficient draws; past this, very wide data are thinned harder


@dataclass(frozen=True, eq=False)
class RegressionPosterior(FittedModel):
    draws: Draws

    def fitted_by_level(self, x: np.ndarray) -> list[np.ndarray]:
        """Draws of each fitted quantile at the standardised predictors `x`, in the target's units."""
        return self.draws.by_level(self.design.in_target_units(self.draws.fitted(x)))

    def under(self, x: np.ndarray, baseline: Distribution) -> Distribution:
        settings = self.design.sample.settings
        return apply_recipe(settings.recipe, self.fitted_by_level(x), settings.quantiles)

    def slope_draws(self) -> list[np.ndarray]:
        by_level = self.draws.by_level(self.draws.coefficients)
        return [self.design.y_spread * np.concatenate(chains)[:, 1:].T for chains in by_level]


class Regression(Sampled):
    reads = ("horizon", "quantiles", "effort", "seed", "sampler")

    def draw(self, design: Design, settings: Settings, threads: int) -> Entry:
        schedule = EFFORTS[settings.effort]
        levels = np.array(settings.quantiles)
        while len(levels) * schedule.chains_per_level * schedule.kept * len(design.used) > _MOST_NUMBERS:
            if schedule.kept % 4 or schedule.kept < 32:
                break
            schedule = replace(schedule, thin=2 * schedule.thin, kept=schedule.kept // 2)
        x = standardised(design)
        seed = self.stream(design, settings)
        return vars(
            sample_posterior(design.y, x, levels, self.key, schedule, seed, settings.sampler, threads)
        )

    def draw_for_summary(self, design: Design, settings: Settings, threads: int) -> Entry:
        """With the posterior means, which every origin that carries this fit on then shares."""
        draws = self.draw(design, settings, threads)
        means = design.y_spread * Draws(**draws).mean_coefficients()
        return draws | {"intercepts": design.y_mean + means[:, 0], "slopes": means[:, 1:].astype(np.float32)}

    def fitted_model(self, design: Design, draws: Entry) -> RegressionPosterior:
        return RegressionPosterior(design, Draws(draws["coefficients"], draws["level_of_chain"]))

    def summarise(self, design: Design, settings: Settings, draws: Entry) -> Entry:
        """It covers both recipes and every level, so switching between them costs nothing."""
        levels = settings.quantiles
        by_level = self.fitted_model(design, draws).fitted_by_level(design.x_at(design.origin))
        sizes, r_hats = convergence(by_level)
        pooled = apply_recipe("pooled", by_level, levels)
        fitted = np.array([chains.mean() for chains in by_level])
        summary = {
            "intercepts": draws["intercepts"],
            "fitted": fitted,
            "coefficients": draws["slopes"],
            "effective_size": sizes,
            "r_hat": r_hats,
            "pooled": pooled.knots,
            "pooled_error": pooled_error(pooled, by_level, levels, _ERROR_LEVELS),
        }
        if len(levels) > 1:
            paper = kernel_smooth(fitted)
            variances = np.array([chains.var() for chains in by_level]) / sizes
            summary |= {
                "paper": paper.knots,
                "paper_error": paper_error(paper, fitted, variances, _ERROR_LEVELS),
            }
        return summary

    def read(self, summary: Entry, origin: pd.Period, settings: Settings) -> Forecast:
        error = float(np.interp(settings.level, _ERROR_LEVELS, summary[f"{settings.recipe}_error"]))
        fit = Fit(summary["effective_size"], summary["r_hat"], error)
        fitted = summary["fitted"]
        weights = _weights(settings.quantiles, settings.level)
        centre = float(_weights(settings.quantiles, 0.5) @ summary["intercepts"])
        drivers = Drivers(float(weights @ fitted), weights @ summary["coefficients"], centre)
        return Forecast(origin, Distribution(summary[settings.recipe]), fitted, fit, drivers)

    def has_coarse_grid(self, settings: Settings) -> bool:
        levels = settings.quantiles
        return np.diff([0, *levels, 1]).max() > _WIDEST_GAP or not levels[0] <= settings.level <= levels[-1]


@lru_cache(maxsize=16)
def _weights(levels: tuple[float, ...], level: float) -> np.ndarray:
    """They interpolate the grid's regressions to `level`."""
    return np.array([np.interp(level, levels, unit) for unit in np.eye(len(levels))])
