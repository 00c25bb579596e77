"""Growth over the next year and the calendar years, and the chance of falling quarters."""

import pandas as pd

from hsbqr_core.analysis.year_ahead import NEXT_FOUR_QUARTERS, YEAR, EventRecord, Figure, YearAhead
from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.comparison import Standing, compare_losses
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.section import Section, Table
from hsbqr_core.topics import house_view, outlook
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.year_first import rounding_of, subject
from hsbqr_core.wording.fans import fan_options
from hsbqr_core.wording.headline import (
    CENTRAL,
    bad_case,
    chance,
    decimals,
    opening,
    percent,
)

_EVENTS = {"one_fall": "At least one falling quarter", "two_falls": "Two falling quarters in a row"}
_ABOUT = ["measure", "first_quarter", "last_quarter", "unit", "quarters_known"]
_QUANTILES = ["median", "q0.05", "q0.95", "gar"]
_OF_EVENTS = ["chance", "n", "times_happened", "brier", "brier_of_frequency"]


def needs(briefing: Briefing) -> list[Run | None]:
    runs = briefing.outlook.runs
    model_runs = briefing.model.runs
    return [
        runs.latest,
        runs.year_ahead,
        model_runs.year_ahead,
        model_runs.events,
        *house_view.needs(briefing),
    ]


def sections(briefing: Briefing) -> list[Section]:
    if (whole := in_tables(briefing)) is None:
        return []
    sample = briefing.sample
    kinds = [kind for kind in fan_options(sample) if kind != outlook.first_fan(briefing)]
    fans = list(filter(None, (outlook.fan(briefing, kind, height=250, history=8, ticks=4) for kind in kinds)))
    ready = [_finding(briefing), whole]
    if fans:
        data = [
            Table("Other fans", fan.numbers.assign(fan=fan.title), digits=decimals(sample) + 1)
            for fan in fans
        ]
        ready.append(
            Section(outlook.around(briefing, "The same paths, read differently"), charts=fans, data=data)
        )
    return list(filter(None, ready))


def numbers(briefing: Briefing) -> pd.DataFrame:
    """One row for each figure and event. Under a house view, the model's own are in the last columns."""
    records = briefing.model.result(briefing.model.runs.events) or {}
    table = _numbers(_ready(briefing.outlook.year_ahead), records)
    if briefing.outlook is briefing.model:
        return table
    model_table = _numbers(_ready(briefing.model.year_ahead), records)
    return table.join(model_table[["median", "gar", "chance"]].add_prefix("model_"))


def in_tables(briefing: Briefing) -> Section | None:
    """The figures and chances, or None until a year's paths are ready. The chances' record follows."""
    if (ahead := briefing.outlook.year_ahead) is None or briefing.model.year_ahead is None:
        return None
    sample = briefing.sample
    records = briefing.model.result(briefing.model.runs.events)
    every = numbers(briefing)
    figures = _figures(ahead)
    figures["Period"] = [_marked(_figure_name(figure, sample), figure, briefing) for figure in ahead.figures]
    events = pd.DataFrame(
        {
            "Within a year": [_EVENTS[name] for name in ahead.chances],
            "Chance": map(chance, ahead.chances.values()),
        }
    )
    if briefing.outlook is not briefing.model:
        model_ahead = _ready(briefing.model.year_ahead)
        figures[["Model's own median", "Model's own at risk"]] = _figures(model_ahead).iloc[:, [1, -1]]
        events["Model's own"] = list(map(chance, model_ahead.chances.values()))
    whose = "The model's record" if briefing.outlook is not briefing.model else "Record"
    events[f"{whose} against its past frequency"] = [
        "Being scored" if records is None else _record(records.get(name)) for name in ahead.chances
    ]
    parts = {
        f"{sample.target.given_title or opening(subject(sample))}, from {ahead.paths.origin}": (
            every[: len(figures)],
            figures,
        ),
        "The chance of falling quarters": (every[len(figures) :], events),
    }
    shares = frozenset(["chance", "model_chance"])
    tables = [
        Table(
            title,
            frame.dropna(axis="columns", how="all"),
            text,
            digits=max(decimals(sample) + 1, 3),
            shares=shares,
        )
        for title, (frame, text) in parts.items()
        if len(text)
    ]
    title = outlook.around(briefing, "The year ahead")
    taken = list(filter(None, [house_view.follows(briefing), house_view.taken(briefing)]))
    return Section(title, taken, tables=tables, notes=_notes(ahead, records or {}), sheet="Year ahead")


def _finding(briefing: Briefing) -> Section | None:
    """The calendar years and the chance of falls. The next four quarters too, unless they have led."""
    ahead = _ready(briefing.outlook.year_ahead)
    sample = briefing.sample
    rows = [
        at
        for at, figure in enumerate(ahead.figures)
        if not (briefing.year and figure.key == NEXT_FOUR_QUARTERS)
    ]
    if not rows:
        return None
    text = _figures(ahead).iloc[rows]
    periods = [_marked(_period(ahead.figures[at], sample), ahead.figures[at], briefing) for at in rows]
    table = pd.DataFrame({"Period": periods, CENTRAL: text.iloc[:, 1], bad_case(sample): text.iloc[:, -1]})
    if briefing.house_view:
        table["Model's own case"] = _figures(_ready(briefing.model.year_ahead)).iloc[rows, -1]
    last = _period(ahead.figures[rows[-1]], sample).replace("Year to", "the year to")
    title = (
        f"For {last}, the central forecast of {subject(sample)} is {text.iat[-1, 1]}, and the "
        f"{bad_case(sample)} is {text.iat[-1, -1]}."
    )
    notes = [
        f"{period}: the central forecast is {middle}, and nine outcomes in ten lie from {span}."
        for period, middle, span, _ in text.to_numpy()
    ]
    falls = _falls(ahead, briefing.model.result(briefing.model.runs.events) or {})
    return Section(
        outlook.around(briefing, title),
        [falls, house_view.follows(briefing)],
        tables=[Table("", table)],
        notes=notes,
        is_finding=True,
    )


