"""What a briefing says, whatever its format."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from hsbqr_core.analysis import drivers
from hsbqr_core.briefing.provenance import Provenance, provenance
from hsbqr_core.evaluation.summary import summarise
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.forecasting.work import Entry, Run, joined
from hsbqr_core.runs.outlook import outlook_runs
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.wording.drivers import ASSOCIATIONS, explain_change, glossary
from hsbqr_core.wording.headline import Tile, headline, risk_name, tiles
from hsbqr_core.wording.notes import forecast_notes, forecast_warnings, source_line
from hsbqr_core.wording.score_tables import Table, score_tables
from hsbqr_core.wording.track_record import TrackRecord, track_record


@dataclass(frozen=True, eq=False)
class Briefing:
    """Its text is plain and may hold a user's words, so each writer escapes it."""

    sample: Sample
    latest: Forecast
    previous: Forecast | None
    path: list[Forecast]
    backtest: Backtest
    record: TrackRecord
    provenance: Provenance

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
    def tiles(self) -> list[Tile]:
        before = self.previous.distribution if self.previous else None
        return tiles(self.sample, self.latest.distribution, before)

    @property
    def versus(self) -> str:
        return f"vs {self.latest.origin - 1}"

    @property
    def warnings(self) -> list[str]:
        return [*filter(None, [self.record.warning]), *forecast_warnings(self.latest, self.sample)]

    @cached_property
    def splits(self) -> dict[str, drivers.Split]:
        return drivers.named_splits(self.latest, self.previous, self.sample)

    @property
    def why(self) -> str:
        return explain_change(self.splits, self.previous)

    @property
    def driver_notes(self) -> list[str]:
        return [ASSOCIATIONS, *glossary(self.sample)]

    @cached_property
    def scores(self) -> list[Table]:
        """Accuracy and breaches. The other tables are for specialists, who have the dashboard."""
        return score_tables(summarise(self.record.records))[:2] if self.record.records else []

    @property
    def method_notes(self) -> list[str]:
        return forecast_notes(self.latest, self.sample)


def briefing_run(sample: Sample, data: BenchmarkData) -> Run[Briefing]:
    runs = outlook_runs(sample, data)

    def assemble(found: Mapping[str, Entry]) -> Briefing:
        backtest = runs.backtest.assemble(found)
        return Briefing(
            sample=sample,
            latest=runs.latest.assemble(found),
            previous=runs.previous.assemble(found) if runs.previous else None,
            path=[run.assemble(found) for run in runs.path],
            backtest=backtest,
            record=track_record(backtest, runs.historical.assemble(found)),
            provenance=provenance(sample, data),
        )

    return Run("Forecasts and backtest", joined(runs.every()).tasks, assemble)
