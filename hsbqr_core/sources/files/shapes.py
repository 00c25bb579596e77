"""Every sheet of a file, whatever its shape, as one list of dated series."""

import re
from dataclasses import replace

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.across import series_across
from hsbqr_core.sources.files.blocks import date_blocks
from hsbqr_core.sources.files.cells import Row, as_text, listing, padded, tidy
from hsbqr_core.sources.files.columns import why_not_a_series
from hsbqr_core.sources.files.date_column import NoTableError
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.dimensions import role_of
from hsbqr_core.sources.files.down import series_down
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.grids import grids
from hsbqr_core.sources.files.interpret import vocabulary
from hsbqr_core.sources.files.layout import find_table
from hsbqr_core.sources.options import DETECT, ReadOptions

_FEWEST_DATES = 8  # in a sheet that has rivals
_SPAN_HEADINGS = re.compile(
    r"^(series )?(start|first|from)( \w+)?\n(.*\n)?(series )?(end|last|to)( \w+)?$",
    re.IGNORECASE | re.MULTILINE,
)


def dated_series(content: bytes, options: ReadOptions, found: Findings) -> list[DatedSeries]:
    """Sheets are joined, but for those that hold no dated data or repeat an earlier sheet's series."""
    series: list[DatedSeries] = []
    joined: list[tuple[str, Findings]] = []
    repeats: list[str] = []
    faults: dict[str, InputError] = {}
    problem = NoTableError("The workbook has no sheet with cells. Choose another file.")
    for rows in grids(content, options, found):
        sheet, is_one_of_many = found.sheet or "", len(found.sheets) > 1 and not options.sheet
        own = Findings(first_rows=found.first_rows)
        try:
            new = _sheet_series(rows, options.date_column, own, is_one_of_many, bool(series))
        except NoTableError as error:
            if not is_one_of_many:
                raise
            problem = error
            continue
        except InputError as error:
            if not (series and is_one_of_many):
                raise
            faults[sheet] = error
            continue
        finally:
            if not series:
                found.columns, found.date_column = own.columns, own.date_column
        new = [_placed(each, found, is_one_of_many and bool(series)) for each in new]
        taken = {_identity(each) for each in series if is_one_of_many}
        fresh = [each for each in new if _identity(each) not in taken]
        if 2 * len(fresh) <= len(new):
            repeats.append(sheet)
        else:
            series += fresh
            joined.append((sheet, own))
    if not series:
        raise problem
    _account(joined, repeats, found)
    for sheet, fault in faults.items():
        if not any(vocabulary.is_gdp_itself(each.text) for each in series):
            raise InputError(f"Sheet '{sheet}': {fault} Or name the sheets to read (--sheet).")
        found.notes.append(f"Sheet '{sheet}' was left out. {fault}")
    return series


def fitting(options: ReadOptions, content: bytes) -> ReadOptions:
    """Without the sheets, date column and encoding that must be meant for another file."""
    wanted, found = {tidy(sheet).casefold() for sheet in options.sheets}, Findings()
    if not (wanted or options.date_column or options.encoding):
        return options
    has_column = [_holds(rows, options.date_column or "") for rows in grids(content, DETECT, found)]
    return replace(
        options,
        sheet=tuple(sheet for sheet in found.sheets if tidy(sheet).casefold() in wanted) or None,
        date_column=options.date_column if any(has_column) else None,
        encoding=None if (found.encoding or "").startswith("utf") else options.encoding,
    )


def _sheet_series(
    rows: list[Row], date_column: str | None, found: Findings, is_one_of_many: bool, is_later: bool
) -> list[DatedSeries]:
    grid = padded(rows)
    if is_one_of_many and any(_SPAN_HEADINGS.search("\n".join(map(as_text, row.cells))) for row in grid[:30]):
        raise NoTableError("The sheets only list series. Choose a file that holds their values.")
    series = series_across(grid, found) if grid else None
    if series is None:
        series, blocks = [], date_blocks(grid, bool(date_column)) if grid else [grid]
        for block in blocks if len(blocks) > 1 else [rows]:
            is_there = date_column and _holds(block, date_column)
            must_be_there = (
                date_column and not is_later and not any(_holds(each, date_column) for each in blocks)
            )
            table = find_table(block, date_column if is_there or must_be_there else None, found)
            series += (part := series_down(table, found))
            if table.short_rows:
                short = listing(table.short_rows)
                found.notes.append(
                    f"Rows with fewer cells than the header, read as ending in blanks: {short}."
                )
            if len(blocks) > 1:
                names = listing(dict.fromkeys(each.name for each in part))
                found.notes.append(f"Dated by their own column '{table.date_column}': {names}.")
    usable = (each for each in series if not why_not_a_series(each.name, each.cells))
    if is_one_of_many and not any(len(set(each.dates)) >= _FEWEST_DATES for each in usable):
        raise NoTableError(f"No sheet has a series with {_FEWEST_DATES} dates or more. Use longer data.")
    return series


def _holds(rows: list[Row], name: str) -> bool:
    wanted = tidy(name).casefold()
    return any(as_text(cell).casefold() == wanted for row in rows[:30] for cell in row.cells if cell != "")


def _placed(series: DatedSeries, found: Findings, is_optional: bool) -> DatedSeries:
    """Among several sheets, a column that is only called `value` goes by its sheet's name."""
    name = found.sheet if found.sheet and len(found.sheets) > 1 and role_of(series.name) == "value" else None
    sheet = found.sheet if is_optional else None
    return replace(series, name=name or series.name, separator=found.separator, sheet=sheet or "")


def _identity(series: DatedSeries) -> tuple[str, ...]:
    codes = [label.code for label in series.labels.values() if label.role != "remark"]
    return (series.name.casefold(),) if series.is_named or not codes else tuple(codes)


def _account(joined: list[tuple[str, Findings]], repeats: list[str], found: Findings) -> None:
    names = [sheet for sheet, _ in joined]
    found.sheet, found.first_rows = names[0] or None, joined[0][1].first_rows
    found.sheets_read = list(filter(None, names))
    for sheet, own in joined:
        found.notes += [f"{sheet}: {note}" if len(joined) > 1 else note for note in own.notes]
    if len(joined) > 1:
        found.notes.append(f"The sheets {listing(names)} were joined by date. Others can be set (--sheet).")
    elif len(found.sheets) > 1:
        found.notes.append(f"Of the sheets {listing(found.sheets)}, '{names[0]}' was read.")
    if repeats:
        found.notes.append(f"Sheets left out for repeating an earlier sheet's series: {listing(repeats)}.")
