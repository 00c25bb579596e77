"""What a briefing says, whatever its format."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from hsbqr_core.analysis import drivers
from hsbqr_core.analysis.ready_scenarios import NamedScenario
from hsbqr_core.analysis.scenario import ScenarioResult, play_forecast
from hsbqr_core.analysis.scenario_file import dump_scenario
from hsbqr_core.briefing.provenance import Provenance, provenance
from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.summary import summarise
from hsbqr_core.forecasting.models.base import FittedModel
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.kept.compared import Compared, outlook_since
from hsbqr_core.kept.comparison import Comparison
from hsbqr_core.kept.outlook import Kept
from hsbqr_core.runs.monitor import monitored_samples, outlooks_of
from hsbqr_core.runs.outlook import Get, Outlook, as_one_run, ask_for
from hsbqr_core.runs.plans import posteriors_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.wording.drivers import ASSOCIATIONS, Explained, explain_quarter, glossary
from hsbqr_core.wording.headline import Tile, headline, risk_name
from hsbqr_core.wording.members import members_sentence
from hsbqr_core.wording.monitor import monitor_answer
from hsbqr_core.wording.notes import source_line
from hsbqr_core.wording.outlook import (
    context,
    news_summary,
    outlook_notes,
    outlook_tiles,
    outlook_warnings,
    record_of,
    versus,
    year_ahead_tables,
)
from hsbqr_core.wording.scenario import caveats
from hsbqr_core.wording.score_tables import Table, score_tables
from hsbqr_core.wording.track_record import TrackRecord


@dataclass(frozen=True, eq=False)
class Briefing:
    """Its text is plain and may hold a user's words, so each writer escapes it."""

    outlook: Outlook
    sample: Sample
    latest: Forecast
    previous: Forecast | None
    backtest: Backtest
    record: TrackRecord
    monitor: list[Outlook]  # empty unless asked for
    provenance: Provenance
    posteriors: list[FittedModel]  # empty unless the trend or a scenario needs them
    scenario: NamedScenario | None = None

    @property
    def since(self) -> Comparison | None:
        """With a kept outlook, if one was chosen."""
        return self.outlook.comparison if isinstance(self.outlook, Compared) else None

    @property
    def title(self) -> str:
        return f"{risk_name(self.sample)} briefing"

    @property
    def source(self) -> str:
        return source_line(self.sample)

    @property
    def headline(self) -> str:
        return headline(self.sample, self.latest.origin, self.latest.distribution)

    @property
    def context(self) -> str:
        return context(self.outlook)

    @property
    def monitor_answer(self) -> str:
        return monitor_answer(self.monitor)

    @property
    def tiles(self) -> list[Tile]:
        return outlook_tiles(self.outlook)

    @property
    def versus(self) -> str:
        return versus(self.outlook)

    @property
    def warnings(self) -> list[str]:
        return outlook_warnings(self.outlook)

    @property
    def every_warning(self) -> list[str]:
        """With those of the Monitor's other risks, by name."""
        others = [
            f"{risk_name(each.sample)}: {warning}"
            for each in self.monitor
            for warning in outlook_warnings(each)
            if warning not in self.warnings
        ]
        return [*self.warnings, *others]

    @cached_property
    def year_ahead(self) -> tuple[list[Table], list[str]]:
        return year_ahead_tables(self.outlook)

    @property
    def news(self) -> str:
        """Empty without monthly news."""
        return news_summary(self.outlook) if self.outlook.news else ""

    @cached_property
    def _explained(self) -> Explained:
        return explain_quarter(self.sample, self.latest, self.previous)

    @property
    def why(self) -> str:
        return self._explained.sentence

    @property
    def pushes(self) -> str:
        return self._explained.pushes

    @property
    def splits(self) -> dict[str, drivers.Split]:
        return self._explained.splits

    @property
    def driver_notes(self) -> list[str]:
        return [ASSOCIATIONS, *glossary(self.sample)]

    @cached_property
    def scores(self) -> list[Table]:
        """Accuracy and breaches. The other tables are for specialists, who have the dashboard."""
        tables = score_tables(summarise(self.record.records))[:2] if self.record.records else []
        return [table.starred() for table in tables]

    @property
    def members(self) -> list[str]:
        return list(filter(None, [members_sentence(self.latest, self.sample)]))

    @cached_property
    def states(self) -> tuple[pd.DataFrame, Sample] | None:
        """The trend and the volatility through time, and the sample that they were fitted on."""
        found = self.posteriors[0].states() if self.posteriors else None
        return None if found is None else (found, self.posteriors[0].design.sample)

    @cached_property
    def played(self) -> ScenarioResult | InputError | None:
        """A scenario that does not suit these data must not cost the rest of the briefing."""
        if self.scenario is None:
            return None
        try:
            return play_forecast(
                self.scenario.scenario, self.sample, self.latest, self.posteriors, self.outlook.data
            )
        except InputError as error:
            return error

    @property
    def scenario_notes(self) -> list[str]:
        if not (self.scenario and isinstance(self.played, ScenarioResult)):
            return [f"The scenario is left out. {self.played}"] if self.played else []
        saved = dump_scenario(self.scenario.scenario, indent=None)
        return [
            f"The command leaves it out. Save this as a file and load it on the Scenarios page: {saved}",
            *caveats(self.played, self.posteriors[0].design),
        ]

    @property
    def method_notes(self) -> list[str]:
        return outlook_notes(self.outlook)


def briefing_run(
    sample: Sample,
    data: BenchmarkData,
    with_monitor: bool = False,
    scenario: NamedScenario | None = None,
    kept: Kept | None = None,
) -> Run[Briefing]:
    def posteriors(get: Get) -> list[FittedModel]:
        is_needed = scenario or model_of(sample.settings).has_trend
        return (get(posteriors_run(sample, sample.origins[-1])) or []) if is_needed else []

    def monitor(get: Get) -> list[Outlook]:
        return list(outlooks_of(monitored_samples(sample), data, get).values()) if with_monitor else []

    def ask(get: Get) -> None:
        outlook, others = outlook_since(kept, sample, data, get), monitor(get)
        ask_for(
            [outlook, *others],
            lambda runs: [runs.latest, runs.previous, runs.backtest, runs.historical, runs.paths],
        )
        ask_for([outlook], lambda runs: runs.every())
        posteriors(get)
        if isinstance(outlook, Compared):
            get(outlook.explaining)

    def finish(get: Get) -> Briefing:
        outlook = outlook_since(kept, sample, data, get)
        record = record_of(outlook)
        assert outlook.latest and outlook.backtest and record
        return Briefing(
            outlook=outlook,
            sample=sample,
            latest=outlook.latest,
            previous=outlook.previous,
            backtest=outlook.backtest,
            record=record,
            monitor=monitor(get),
            provenance=provenance(sample, data, with_monitor, kept),
            posteriors=posteriors(get),
            scenario=scenario,
        )

    return as_one_run("Forecasts and backtest", ask, finish)
