"""An outlook under a house view, a scenario or both. It reads the model's own fits, and makes no others."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import pandas as pd

from hsbqr_core.analysis.house_view import Centring, HouseView, centre_on, steps_ahead
from hsbqr_core.analysis.scenario import Scenario, ScenarioResult, centred, play_forecast, play_paths
from hsbqr_core.analysis.standing import Rank
from hsbqr_core.analysis.year_ahead import YEAR, YearAhead, year_ahead, year_ahead_length
from hsbqr_core.forecasting.results import Forecast, Paths
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.outlook import Outlook, OutlookRuns, outlook_runs
from hsbqr_core.runs.plans import paths_run, posteriors_run
from hsbqr_core.sources.benchmark_data import BenchmarkData

_NOTHING: Run[Any] = Run("", (), lambda entries: None)


@dataclass(frozen=True, eq=False)
class ConditionalRuns(OutlookRuns):
    house_view: HouseView | None
    scenario: Scenario | None

    @property
    def model_runs(self) -> OutlookRuns:
        """The same runs without the house view and the scenario."""
        return outlook_runs(self.sample, self.data, self.uses_backtest, self.origin)

    @cached_property
    def centring(self) -> Run[Centring] | None:
        if (view := self.house_view) is None:
            return None
        length = max(steps_ahead(view, self.sample, self.origin), self.sample.settings.horizon)
        run = self._model_paths(length).then(lambda paths: centre_on(view, self.sample, paths))
        return run.remembered((view, self.sample, self.origin, self.uses_backtest))

    @cached_property
    def outcome(self) -> Run[ScenarioResult] | None:
        """The scenario beside its baseline. A house view takes the place of the scenario's own centre."""
        if self.scenario is None:
            return None
        scenario = replace(self.scenario, centre=None) if self.house_view else self.scenario

        def play(baseline: Forecast, posteriors: list, centring: Centring | None) -> ScenarioResult:
            result = play_forecast(scenario, self.sample, baseline, posteriors, self.data)
            return result.shifted(centring.outcome_shift(baseline, self.sample)) if centring else result

        runs = self.model_runs.latest, posteriors_run(self.sample, self.origin), self.centring
        return _together(*runs).then(lambda results: play(*results))

    @cached_property
    def latest(self) -> Run[Forecast]:
        def move(baseline: Forecast, condition: ScenarioResult | Centring, paths: Paths | None) -> Forecast:
            if isinstance(condition, ScenarioResult):
                return replace(baseline, distribution=condition.scenario, paths=paths)
            shift = condition.outcome_shift(baseline, self.sample)
            return replace(baseline, distribution=baseline.distribution.shifted(shift), paths=paths)

        paths = self.paths_of(self.sample.settings.horizon) if self.sample.uses_paths else None
        return _together(self.model_runs.latest, self.outcome or self.centring, paths).then(
            lambda results: move(*results)
        )

    @cached_property
    def previous(self) -> None:
        """The model's figure of a quarter ago was under no such condition, so it gives no change."""

    @cached_property
    def paths(self) -> Run[Paths]:
        return self.paths_of(self.reach)

    @cached_property
    def year_ahead(self) -> Run[YearAhead] | None:
        def read(paths: Paths, centring: Centring | None) -> YearAhead:
            ahead = year_ahead(self.sample, paths)
            return centring.with_years_met(ahead) if centring else ahead

        if self.reach < YEAR:
            return None
        paths = self.paths_of(year_ahead_length(self.sample, self.origin))
        return _together(paths, self.centring).then(lambda results: read(*results))

    def paths_of(self, length: int) -> Run[Paths]:
        """The next `length` quarters."""
        scenario = self.scenario

        def move(
            unmoved: Paths, posteriors: list, centring: Centring | None, outcome: ScenarioResult | None
        ) -> Paths:
            paths = play_paths(scenario, unmoved, posteriors) if scenario else unmoved
            if centring:
                return centring.moved(paths, unmoved)
            return centred(paths, outcome, self.sample) if outcome else paths

        posteriors = posteriors_run(self.sample, self.origin, length) if scenario else None
        outcome = self.outcome if scenario and scenario.centre is not None else None
        return _together(self._model_paths(length), posteriors, self.centring, outcome).then(
            lambda results: move(*results)
        )

    def _model_paths(self, length: int) -> Run[Paths]:
        return paths_run(self.sample, self.data, self.origin, length, self.uses_backtest)


@dataclass(frozen=True, eq=False)
class ConditionalOutlook(Outlook):
    """`latest`, `paths` and `year_ahead` follow the conditions. The rank, news and record are the model's."""

    house_view: HouseView | None = None
    scenario: Scenario | None = None

    @cached_property
    def model(self) -> Outlook:
        return Outlook(self.sample, self.data, self.get, self.chosen_origin)

    @cached_property
    def runs(self) -> ConditionalRuns:
        return self._under_conditions(self.model.runs)

    @cached_property
    def first_runs(self) -> ConditionalRuns:
        return self._under_conditions(self.model.first_runs)

    @cached_property
    def rank(self) -> Rank | None:
        return self.model.rank

    @property
    def centring(self) -> Centring | None:
        return self.result(self.runs.centring) or self.result(self.first_runs.centring)

    @property
    def outcome(self) -> ScenarioResult | None:
        return self.result(self.runs.outcome) or self.result(self.first_runs.outcome)

    def _under_conditions(self, runs: OutlookRuns) -> ConditionalRuns:
        return conditional_runs(
            runs.sample, runs.data, runs.origin, runs.uses_backtest, self.house_view, self.scenario
        )


@lru_cache(maxsize=32)
def conditional_runs(
    sample: Sample,
    data: BenchmarkData,
    origin: pd.Period,
    uses_backtest: bool,
    house_view: HouseView | None,
    scenario: Scenario | None = None,
) -> ConditionalRuns:
    """The same object for the same arguments."""
    return ConditionalRuns(sample, data, origin, uses_backtest, house_view, scenario)


def _together(first: Run, *others: Run | None) -> Run[list]:
    return joined([first, *(run or _NOTHING for run in others)], first.label)
