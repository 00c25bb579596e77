"""Models that are fitted to one origin's design by a sampler."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from hsbqr_core.forecasting.models.base import FittedModel, ForecastRequest, Forecasts, Origins, Selectable
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.work import Entry, Run
from hsbqr_core.information.design import Design, build_design
from hsbqr_core.information.refitting import anchors_with_followers
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sampling.threads import in_turn


class Sampled(Selectable):
    """It is given the settings that it `reads`, and no others."""

    @abstractmethod
    def draw(self, design: Design, settings: Settings, threads: int) -> Entry:
        """The posterior draws. `threads` must not change them."""

    def draw_for_summary(self, design: Design, settings: Settings, threads: int) -> Entry:
        """The same draws as `summarise` reads them, which may be less or more than `draw` gives."""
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
        """Each fit starts afresh on its own random stream, so no result depends on what else was run."""
        return [settings.seed, settings.horizon, design.origin.year, design.origin.quarter]

    def carried_on(
        self, anchor: Design, followers: Sequence[Design], settings: Settings, draws: Entry
    ) -> Iterable[Entry]:
        """The anchor's `draws` as each follower forecasts from them. By default they stay as they are."""
        return [draws] * len(followers)

    def forecasts(self, request: ForecastRequest) -> Run[Forecasts]:
        def read(summary: Entry, origin: pd.Period, anchor: pd.Period) -> Forecast:
            forecast = self.read(summary, origin, request.sample.settings)
            return forecast if origin == anchor else replace(forecast, carried_from=anchor)

        settings = self._settings_of(request)
        groups = anchors_with_followers(request.sample) if request.carries_fits else ()
        return self._in_tasks(
            request, groups, (settings, "summary"), partial(self._summaries, settings), read
        )

    def posterior(self, request: ForecastRequest) -> Run[FittedModel]:
        def read(draws: Entry, origin: pd.Period, anchor: pd.Period) -> FittedModel:
            return self.fitted_model(build_design(request.sample, origin), draws)

        settings = self._settings_of(request)
        run = self._in_tasks(request, (), (settings, "whole"), partial(self._whole_draws, settings), read)
        return run.then(lambda posteriors: posteriors[0])

    def _settings_of(self, request: ForecastRequest) -> Settings:
        return request.sample.settings.replace(effort=request.effort).only(self.reads)

    def _whole_draws(self, settings: Settings, sample: Sample, origins: Origins, threads: int) -> list[Entry]:
        return [self.draw(build_design(sample, origin), settings, threads) for origin in origins]

    def _summaries(self, settings: Settings, sample: Sample, origins: Origins, threads: int) -> list[Entry]:
        """The first origin is fitted, and the others carry that fit on."""
        anchor = build_design(sample, origins[0])
        draws = self.draw_for_summary(anchor, settings, threads)
        followers = [anchor.carried_to(sample.view(origin), origin) for origin in origins[1:]]
        with in_turn(len(origins)):
            summaries = [self.summarise(anchor, settings, draws)]
            if followers:
                carried = zip(followers, self.carried_on(anchor, followers, settings, draws), strict=True)
                summaries += [self.summarise(follower, settings, later) for follower, later in carried]
        return summaries
