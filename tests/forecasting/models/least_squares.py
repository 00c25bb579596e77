"""A small model, written as a contributor would. `test_new_model.py` adds it to a copy of the package."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.models.base import FittedModel
from hsbqr_core.forecasting.models.sampled import Sampled
from hsbqr_core.forecasting.results import Drivers, Fit, Forecast


@dataclass(frozen=True)
class Line(FittedModel):
    slopes: np.ndarray

    def under(self, x, baseline):
        return baseline.shifted(self.slopes @ (x - self.design.x_at(self.design.origin)))

    def slope_draws(self):
        return [self.slopes[:, None] for _ in self.design.sample.settings.quantiles]


class LeastSquares(Sampled):
    def draw(self, design, settings, threads):
        slopes = np.linalg.lstsq(design.x, design.y)[0]
        standard = design.x_at(design.origin) @ slopes + np.std(design.y - design.x @ slopes) * ndtri(LEVELS)
        return {"slopes": design.y_spread * slopes, "knots": design.in_target_units(standard)}

    def summarise(self, design, settings, draws):
        return draws

    def read(self, summary, origin, settings):
        distribution, exact = Distribution(summary["knots"]), Fit(np.array([1e6]), np.ones(1), 0.0)
        drivers = Drivers(float(distribution.quantile(settings.level)), summary["slopes"], 0.0)
        return Forecast(origin, distribution, fit=exact, drivers=drivers)

    def fitted_model(self, design, draws):
        return Line(design, draws["slopes"])
