"""The world's economies ranked by the risk to their year ahead. Each has its own model."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import pandas as pd

from hsbqr_core.analysis.year_ahead import YEAR
from hsbqr_core.check import Check, warnings_among
from hsbqr_core.checks import forecast_checks
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import HISTORICAL
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.report.chart import RISK
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.monitor import are_of_the_world
from hsbqr_core.runs.outlook import Get, selected_forecast
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.credits import credit_line
from hsbqr_core.sources.panel import Panel
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.record import judge
from hsbqr_core.topics.world_chart import ranking_chart
from hsbqr_core.wording.headline import bad_case, in_sentence, listing, number, outcome_dates, target_name

_ROWS_ON_A_SLIDE = 10
_NOTES = (
    "Each economy has its own model, fitted to its own data. An economy whose figures are usually poor or "
    "unsteady ranks high even in calm times.",
    "The samples are short and the data are revised, and hold no interest rates or surveys.",
)


@dataclass(frozen=True, eq=False)
class Standing:
    """One economy's row in the ranking."""

    name: str
    sample: Sample
    origin: pd.Period
    at_risk: float
    median: float
    warnings: Sequence[Check]

    @classmethod
    def of(cls, name: str, sample: Sample, forecast: Forecast) -> "Standing":
        at_risk = float(forecast.distribution.quantile(sample.settings.level))
        warnings = warnings_among(forecast_checks(forecast, sample))
        return cls(name, sample, forecast.origin, at_risk, float(forecast.distribution.median), warnings)


@dataclass(eq=False)
class Entrant:
    """One economy's runs, each planned when first asked for, and what is read from them once they end.

    A page passes over some ninety of these every few seconds, which is more than the shared memos hold.
    """

    name: str
    panel: Panel
    settings: Settings
    _standing: Standing | None = None
    _verdict: str | None = None

    @cached_property
    def sample(self) -> Sample:
        return build_sample(self.panel, self.settings)

    @cached_property
    def forecast_run(self) -> Run[Forecast]:
        return selected_forecast(self.sample, BenchmarkData(), self.sample.origins[-1])

    @cached_property
    def record_run(self) -> Run[str]:
        models = (self.settings.prior, HISTORICAL.key)
        backtests = joined([backtest_run(model, self.sample, BenchmarkData()) for model in models])
        return backtests.then(lambda both: judge(*both).headline, f"{self.name}'s record")

    def standing(self, get: Get) -> Standing | None:
        """The economy's row, or None until its forecast is ready."""
        if self._standing is None and (forecast := get(self.forecast_run)):
            self._standing = Standing.of(self.name, self.sample, forecast)
        return self._standing

    def verdict(self, get: Get) -> str | None:
        """The verdict on its record against history alone, or None until both backtests are ready."""
        if self._verdict is None and (verdict := get(self.record_run)):
            self._verdict = verdict
            del self.record_run  # its tasks hold the data of every origin
        return self._verdict


def over_the_year(settings: Settings) -> Settings:
    """The settings for the next four quarters together or, of a rate, for where it stands after them."""
    return settings.replace(horizon=YEAR, outcome="level" if settings.outcome == "level" else "average")


def entrants(economies: Mapping[str, Panel], settings: Settings) -> list[Entrant]:
    """The same objects for as long as the panels and the settings stay the same."""
    return _entrants(tuple(economies.items()), over_the_year(settings))


@lru_cache(maxsize=2)
def _entrants(economies: tuple[tuple[str, Panel], ...], settings: Settings) -> list[Entrant]:
    return [Entrant(name, panel, settings) for name, panel in economies]


def standings(every: Sequence[Entrant], get: Get, most_waiting: int) -> tuple[list[Standing], list[str]]:
    """Those that are ready, and a sentence on each that fails. It asks for at most `most_waiting` more."""
    ready = []
    faults = []
    waiting = 0
    for entrant in every:
        try:
            standing = entrant.standing(get) if waiting < most_waiting else None
        except InputError as error:
            faults.append(f"{entrant.name} is left out. {error}")
            continue
        if standing:
            ready.append(standing)
        else:
            waiting += 1
    return ready, faults


def verdicts(every: Sequence[Entrant], get: Get, most_waiting: int) -> dict[str, str]:
    """By economy, those that are ready. It asks for at most `most_waiting` more."""
    by_name = {}
    waiting = 0
    for entrant in every:
        try:
            verdict = entrant.verdict(get) if waiting < most_waiting else None
        except InputError as error:
            verdict = f"There is no record. {error}"
        if verdict:
            by_name[entrant.name] = verdict
        else:
            waiting += 1
    return by_name


def needs(briefing: Briefing) -> list[Run | None]:
    runs: list[Run | None] = []
    for entrant in _entrants_of(briefing):
        try:
            runs.append(entrant.forecast_run)
        except InputError:  # `sections` says why
            continue
    return runs


