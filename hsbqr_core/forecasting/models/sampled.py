"""Models that are fitted to one origin's design by a sampler."""

from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from hsbqr_core.forecasting.models.base import FittedModel, ForecastRequest, Forecasts, Selectable
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.work import Entry, Run
from hsbqr_core.information.design import Design, build_design
from hsbqr_core.information.sample import Snapshot
from hsbqr_core.information.settings import Settings


class Sampled(Selectable):
    """It is given the settings that it `reads`, and no others."""

    @abstractmethod
    def draw(self, design: Design, settings: Settings, threads: int) -> Entry:
        """The posterior draws. `threads` must not change them."""

    def draw_for_summary(self, design: Design, settings: Settings, threads: int) -> Entry:
        """The same draws, which may lack what `summarise` does not read."""
        return self.draw(design, settings, threads)

    @abstractmethod
    def summarise(self, design: Design, settings: Settings, draws: Entry) -> Entry:
        """The little that a backtest keeps of `draws`."""

    @abstractmethod
    def read(self, summary: Entry, origin: pd.Period, settings: Settings) -> Forecast:
        """The forecast in a summary, in the target's units."""

    @abstractmethod
    def fitted_model(self, design: Design, draws: Entry) -> FittedModel:
        """What answers scenarios from the whole `draws`."""

    @staticmethod
    def stream(design: Design, settings: Settings) -> list[int]:
        """Each origin starts afresh on its own random stream, so no result depends on what else was run."""
        return [settings.seed, settings.horizon, design.origin.year, design.origin.quarter]

    def forecasts(self, request: ForecastRequest) -> Run[Forecasts]:
        return self._fits(request, False, partial(self.read, settings=request.sample.settings))

    def posterior(self, request: ForecastRequest) -> Run[FittedModel]:
        run = self._fits(
            request, True, lambda draws, at: self.fitted_model(build_design(request.sample, at), draws)
        )
        return run.then(lambda found: found[0])

    def _fits(
        self, request: ForecastRequest, whole: bool, read: Callable[[Entry, pd.Period], Any]
    ) -> Run[Any]:
        settings = request.sample.settings.replace(effort=request.effort).only(self.reads)
        return self._per_origin(request, (settings, whole), partial(self._fit, settings, whole), read)

    def _fit(
        self, settings: Settings, whole: bool, sample: Snapshot, origin: pd.Period, threads: int
    ) -> Entry:
        design = build_design(sample, origin)
        if whole:
            return self.draw(design, settings, threads)
        return self.summarise(design, settings, self.draw_for_summary(design, settings, threads))
