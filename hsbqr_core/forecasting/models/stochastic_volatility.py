"""The joint and factor models: all quantiles at once, with a drifting trend and changing volatility.

`sampling/stochastic_volatility/model.py` has the equations. Only the centre's regressors differ.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.components import Components, components_of, standardised
from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.models.base import FittedModel
from hsbqr_core.forecasting.models.sampled import Sampled
from hsbqr_core.forecasting.results import Drivers, Fit, Forecast
from hsbqr_core.forecasting.work import Entry
from hsbqr_core.information.design import CLIP, Design
from hsbqr_core.information.settings import Settings
from hsbqr_core.sampling.diagnostics import convergence
from hsbqr_core.sampling.stochastic_volatility import StochasticVolatilityDraws, sample_stochastic_volatility
from hsbqr_core.sampling.stochastic_volatility.mixture import student_quantiles
from hsbqr_core.sampling.stochastic_volatility.model import FREEDOM
from hsbqr_core.sampling.stochastic_volatility.particles import ParticleFilter

_WIDTH_COMPONENTS = 3
_PREDICTORS_A_FACTOR = 3
_FIRST_FACTOR_SD = 0.2
_WATCHED = (0.05, 0.5, 0.95)
_GAUSS_NODES = 0.5 + np.array([-1, 1]) / np.sqrt(12)  # exact for a cubic
_MOST_SLOPE_DRAWS = 800


@dataclass(frozen=True, eq=False)
class StochasticVolatilityPosterior(FittedModel):
    components: Components
    draws: StochasticVolatilityDraws
    on_factors: bool

    def inputs(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
        """The regressors of the centre and of the width, and the quarters since the last training row."""
        scores = self.components.of(x)
        centre = scores[: self.draws.beta.shape[-1]] if self.on_factors else x
        return centre, scores[:_WIDTH_COMPONENTS], self._quarters_ahead

    @cached_property
    def _quarters_ahead(self) -> int:
        return int(self.design.sample.row(self.design.origin) - self.design.rows[-1])

    def under(self, x: np.ndarray, baseline: Distribution | None = None) -> Distribution:
        return Distribution(self.design.in_target_units(self.draws.quantiles(*self.inputs(x), LEVELS)))

    def mean_slopes(self, x: np.ndarray, level: float) -> np.ndarray:
        """The quantile's slopes, averaged along the line from 0 to `x`. Times `x`, they are its move."""
        sizes = np.abs(self.components.unclipped(x))
        total = np.zeros(len(x))
        # The line is cut where a component reaches its clip, and so stops responding.
        for start, end in pairwise([0, *np.sort(CLIP / sizes[sizes > CLIP]), 1]):
            for step in start + (end - start) * _GAUSS_NODES:
                _, centre, width = self.draws.slopes(*self.inputs(step * x), level)
                total += (end - start) / 2 * self._by_predictor(centre, width, step * sizes < CLIP)
        return total

    def slope_draws(self) -> list[np.ndarray]:
        """At the origin's predictors, since the width's response grows with the width."""
        x = self.design.x_at(self.design.origin)
        draws = self.draws
        low, middle = draws.quantile_draws(*self.inputs(x), [0.25, 0.5])
        scale = ((low - middle) / student_quantiles([0.25])).ravel()
        some = np.linspace(0, len(scale) - 1, min(len(scale), _MOST_SLOPE_DRAWS)).astype(int)
        beta, width = (
            values.reshape(len(scale), values.shape[-1])[some] for values in (draws.beta, draws.width)
        )
        is_free = np.abs(self.components.unclipped(x)) < CLIP
        return [
            self._by_predictor(beta, width * scale[some, None] * error / 2, is_free).T
            for error in student_quantiles(self.design.sample.settings.quantiles)
        ]

    def states(self) -> pd.DataFrame:
        design = self.design
        draws = self.draws
        conditions = self.components.of(design.x)[:, :_WIDTH_COMPONENTS] @ draws.width.mean(axis=(0, 1))
        log_variance = np.vstack([draws.log_variance_path, draws.log_variance_path[1] + conditions])
        spread = design.y_spread * np.sqrt(np.exp(log_variance) * FREEDOM / (FREEDOM - 2))
        names = ["trend_low", "trend", "trend_high", "volatility_low", "volatility", "volatility_high"]
        quarters = design.sample.quarters[design.rows] + design.sample.settings.horizon
        values = np.vstack([design.in_target_units(draws.trend_path), spread]).T
        return pd.DataFrame(values, quarters, [*names, "with_conditions"])

    def _by_predictor(self, centre: np.ndarray, width: np.ndarray, is_free: np.ndarray) -> np.ndarray:
        """Slopes in target units. Those in a component go to its series by their loadings."""

        def through_components(slopes: np.ndarray) -> np.ndarray:
            used = slice(slopes.shape[-1])
            return np.einsum("...j,kj->...k", slopes * is_free[used], self.components.loadings[:, used])

        through_centre = through_components(centre) if self.on_factors else centre
        return self.design.y_spread * (through_centre + through_components(width))