def _marked(name: str, figure: Figure, briefing: Briefing) -> str:
    """The figure's name, which says so if a house view implies its median and does not give it."""
    if (view := briefing.house_view) is None:
        return name
    if figure.key == NEXT_FOUR_QUARTERS:
        is_given = view.gives(briefing.sample, figure.last, YEAR)
    else:
        is_given = view.gives_year(figure.last.year)
    return name if is_given else f"{name} (implied)"


def _falls(ahead: YearAhead, records: dict[str, EventRecord]) -> str:
    if not ahead.chances:
        return ""
    one, two = (chance(ahead.chances[event]) for event in _EVENTS)
    weak = [name for name, record in records.items() if _standing(record) != Standing.BETTER]
    doubt = ""
    if len(weak) > 1:
        doubt = " Neither clearly beats history alone."
    elif weak:
        doubt = f" The {'first' if weak == ['one_fall'] else 'second'} does not clearly beat history alone."
    return f"Chance of a falling quarter within a year: {one}. Of two in a row: {two}.{doubt}"


def _standing(record: EventRecord) -> Standing:
    """Of the model's Brier score against the frequency's."""
    return compare_losses(*record.losses, overlap=YEAR)


def _record(record: EventRecord | None) -> str:
    if record is None:
        return "Not scored"
    return f"{_standing(record).value}: {record.model:.3f} against {record.frequency:.3f}"


def _numbers(ahead: YearAhead, records: dict[str, EventRecord]) -> pd.DataFrame:
    origin = ahead.paths.origin
    levels = [0.5, 0.05, 0.95, ahead.sample.settings.level]
    rows = []
    for figure in ahead.figures:
        values = (
            figure.key,
            str(figure.first),
            str(figure.last),
            figure.unit,
            figure.known,
            *figure.distribution.quantile(levels),
        )
        rows.append(dict(zip(_ABOUT + _QUANTILES, values, strict=True)))
    for name, value in ahead.chances.items():
        record = records.get(name)
        scores = (record.count, record.happened, record.model, record.frequency) if record else ()
        values = (name, str(origin + 1), str(origin + YEAR), "share", 0, value, *scores)
        rows.append(dict(zip(_ABOUT + _OF_EVENTS, values, strict=False)))
    table = pd.DataFrame(rows, columns=_ABOUT + _QUANTILES + _OF_EVENTS)
    table.insert(0, "origin", str(origin))
    return table


def _ready(ahead: YearAhead | None) -> YearAhead:
    if ahead is None:
        raise InputError(
            "These data are too short to forecast a year ahead. Choose an earlier start or a later origin."
        )
    return ahead


def _period(figure: Figure, sample: Sample) -> str:
    is_rate = sample.target.form == "change"
    if figure.key == NEXT_FOUR_QUARTERS:
        return str(figure.last) if is_rate else f"Year to {figure.last}"
    return f"{figure.first.year} on average" if is_rate else str(figure.first.year)


def _figure_name(figure: Figure, sample: Sample) -> str:
    is_rate = sample.target.form == "change"
    if figure.key == NEXT_FOUR_QUARTERS:
        return f"In {figure.last}" if is_rate else f"Next four quarters, to {figure.last}"
    known = f" ({figure.known} of 4 quarters known)" if figure.known else ""
    return f"{'Average of' if is_rate else 'Calendar year'} {figure.first.year}{known}"


def _figures(ahead: YearAhead) -> pd.DataFrame:
    sample = ahead.sample
    level = ahead.sample.settings.level
    rows = []
    for figure in ahead.figures:
        quantiles = figure.distribution.quantile([0.5, 0.05, 0.95, level])
        median, low, high, gar = map(rounding_of(figure, sample).write, quantiles)
        rows.append((_figure_name(figure, sample), median, f"{low} to {high}", gar))
    return pd.DataFrame(rows, columns=["Period", "Median", "90% range", f"At risk ({percent(level)})"])


def _notes(ahead: YearAhead, records: dict[str, EventRecord]) -> list[str]:
    target = ahead.sample.single(1).target
    notes = []
    if not ahead.is_whole:
        notes.append(
            "Some rows are left out, because a recent value that they rest on is missing or in doubt. "
            "Correct it or, if it is right, keep extreme values (--outliers keep)."
        )
    if target.form == "growth" and target.meaning.kind == "rate":
        notes.append("The four quarters are averaged.")
    elif target.form == "growth" and not target.meaning.period:
        notes.append(
            "The data do not say whether this growth rate is annualised, so the four quarters are averaged "
            "and calendar years are left out. Say what it measures (--target-unit), or give the level."
        )
    elif target.form != "change" and len(ahead.figures) > 1:
        how = (
            "the mean of its year-on-year rates"
            if target.form == "growth" and target.span > 1
            else "the year's total over the year before's, in percent"
        )
        notes.append(f"Calendar-year growth is {how}, and counts the quarters already known.")
    if record := next(iter(records.values()), None):
        notes.append(
            f"The record is a Brier score, lower is better, over {record.count} overlapping years without "
            "2020. Only falls in the four quarters ahead count."
        )
    return notes
