"""The figures that are read from paths, as tables and sentences."""

from collections.abc import Mapping

import pandas as pd

from hsbqr_core.analysis.year_ahead import EventRecord, Figure, YearAhead
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import (
    chance,
    decimals,
    in_sentence,
    named_target,
    number,
    of_economy,
    percent,
)

EVENT_NAMES = {"one_fall": "At least one falling quarter", "two_falls": "Two falling quarters in a row"}
_COLUMNS = [
    "measure",
    "first_quarter",
    "last_quarter",
    "unit",
    "quarters_known",
    "median",
    "q0.05",
    "q0.95",
    "gar",
]
_EVENT_COLUMNS = ["chance", "n", "times_happened", "brier", "brier_of_frequency"]
_TIE = 0.03  # Brier scores within this share of each other
_LAST_DIGIT = 0.001


def year_ahead_subject(sample: Sample) -> str:
    """Inside a sentence. A rate that is forecast through its changes is shown as itself."""
    if sample.target.form != "change":
        return named_target(sample)
    return of_economy(in_sentence(sample.panel.names[sample.target.column]), sample)


def figure_name(figure: Figure, sample: Sample) -> str:
    is_rate = sample.target.form == "change"
    if figure.key == "next_four_quarters":
        return f"In {figure.last}" if is_rate else f"Next four quarters, to {figure.last}"
    known = f" ({figure.known} of 4 quarters known)" if figure.known else ""
    return f"{'Average of' if is_rate else 'Calendar year'} {figure.first.year}{known}"


def year_ahead_numbers(ahead: YearAhead, records: Mapping[str, EventRecord]) -> pd.DataFrame:
    """One row for each figure and event, for CSV, JSON and spreadsheets."""
    origin, level = ahead.paths.origin, ahead.sample.settings.level
    rows = []
    for each in ahead.figures:
        about = (each.key, str(each.first), str(each.last), each.unit, each.known)
        rows.append(
            dict(zip(_COLUMNS, (*about, *each.distribution.quantile([0.5, 0.05, 0.95, level])), strict=True))
        )
    for name, value in ahead.chances.items():
        record = vars(records[name]).values() if name in records else ()
        about_event = zip(_COLUMNS, (name, str(origin + 1), str(origin + 4), "share", 0), strict=False)
        rows.append(dict(about_event) | dict(zip(_EVENT_COLUMNS, (value, *record), strict=False)))
    table = pd.DataFrame(rows, columns=[*_COLUMNS, *_EVENT_COLUMNS])
    table.insert(0, "origin", str(origin))
    return table


def figures_text(ahead: YearAhead) -> pd.DataFrame:
    sample, level = ahead.sample, ahead.sample.settings.level
    rows = []
    for each in ahead.figures:
        digits = 1 if each.suffix else decimals(sample)
        median, low, high, gar = (
            number(value, digits) + each.suffix
            for value in each.distribution.quantile([0.5, 0.05, 0.95, level])
        )
        rows.append((figure_name(each, sample), median, f"{low} to {high}", gar))
    return pd.DataFrame(rows, columns=["Period", "Median", "90% range", f"At risk ({percent(level)})"])


def events_text(ahead: YearAhead, records: Mapping[str, EventRecord]) -> pd.DataFrame:
    rows = [
        (EVENT_NAMES[name], chance(value), _record(records.get(name)))
        for name, value in ahead.chances.items()
    ]
    return pd.DataFrame(rows, columns=["Within a year", "Chance", "Record against its past frequency"])


def year_ahead_notes(ahead: YearAhead, records: Mapping[str, EventRecord]) -> list[str]:
    target, notes = ahead.sample.single(1).target, []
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


def _record(record: EventRecord | None) -> str:
    if record is None:
        return "Not scored"
    gap = record.model - record.frequency
    word = (
        "A tie" if abs(gap) <= max(_TIE * record.frequency, _LAST_DIGIT) else "Better" if gap < 0 else "Worse"
    )
    return f"{word}: {record.model:.3f} against {record.frequency:.3f}"
