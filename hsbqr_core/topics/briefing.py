"""What the topics are written from: the data, the user's own inputs, and the results that are ready."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from hsbqr_core.analysis.house_view import HouseView
from hsbqr_core.analysis.ready_scenarios import NamedScenario
from hsbqr_core.analysis.stress import StressPath
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.kept.comparison import Comparison, Pair, comparison_run
from hsbqr_core.kept.matching import same_outcome
from hsbqr_core.kept.outlook import Kept
from hsbqr_core.runs.outlook import Get, Outlook
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.panel import Panel


@dataclass(frozen=True, eq=False)
class Briefing:
    sample: Sample
    data: BenchmarkData
    get: Get
    origin: pd.Period | None = None  # by default the latest
    kept: Kept | None = None  # to compare with, in place of a quarter ago
    house_view: HouseView | None = None
    scenario: NamedScenario | None = None
    stress: tuple[StressPath, ...] = ()
    economies: Mapping[str, Panel] = field(default_factory=dict)  # to set side by side
    with_monitor: bool = False

    @cached_property
    def model(self) -> Outlook:
        """The model's own results, which the record and the drivers are about."""
        return Outlook(self.sample, self.data, self.get, self.origin)

    @cached_property
    def outlook(self) -> Outlook:
        """What is reported."""
        return self.model

    @property
    def comparing(self) -> Run[Comparison] | None:
        """Raises if the kept outlook cannot be compared with this one."""
        return comparison_run(self.kept, self.sample, self.model.origin) if self.kept else None

    @cached_property
    def comparison(self) -> Comparison | None:
        """None without a kept outlook, and until the fits that split the move are ready."""
        return self.model.result(self.comparing)

    @cached_property
    def pair(self) -> Pair | None:
        """The kept forecast beside today's. It is ready as soon as today's is."""
        if self.kept is None or (latest := self.outlook.latest) is None:
            return None
        then = same_outcome(self.kept, self.sample, latest.origin)
        return self.comparison or Pair(self.kept, then, self.sample, latest)