@dataclass(frozen=True)
class StochasticVolatility(Sampled):
    on_factors: bool  # or else on every predictor, under the horseshoe prior

    reads = ("horizon", "effort", "seed", "level")
    has_trend = True
    refits_when_due = True

    def draw(self, design: Design, settings: Settings, threads: int, with_paths: bool = True) -> Entry:
        components = components_of(design)
        x = standardised(design)
        scores = components.of(x)
        prior_sd = None
        if self.on_factors:
            strengths = components.eigenvalues[: max(1, x.shape[1] // _PREDICTORS_A_FACTOR)]
            x = scores[:, : len(strengths)]
            prior_sd = _FIRST_FACTOR_SD * np.sqrt(strengths / strengths[:1])
        data = (design.y, x, scores[:, :_WIDTH_COMPONENTS], design.rows - design.rows[0])
        draws = sample_stochastic_volatility(
            *data, prior_sd, settings.effort, self.stream(design, settings), threads, with_paths
        )
        return vars(draws) | vars(components)

    def draw_for_summary(self, design: Design, settings: Settings, threads: int) -> Entry:
        return self.draw(design, settings, threads, with_paths=False)

    def carried_on(
        self, anchor: Design, followers: Sequence[Design], settings: Settings, draws: Entry
    ) -> Iterator[Entry]:
        """The draws take in each outcome that has come to train since, on the anchor's components."""
        posterior = self.fitted_model(anchor, draws)
        particles = ParticleFilter(posterior.draws, self.stream(anchor, settings))
        last_row = anchor.rows[-1]
        for design in followers:
            is_new = design.rows > last_row
            rows = design.rows[is_new]
            for row, y, x in zip(rows, design.y[is_new], design.x_in(rows), strict=True):
                centre, width, _ = posterior.inputs(x)
                particles.take_in(y, centre, width, row - last_row)
                last_row = row
            yield draws | vars(particles.draws())

    def fitted_model(self, design: Design, draws: Entry) -> StochasticVolatilityPosterior:
        kept = StochasticVolatilityDraws(
            **{field.name: draws[field.name] for field in fields(StochasticVolatilityDraws)}
        )
        return StochasticVolatilityPosterior(
            design, Components(draws["loadings"], draws["eigenvalues"]), kept, self.on_factors
        )

    def summarise(self, design: Design, settings: Settings, draws: Entry) -> Entry:
        posterior = self.fitted_model(design, draws)
        x = design.x_at(design.origin)
        kept = posterior.draws
        inputs = posterior.inputs(x)
        sizes, r_hats = convergence(list(kept.quantile_draws(*inputs, _WATCHED)))
        return {
            "knots": posterior.under(x).knots,
            "effective_size": sizes,
            "r_hat": r_hats,
            "error": design.y_spread * kept.quantile_errors(*inputs, [settings.level]),
            "slopes": posterior.mean_slopes(x, settings.level).astype(np.float32),
            "trend": design.in_target_units(kept.trend.mean(keepdims=True)),
        }

    def read(self, summary: Entry, origin: pd.Period, settings: Settings) -> Forecast:
        distribution = Distribution(summary["knots"])
        fit = Fit(summary["effective_size"], summary["r_hat"], summary["error"].item())
        at_risk = float(distribution.quantile(settings.level))
        drivers = Drivers(at_risk, summary["slopes"].astype(float), summary["trend"].item())
        return Forecast(origin, distribution, None, fit, drivers)
