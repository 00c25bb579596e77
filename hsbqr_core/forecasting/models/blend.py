"""The blend: at each level, the mean of its members' quantiles. Nothing is learned, and nothing corrected."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models.base import FittedModel, ForecastRequest, Forecasts, Selectable
from hsbqr_core.forecasting.results import Drivers, Fit, Forecast
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.information.settings import Settings


@dataclass(frozen=True)
class Blend(Selectable):
    members: tuple[Selectable, ...]

    has_trend = True
    refits_when_due = True

    def forecasts(self, request: ForecastRequest) -> Run[Forecasts]:
        runs = [member.forecasts(request) for member in self.members]
        # Anchor by anchor, so that the members share its design and a page can draw it at once.
        tasks = tuple(chain.from_iterable(zip(*(run.tasks for run in runs), strict=True)))
        blended = joined(runs).then(lambda by_member: self._blended(by_member, request.sample.settings.level))
        return Run("", tasks, blended.assemble)

    def posterior(self, request: ForecastRequest) -> Run[FittedModel]:
        members = joined([member.posterior(request) for member in self.members])
        return members.then(lambda posteriors: _BlendFit(posteriors[0].design, posteriors))

    def has_coarse_grid(self, settings: Settings) -> bool:
        """Its other members reach past the ends of any grid."""
        return any(member.has_coarse_grid(settings.replace(level=0.5)) for member in self.members)

    def _blended(self, by_member: Sequence[Forecasts], level: float) -> Forecasts:
        by_origin = [{forecast.origin: forecast for forecast in forecasts} for forecasts in by_member]
        ready = [origin for origin in by_origin[0] if all(origin in member for member in by_origin)]
        return tuple(self._mean([member[origin] for member in by_origin], level) for origin in ready)

    def _mean(self, parts: Sequence[Forecast], level: float) -> Forecast:
        members = {member.key: part.distribution for member, part in zip(self.members, parts, strict=True)}
        distribution = _mean_of([*members.values()])
        accounts = [part.drivers for part in parts if part.drivers]
        drivers = Drivers(
            float(distribution.quantile(level)),
            np.mean([account.slopes for account in accounts], axis=0),
            sum(account.centre for account in accounts) / len(accounts),
        )
        fit = Fit.of_sum([part.fit for part in parts if part.fit], np.full(len(parts), 1 / len(parts)))
        return replace(
            parts[0], distribution=distribution, fitted=None, fit=fit, drivers=drivers, members=members
        )


@dataclass(frozen=True, eq=False)
class _BlendFit(FittedModel):
    members: Sequence[FittedModel]

    def under(self, x: np.ndarray, baseline: Distribution) -> Distribution:
        return _mean_of([member.under(x, baseline) for member in self.members])

    def slope_draws(self) -> list[np.ndarray]:
        by_level = zip(*(member.slope_draws() for member in self.members), strict=True)
        return [
            np.mean([member[:, : min(d.shape[1] for d in draws)] for member in draws], axis=0)
            for draws in by_level
        ]

    def states(self) -> pd.DataFrame:
        by_member = [states for member in self.members if (states := member.states()) is not None]
        return pd.concat(by_member).groupby(level=0).mean()


def _mean_of(distributions: Sequence[Distribution]) -> Distribution:
    return Distribution(np.mean([distribution.knots for distribution in distributions], axis=0))
