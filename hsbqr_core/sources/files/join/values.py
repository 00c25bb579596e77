"""Each series' cells as quarterly and monthly numbers. Its dates may mix years, quarters and months."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import as_text, listing
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.dates import in_calendar, parse_dates, same_periods, spell_column
from hsbqr_core.sources.files.join.decimal_marks import decimal_marks
from hsbqr_core.sources.files.join.frequency import Quarterly, to_quarters
from hsbqr_core.sources.files.join.join import Column, side_by_side
from hsbqr_core.sources.files.notes import Note, Notes, noted
from hsbqr_core.sources.files.numbers import flags_in, parse_column
from hsbqr_core.sources.files.table.date_column import why_not_a_series
from hsbqr_core.sources.options import ReadOptions

# In words, or among up to three letters, as in Eurostat's "bp".
_FORECAST = re.compile(r"forecast|projec|prognose|pr[eé]vision|^\W*[bdepr]{0,2}f[bdepr]?\W*$", re.IGNORECASE)
_BREAK = re.compile(r"break|bruch|rupture|^\W*[defpr]?b[cdefinprsuz]{0,2}\W*$", re.IGNORECASE)


def to_columns(
    series: Sequence[DatedSeries], origin: str, options: ReadOptions
) -> tuple[list[Column[DatedSeries]], Notes]:
    """A series' fault is returned with it, since it may not be needed."""
    notes, columns, calendars = [], {}, defaultdict(list)
    for each in series:
        reason = "dates" if same_periods(each.dates, each.cells) else why_not_a_series(each.name, each.cells)
        if reason:
            notes.append(Note(f"Left out for holding {reason}: {{}}.", each.name))
        else:
            columns[each.name] = Column(each.name, origin, each)
            calendars[each.is_fiscal, *each.dates].append(each)
    if not columns:
        raise InputError("No column holds numbers. The file needs a column for each series beside the dates.")
    cells = {name: each.source.cells for name, each in columns.items()}
    marks, more = decimal_marks(cells, options.decimal, series[0].separator)
    flags = {name: flags_in(each) for name, each in cells.items()}
    notes += more + noted(
        "Flags after values, such as p for provisional, were dropped: {}.", filter(flags.get, flags)
    )
    for alike in calendars.values():
        numbers = {}
        for each in alike:
            try:
                numbers[each.name] = parse_column(each.name, each.cells, each.rows, marks[each.name])
                if ahead := _forecasts(each, numbers[each.name], flags[each.name]):
                    numbers[each.name][ahead] = np.nan
                    dates = listing((as_text(each.dates[at]) for at in ahead), 4)
                    notes.append(
                        Note(f"Left out for being flagged as forecasts, in {dates}: {{}}.", each.name)
                    )
            except InputError as error:
                columns[each.name] = columns[each.name]._replace(fault=error)
        try:
            values, months, more = _on_quarters(alike[0], numbers, options)
        except InputError as error:
            columns |= {name: columns[name]._replace(fault=error) for name in numbers}
            continue
        notes += more
        for name, quarters in values.loc[:, values.notna().any()].items():
            breaks = _breaks(columns[name].source, flags[name], options)
            columns[name] = columns[name]._replace(quarters=quarters, months=months.get(name), breaks=breaks)
    return list(columns.values()), tuple(notes)


def _flagged(series: DatedSeries, in_cells: Mapping[int, str], kind: re.Pattern[str]) -> list[int]:
    apart = {at: series.flags.get(row, "") for at, row in enumerate(series.rows if series.flags else ())}
    return [at for at, flag in (apart | dict(in_cells)).items() if kind.search(flag)]


def _forecasts(series: DatedSeries, numbers: np.ndarray, in_cells: Mapping[int, str]) -> list[int]:
    """Only those that follow the outcomes. Before them, f stands for "final"; alone, they are the series."""
    flagged = [at for at in _flagged(series, in_cells, _FORECAST) if np.isfinite(numbers[at])]
    if not flagged:
        return []
    years = np.array([each.year for each in spell_column(series.dates, series.rows)])
    others = np.delete(years, flagged)[np.isfinite(np.delete(numbers, flagged))]
    return flagged if len(others) and years[flagged].min() >= others.max() else []


def _breaks(series: DatedSeries, in_cells: Mapping[int, str], options: ReadOptions) -> tuple[pd.Period, ...]:
    flagged = _flagged(series, in_cells, _BREAK)
    if not 0 < len(flagged) < len(series.cells) / 4:  # so often, B is a grade of quality
        return ()
    shares = _on_quarters(series, {"": np.isin(range(len(series.cells)), flagged) * 1.0}, options).values[""]
    return tuple(shares.index[shares > 0])


def _on_quarters(like: DatedSeries, numbers: Mapping[str, np.ndarray], options: ReadOptions) -> Quarterly:
    """`numbers` all have the dates of `like`. Quarters and months are read apart where they overlap."""
    spelled = spell_column(like.dates, like.rows)
    years = {at: each.year for at, each in enumerate(spelled) if each.kind == "year"}
    years = years if 1 < len(years) < len(spelled) else {}  # a single one is a slip
    quarters = {at: each[1:3] for at, each in enumerate(spelled) if each.kind in ("quarter", "fiscal")}
    finer = {at: each for at, each in enumerate(spelled) if at not in years and at not in quarters}
    months = {
        (each.year, (each.first + 2) // 3) for each in finer.values() if each.kind in ("month", "period")
    }
    groups = [[*quarters], [*finer]] if len(months & {*quarters.values()}) > 2 else [sorted(quarters | finer)]
    parts, notes = [], noted("Annual values were left out: {}.", years.values())
    for positions in groups:
        cells, rows = [like.dates[at] for at in positions], [like.rows[at] for at in positions]
        dates, more = parse_dates(cells, rows, options.date_order)
        is_by_quarter = all(spelled[at].kind in ("quarter", "fiscal", "period") for at in positions)
        if like.is_fiscal and is_by_quarter and all(day.month % 3 == 1 for day in dates):
            dates, more = in_calendar(dates, cells[-1], options.fiscal_month)
        if not numbers or any(note.asks for note in more):
            return Quarterly(pd.DataFrame(), {}, more)
        own = {name: each[positions] for name, each in numbers.items()}
        # A publisher's long table simply has no row for a missing value.
        parts.append(to_quarters(dates, own, rows, may_skip=not like.is_named))
        notes += more
    whole = _merged(*parts) if parts[1:] else parts[0]
    return whole._replace(notes=notes + whole.notes)


def _merged(quarters: Quarterly, months: Quarterly) -> Quarterly:
    """Published quarters win. Months are kept only where those are their averages, and not their sums."""
    values, monthly = {}, {}
    for name in quarters.values:
        stated, averaged = quarters.values[name], months.values[name]
        both = pd.concat([stated, averaged], axis="columns").dropna().to_numpy()
        agree = not len(both) or np.abs(both[:, 0] - both[:, 1]).mean() <= 0.01 * np.abs(both).mean()
        values[name] = stated.combine_first(averaged) if agree else stated
        if agree and name in months.monthly:
            monthly[name] = months.monthly[name]
    note = Note("Where a series has both quarters and months, its published quarters were used.")
    return Quarterly(side_by_side(values), monthly, (note,))
