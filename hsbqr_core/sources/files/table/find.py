"""A sheet's series, whichever way its dates run, and whether they are stacked or stand side by side."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files import vocabulary
from hsbqr_core.sources.files.cells import Cell, Row, as_text, listing, padded
from hsbqr_core.sources.files.date_spellings import is_date, is_plainly_date, spell
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.dates import is_coarse, same_periods
from hsbqr_core.sources.files.decode.sheets import Sheet
from hsbqr_core.sources.files.notes import Note, Notes, noted
from hsbqr_core.sources.files.numbers import is_number, is_text
from hsbqr_core.sources.files.table import date_column
from hsbqr_core.sources.files.table.across import series_across
from hsbqr_core.sources.files.table.date_column import why_not_a_series
from hsbqr_core.sources.files.table.dimensions import label_rows, role_of
from hsbqr_core.sources.files.table.layout import DatedTable, find_table

_NAMING = ("subject", "id", "title")


class Found(NamedTuple):
    sheet: Sheet
    series: Sequence[DatedSeries] = ()
    notes: Notes = ()
    problem: InputError | None = None


def find_series(sheet: Sheet, chosen: str | None) -> Found:
    """`chosen` names the date column, if this sheet has it. A fault is returned, as other sheets may do."""
    if sheet.problem:
        return Found(sheet, problem=sheet.problem)
    try:
        series, notes = series_across(sheet.rows) or _side_by_side(_unfolded(sheet.rows), chosen)
    except InputError as error:
        return Found(sheet, problem=error)
    if not series:
        return Found(sheet, problem=date_column.NoTableError("There is no series. Add one beside the dates."))
    for heading in filter(
        date_column.is_release_name, dict.fromkeys(column.date_column for column in series)
    ):
        warning = (
            f"The rows are dated by their release ('{heading}'), which is usually a quarter after the one "
            "that they measure. Add a column with that quarter."
        )
        notes += (Note(warning, code="dated-by-release"),)
    series = [
        replace(column, sheet=sheet.name, separator=sheet.separator, is_fiscal=_is_fiscal(column))
        for column in series
    ]
    return Found(sheet, series, sheet.notes + notes)


def _is_fiscal(series: DatedSeries) -> bool:
    kinds = {spelled.kind for spelled in map(spell, [*series.dates[:3], *series.dates[-3:]]) if spelled}
    return "fiscal" in kinds or vocabulary.says_fiscal(series.date_column)


def _unfolded(rows: Sequence[Row]) -> Sequence[Row]:
    """One series with a row for each year and a column for each quarter or month, as a plain table."""
    for top, header in enumerate(rows[:20]):
        periods = {cell: at for at, cell in enumerate(header.cells[:20]) if date_column.is_period(cell)}
        if len(periods) in (4, 12) and date_column.are_years(row.cells[0] for row in rows[top:]):
            years = [row for row in padded(rows[top:]) if date_column.is_year(row.cells[0])]
            cells = (
                (row, f"{as_text(row.cells[0])[:4]} {name}", at)
                for row in years
                for name, at in periods.items()
            )
            return [
                Row(header.number, ["date", "value"]),
                *(Row(row.number, [date, row.cells[at]]) for row, date, at in cells),
            ]
    return rows


def _side_by_side(rows: Sequence[Row], chosen: str | None) -> tuple[list[DatedSeries], Notes]:
    blocks, notes = _blocks(rows, chosen)
    series: list[DatedSeries] = []
    for block in blocks:
        table = find_table(block, chosen)
        part, more = series_down(table)
        series += part
        notes += table.notes + more
        for column in part if blocks[1:] else ():
            notes += (Note(f"Dated by their own column '{column.date_column}': {{}}.", column.name),)
    finer = {column.name for column in series if len(blocks) > 1 and not is_coarse(column.dates)}
    annual = [column for column in series if column.name in finer and is_coarse(column.dates)]
    notes += noted("Left out for being annual copies: {}.", (column.name for column in annual))
    return [column for column in series if column not in annual], notes


def _blocks(rows: Sequence[Row], chosen: str | None) -> tuple[list[Sequence[Row]], Notes]:
    """Series follow the nearest dates to their left, or to their right if the table ends in dates."""
    grid = padded(rows)
    top = list(zip(*(row.cells for row in grid[: date_column.ROWS_SEARCHED]), strict=True))
    names = [next((as_text(cell) for cell in column if cell != ""), "") for column in top]
    apart = [0, *(at + 1 for at, column in enumerate(top) if not any(column[4:]))]  # where a table may start
    dated = [
        at
        for at, column in enumerate(top)
        if _holds_dates(column, names[at]) or (at in apart and date_column.are_years(column))
        if not date_column.is_release_name(names[at])
    ]
    if len(dated) < 2 or any(name.casefold().startswith("obs_value") for name in names):
        return [rows], ()
    dated[1:] = [
        at for at in dated[1:] if not same_periods(*([row.cells[i] for row in grid] for i in (dated[0], at)))
    ]
    numeric = [at for at, column in enumerate(top) if at not in dated and any(map(is_number, column[1:]))]
    if len(dated) < 2 or not numeric:
        return [rows], ()
    ends_in_dates = numeric[0] < dated[0] and numeric[-1] < dated[-1]
    spans = list(pairwise([0, *([at + 1 for at in dated[:-1]] if ends_in_dates else dated[1:]), len(top)]))
    if all(any(start <= at < end for at in numeric) for start, end in spans):
        cut = ((Row(row.number, row.cells[start:end]) for row in grid) for start, end in spans)
        return [[row for row in block if not row.is_empty] for block in cut], ()
    question = (
        f"Columns '{names[dated[0]]}' and '{names[dated[1]]}' both hold dates. Choose the date column "
        "(--date-column) that applies to every series."
    )
    is_settled = chosen or any(role_of(name) == "value" for name in names)
    return [rows], () if is_settled else (Note(question, asks="date_column"),)


def _holds_dates(column: Sequence[Cell], name: str) -> bool:
    filled = [cell for cell in column if cell != ""]
    sample = filled[:: max(1, len(filled) // 20)]
    is_named = date_column.is_date_name(name) and not date_column.CALENDAR.fullmatch(name)
    dates = {cell for cell in sample if is_plainly_date(cell) or (is_named and is_date(cell))}
    return len(dates) > max(2, len(sample) / 2)


def series_down(table: DatedTable) -> tuple[list[DatedSeries], Notes]:
    is_stacked = len(table.dates) > 1.2 * len(set(table.dates))
    columns = table.columns
    value = _value_column(columns, is_stacked)
    describing = {
        name: cells
        for name, cells in columns.items()
        if name != value and _describes(name, cells, table.dates, value, is_stacked)
    }
    data = [column for name, column in table.series.items() if name not in describing]
    if not describing:
        return _first_section(data, table) if is_stacked else (data, ())
    groups = label_rows(describing, table.dates, list(columns)[list(columns).index(value) if value else 0 :])
    numeric = [column for column in data if not why_not_a_series(column.name, column.cells)]
    dimensions = {name: label for name, label in groups[0][1].items() if label.is_dimension}
    names_series = any(label.role in _NAMING and not is_number(label.code) for label in dimensions.values())
    is_crossed = sum(not (label.role or is_number(label.code)) for label in groups[0][1].values()) > 1
    is_long = len(numeric) == 1 and bool(value or (is_stacked and (names_series or is_crossed)))
    series = []
    for rows, labels in groups:
        labels = labels if value or is_long else _with_a_country(labels)
        country = next((name for name, label in labels.items() if label.role == "country"), None)
        dates = [table.dates[row] for row in rows]
        numbers = [table.row_numbers[row] for row in rows]
        if country and not labels[country].code:
            raise InputError(f"Column '{country}' is blank in row {numbers[0]}. Fill it in on every row.")
        for measure in numeric if is_long else data:
            part = replace(measure, dates=dates, rows=numbers, cells=[measure.cells[row] for row in rows])
            series.append(replace(part, labels={**labels, **measure.labels}, is_named=not is_long))
    note = f"Not predictors, since they describe the rows: {listing(describing, 30)}."
    if is_long:
        by = listing(dimensions, 20) or "date"
        note = f"Read as one row for each value of '{numeric[0].name}', by {by}. {note}"
    return series, (Note(note),)


def _first_section(series: list[DatedSeries], table: DatedTable) -> tuple[list[DatedSeries], Notes]:
    """Bulletins set tables one under another, such as levels and then their changes."""
    seen: dict[Cell, int] = {}
    end = next(at for at, date in enumerate(table.dates) if seen.setdefault(date, at) != at)
    rows = table.row_numbers
    if end < 8 or rows[end] == rows[end - 1] + 1:
        return series, ()
    warning = f"The dates start again in row {rows[end]}, so only the first table was read."
    first = [
        replace(column, dates=column.dates[:end], cells=column.cells[:end], rows=rows[:end])
        for column in series
    ]
    return first, (Note(warning, code="first-table-only"),)


def _value_column(columns: dict[str, Sequence[Cell]], is_stacked: bool) -> str | None:
    """The one column of data in a long table."""
    named = [name for name in columns if role_of(name) == "value"]
    is_sdmx = any(name.casefold().startswith("obs") for name in named)
    has_labels = (
        is_text(cells) and _is_few(cells) for name, cells in columns.items() if role_of(name) != "remark"
    )
    return named[0] if named and (is_sdmx or is_stacked or any(has_labels)) else None


def _describes(
    name: str, cells: Sequence[Cell], dates: list[Cell], value: str | None, is_stacked: bool
) -> bool:
    """Whether a column says something about its rows, and so is no series."""
    role = role_of(name)
    if not is_number(cells[0]) and same_periods(cells[:50], dates[:50]):
        return False
    if (is_stacked and role == "vintage") or (
        value and (value.casefold().startswith("obs") or why_not_a_series(name, cells))
    ):
        return True
    if not (value or is_stacked or role == "country") or not _is_few(cells):
        return False
    if role == "country" or (value and (role or len(set(cells)) == 1)):
        return True
    if is_text(cells):
        return role != "remark"
    # A number that stands for a country makes the dates unique with no more values than it must have.
    is_unique = len(set(zip(cells, dates, strict=True))) >= 0.98 * len(cells)
    return is_unique and len(set(cells)) <= 1.5 * max(Counter(dates).values())


def _is_few(cells: Sequence[Cell]) -> bool:
    distinct = set(cells)
    return distinct != {""} and len(distinct) <= max(1, len(cells) / 4)


def _with_a_country(labels: dict[str, Label]) -> dict[str, Label]:
    """Whatever stacks a table of several series is taken for the country, unless it is known not to be."""
    has_one = any(label.role == "country" for label in labels.values())

    def is_country(label: Label) -> bool:
        may_be = not label.is_dimension and is_number(label.code) if has_one else label.is_dimension
        return may_be and label.role in ("", "id", "title")

    return {
        name: label._replace(role="country") if is_country(label) else label for name, label in labels.items()
    }