def sections(briefing: Briefing) -> list[Section]:
    every = _entrants_of(briefing)
    ready, faults = standings(every, briefing.get, len(every))
    if not ready:
        return []
    whole = ranking(ready, faults)
    worst = ranking(_worst_first(ready)[:_ROWS_ON_A_SLIDE], [])
    (chart,) = worst.charts
    # A slide sets every label beside the economy's name, where only the figure at risk is clear.
    series = [series if series.colour == RISK else replace(series, labels={}) for series in chart.series]
    text = [chart.caption]
    if len(ready) > _ROWS_ON_A_SLIDE:
        text.insert(0, f"These are the {_ROWS_ON_A_SLIDE} most at risk of {len(ready)}.")
    charts = [replace(chart, series=series, caption="")]
    return [
        replace(worst, title=whole.title, text=text, charts=charts, tables=(), checks=(), is_finding=True),
        replace(whole, title="The economies side by side", charts=(), sheet="Economies"),
    ]


def _entrants_of(briefing: Briefing) -> list[Entrant]:
    return (
        entrants(briefing.economies, briefing.sample.settings) if are_of_the_world(briefing.economies) else []
    )


def ranking(
    ready: Sequence[Standing],
    faults: Sequence[str],
    by_name: Mapping[str, str] | None = None,
    marked: str = "",
) -> Section:
    """One chart and one table, the worst first. `by_name` holds verdicts, and `marked` names a row."""
    ranked = _worst_first(ready)
    sample = ranked[0].sample
    numbers = pd.DataFrame(map(_row, ranked))
    if by_name is not None:
        numbers["verdict"] = [by_name.get(standing.name, "") for standing in ranked]
    dates = "Their dates differ, since their data end in different quarters."
    has_warnings = any(standing.warnings for standing in ranked)
    chart = ranking_chart(numbers, sample, _subject(ranked), marked)
    credits = [credit for standing in ranked for credit in standing.sample.panel.credits]
    return Section(
        _title(ranked),
        [dates if numbers["origin"].nunique() > 1 else "", *faults],
        charts=[chart],
        tables=[
            Table(
                "By economy",
                numbers,
                _as_text(numbers, sample),
                ["* See its warning."] if has_warnings else [],
                digits=2,
            )
        ],
        checks=_merged(ranked),
        notes=_NOTES,
        credit=credit_line(credits),
    )


def _worst_first(ready: Sequence[Standing]) -> list[Standing]:
    return sorted(ready, key=lambda standing: standing.at_risk, reverse=ready[0].sample.settings.is_upper)


def _row(standing: Standing) -> dict[str, object]:
    return {
        "economy": standing.name,
        "target_date": outcome_dates(standing.sample, standing.origin),
        "gar": standing.at_risk,
        "median": standing.median,
        "distance": abs(standing.median - standing.at_risk),
        "origin": str(standing.origin),
        "last_value": standing.sample.target.values[standing.origin],
        "warnings": " ".join(check.code for check in standing.warnings),
    }


def _as_text(numbers: pd.DataFrame, sample: Sample) -> pd.DataFrame:
    def shown(column: str) -> list[str]:
        return ["set aside" if pd.isna(value) else number(value, 1) + suffix for value in numbers[column]]

    suffix = sample.target.suffix
    # Of the figures as shown, so that a reader's own subtraction agrees.
    distances = (numbers["median"].round(1) - numbers["gar"].round(1)).abs()
    text = pd.DataFrame(
        {
            "Economy": numbers["economy"].where(numbers["warnings"] == "", numbers["economy"] + " *"),
            "For": numbers["target_date"],
            "At risk": shown("gar"),
            "Median": shown("median"),
            "Distance": [number(distance, 1) + (" pts" if suffix else "") for distance in distances],
            "Last quarter": numbers["origin"],
            "Then, annualised" if sample.target.is_annualised else "Then": shown("last_value"),
        }
    )
    return text.assign(Record=numbers["verdict"]) if "verdict" in numbers else text


def _subject(ranked: Sequence[Standing]) -> str:
    """As in "real GDP growth over the year ahead"."""
    sample = ranked[0].sample
    settings = sample.settings
    when = "next quarter" if settings.horizon == 1 else f"{settings.horizon} quarters ahead"
    if settings.outcome == "average" and settings.horizon > 1:
        when = "over the year ahead" if settings.horizon == YEAR else f"over {settings.horizon} quarters"
    return f"{in_sentence(target_name(sample), sample)} {when}"


def _title(ranked: Sequence[Standing]) -> str:
    sample = ranked[0].sample
    worst, mildest = (
        f"{standing.name} ({number(standing.at_risk, 1)}{sample.target.suffix})"
        for standing in (ranked[0], ranked[-1])
    )
    if len(ranked) == 1:
        return f"The {bad_case(sample)} for {_subject(ranked)} is ready for {worst}."
    return f"The {bad_case(sample)} for {_subject(ranked)} is worst in {worst} and mildest in {mildest}."


def _merged(ranked: Sequence[Standing]) -> list[Check]:
    """Each kind of warning once, after the names of the economies that it concerns."""
    names: dict[tuple[str, str], dict[str, Check]] = defaultdict(dict)
    for standing in ranked:
        for check in standing.warnings:
            names[check.code, check.plain][standing.name] = check
    merged = []
    for by_name in names.values():
        first = next(iter(by_name.values()))
        said = f"{listing(list(by_name))}. {first.plain}"
        merged.append(replace(first, subject="", detail=said, plain=said, remedy=""))
    return warnings_among(merged)
