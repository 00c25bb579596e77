"""Dated series as quarterly and monthly numbers, before anything is decided about forecasting them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, as_text, listing, quoted
from hsbqr_core.sources.files.columns import numbers_of, why_not_a_series
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.dates import same_periods
from hsbqr_core.sources.files.decimal_marks import decimal_marks
from hsbqr_core.sources.files.down import series_down
from hsbqr_core.sources.files.findings import Findings, Question
from hsbqr_core.sources.files.frequency import Quarterly, side_by_side, trimmed
from hsbqr_core.sources.files.layout import Table
from hsbqr_core.sources.files.mixed import on_quarters
from hsbqr_core.sources.files.naming import named
from hsbqr_core.sources.files.numbers import has_flags, is_missing, parse_number
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.panel import TRANSFORMS

Excuse = Callable[[DatedSeries, InputError], bool]  # whether a series may be left out for this fault


@dataclass(frozen=True)
class FileSeries:
    values: pd.DataFrame
    monthly: dict[str, pd.Series]
    sources: dict[str, DatedSeries]

    @property
    def stated_codes(self) -> dict[str, Cell]:
        """As the file's `transform` row has them."""
        return {name: each.code for name, each in self.sources.items() if not is_missing(each.code)}

    def has_percent_signs(self, name: str) -> bool:
        return "%" in as_text(
            next(cell for cell in reversed(self.sources[name].cells) if not is_missing(cell))
        )


def quarterly_series(table: Table, options: ReadOptions, found: Findings) -> FileSeries:
    """Every series of a plain table. Any fault is raised."""
    return joined([to_numbers(named(series_down(table, found)), options, found, lambda *_: False)])


def to_numbers(
    series: Sequence[DatedSeries], options: ReadOptions, found: Findings, excuse: Excuse
) -> FileSeries | None:
    """None if every series was excused."""
    kept = _data(series, found)
    marks = _marks(kept, options.decimal, found)
    faults: dict[str, list[str]] = defaultdict(list)

    def leave_out(failed: Sequence[DatedSeries], error: InputError) -> None:
        if isinstance(error, Question) or not all(excuse(each, error) for each in failed):
            raise error
        faults[str(error)] += [each.name for each in failed]

    calendars: dict[tuple[Cell, ...], dict[str, np.ndarray]] = defaultdict(dict)
    for name, each in kept.items():
        try:
            numbers = numbers_of(each, marks[name])
            calendars[tuple(each.dates)][name] = numbers
        except InputError as error:
            leave_out([each], error)
    parts = []
    for alike in calendars.values():
        try:
            parts.append(on_quarters(kept[next(iter(alike))], alike, options.date_order, found))
        except InputError as error:
            leave_out([kept[name] for name in alike], error)
    found.notes += [f"Left out: {listing(names)}. {fault}" for fault, names in faults.items()]
    columns = {name: each for part in parts for name, each in part.values.items() if each.count()}
    if not columns:
        if parts:
            raise InputError("No series covers a whole quarter. Use longer data.")
        return None
    values = trimmed(side_by_side({name: columns[name] for name in kept if name in columns}))
    found.frequency = parts[0].frequency
    found.notes += _notes(parts, values, [name for name in values if has_flags(kept[name].cells)])
    monthly = {name: months for part in parts for name, months in part.monthly.items() if name in values}
    return FileSeries(values, monthly, {name: kept[name] for name in values})


def joined(parts: Sequence[FileSeries | None]) -> FileSeries:
    """By date. The names must be distinct."""
    read = [part for part in parts if part]
    if not read:
        raise InputError("No series is left. Use quarterly, monthly, weekly or daily data, or fewer filters.")
    return FileSeries(
        side_by_side({name: each for part in read for name, each in part.values.items()})
        if read[1:]
        else read[0].values,
        {name: each for part in read for name, each in part.monthly.items()},
        {name: each for part in read for name, each in part.sources.items()},
    )


def stated_code(name: str, cell: Cell) -> int:
    code = parse_number(cell, "point") or parse_number(cell, "comma")
    if code is None or code not in TRANSFORMS:
        raise InputError(f"Column '{name}' has the unknown transformation code {quoted(cell)}; use 1 to 7.")
    return int(code)


def _data(series: Sequence[DatedSeries], found: Findings) -> dict[str, DatedSeries]:
    kept, left_out = {}, defaultdict(list)
    for each in series:
        reason = why_not_a_series(each.name, each.cells)
        if reason or same_periods(each.dates, each.cells):
            left_out[reason or "dates"].append(each.name)
        else:
            kept[each.name] = each
    found.notes += [f"Left out for holding {reason}: {listing(names)}." for reason, names in left_out.items()]
    if not kept:
        raise InputError("No column holds numbers. The file needs a column for each series beside the dates.")
    return kept


def _marks(series: dict[str, DatedSeries], chosen: str | None, found: Findings) -> dict[str, str]:
    separator = next(iter(series.values())).separator or found.separator
    marks = decimal_marks({name: each.cells for name, each in series.items()}, chosen, separator)
    with_comma = [name for name in series if marks[name] == "comma"]
    found.decimal = "comma" if len(with_comma) > len(series) / 2 else "point"
    if with_comma:
        found.notes.append(f"Read with a decimal comma: {listing(with_comma)}.")
    return marks


def _notes(parts: list[Quarterly], values: pd.DataFrame, flagged: list[str]) -> list[str]:
    notes = [
        f"The {part.frequency} rows were averaged to quarters."
        for part in parts
        if part.frequency != "quarterly"
    ]
    if partial := [
        f"{name} ({listing(each, 3)})" for part in parts for name, each in part.incomplete.items()
    ]:
        notes.append(f"Incomplete quarters were left blank: {listing(partial)}.")
    known = values.notna()
    gaps = ~known & known.cummax() & known[::-1].cummax()[::-1]
    if gapped := [f"{name} ({listing(gaps.index[gaps[name]], 3)})" for name in gaps.columns[gaps.any()]]:
        notes.append(f"Values are missing inside these series: {listing(gapped)}.")
    if flagged:
        notes.append(f"Flags after values, such as p for provisional, were dropped: {listing(flagged)}.")
    return notes
