"""What the topics are written from: the data, the user's own inputs, and the results that are ready."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from hsbqr_core.analysis.house_view import Centring, HouseView
from hsbqr_core.analysis.ready_scenarios import NamedScenario
from hsbqr_core.analysis.scenario import Scenario
from hsbqr_core.analysis.stress import StressPath
from hsbqr_core.analysis.year_ahead import YEAR, YEARLY, fan_kinds
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.kept.comparison import Comparison, Pair, comparison_run
from hsbqr_core.kept.matching import same_outcome
from hsbqr_core.kept.outlook import Kept
from hsbqr_core.runs.conditional import ConditionalOutlook
from hsbqr_core.runs.outlook import Get, Outlook, as_one_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.panel import Panel
from hsbqr_core.wording.fans import headline_fan


@dataclass(frozen=True, eq=False)
class Briefing:
    sample: Sample
    data: BenchmarkData
    get: Get
    origin: pd.Period | None = None  # by default the latest
    kept: Kept | None = None  # to compare with, in place of a quarter ago
    house_view: HouseView | None = None
    scenario: NamedScenario | None = None
    leads_with_scenario: bool = False  # or else it is only set beside the outlook
    stress: tuple[StressPath, ...] = ()
    economies: Mapping[str, Panel] = field(default_factory=dict)  # to set side by side
    with_monitor: bool = False
    is_horizon_chosen: bool = False  # or else the default, which the year ahead comes before
    is_full: bool = False  # slides and a web page then have the whole appendix
    is_report: bool = False  # a report on stress paths has a record at every horizon
    flags: Mapping[str, object] = field(default_factory=dict)  # a command's, that give these inputs again

    def __post_init__(self) -> None:
        if self.house_view is None and self.scenario:
            object.__setattr__(self, "house_view", self.scenario.scenario.house_view)

    @cached_property
    def model(self) -> Outlook:
        """The model's own results, which the record and the drivers are about."""
        return Outlook(self.sample, self.data, self.get, self.origin)

    @cached_property
    def outlook(self) -> Outlook:
        """What is reported: the model's own results, or those under the house view or the scenario."""
        return (self.leads_with_scenario and self.under_scenario) or self._around_view or self.model

    @cached_property
    def year(self) -> "Briefing | None":
        """The briefing on the next four quarters, where that comes first. It reads the fan's own fits."""
        if self.is_horizon_chosen or self.sample.settings.horizon > 1 or self.model.runs.reach < YEAR:
            return None
        try:
            sample = self.sample.year_ahead()
        except InputError:  # the data are too short
            return None
        if self.model.origin not in sample.origins:
            return None
        return replace(self, sample=sample, origin=self.model.origin, kept=None)

    @property
    def lead(self) -> "Briefing":
        """What the findings are about: the year if it comes first, and is in the target's own units.

        Growth that the data give on the quarter is not, since the year's figure compounds it.
        """
        year = self.year
        is_in_own_units = year and (headline_fan(year.sample) or YEARLY not in fan_kinds(year.sample))
        return year if year and is_in_own_units else self

    @cached_property
    def under_scenario(self) -> ConditionalOutlook | None:
        """The outlook with the scenario played, around the house view if there is one."""
        return self._under(self.scenario.scenario) if self.scenario else None

    @cached_property
    def baseline(self) -> Outlook:
        """What the scenario is set against. Without a house view, it may have a centre of its own."""
        centre = self.scenario.scenario.centre if self.scenario else None
        return self._around_view or (self.model if centre is None else self._under(Scenario(centre=centre)))

    @property
    def centring(self) -> Centring | None:
        """How the house view moves the model's paths. None without one, and until they are ready."""
        return self._around_view.centring if self._around_view else None

    @cached_property
    def _around_view(self) -> ConditionalOutlook | None:
        return self._under(None) if self.house_view else None

    def _under(self, scenario: Scenario | None) -> ConditionalOutlook:
        return ConditionalOutlook(self.sample, self.data, self.get, self.origin, self.house_view, scenario)

    @property
    def comparing(self) -> Run[Comparison] | None:
        """The run that compares with the kept outlook. It raises if the two cannot be compared."""
        if self.kept and self.scenario and self.leads_with_scenario:
            raise InputError(
                "A scenario is not compared with a kept outlook. Leave out the scenario (--scenario) or the "
                "comparison (--since)."
            )
        return (
            comparison_run(self.kept, self.sample, self.model.origin, self.house_view) if self.kept else None
        )

    @cached_property
    def comparison(self) -> Comparison | None:
        """The move since the kept outlook. None without one, and until the fits that split it are ready."""
        return self.model.result(self.comparing)

    @cached_property
    def pair(self) -> Pair | None:
        """The kept forecast beside today's. It is ready as soon as today's is."""
        if self.kept is None or (latest := self.outlook.latest) is None:
            return None
        then = same_outcome(self.kept, self.sample, latest.origin)
        return self.comparison or Pair(self.kept, then, self.sample, latest)


def when_ready(briefing: Briefing, runs: Iterable[Run | None], label: str) -> Run[Briefing]:
    """`runs` as one. Its result is the briefing in which they, and no others, are ready."""
    return as_one_run(
        label, lambda get: [get(run) for run in runs if run], lambda get: replace(briefing, get=get)
    )
