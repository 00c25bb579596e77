"""A file as quarterly series, before anything is decided about forecasting them."""

from dataclasses import dataclass

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, as_text, listing, quoted
from hsbqr_core.sources.files.columns import numeric_columns
from hsbqr_core.sources.files.countries import one_country
from hsbqr_core.sources.files.dates import parse_dates
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.frequency import Quarterly, to_quarters
from hsbqr_core.sources.files.layout import Table
from hsbqr_core.sources.files.numbers import is_missing, parse_number
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.panel import TRANSFORMS


@dataclass(frozen=True)
class FileSeries:
    values: pd.DataFrame
    stated_codes: dict[str, Cell]  # as the file's `transform` row has them
    in_percent: set[str]  # columns written with percent signs
    monthly: dict[str, pd.Series]


def quarterly_series(table: Table, options: ReadOptions, found: Findings) -> FileSeries:
    table = one_country(table, options.country, found)
    dates = parse_dates(table.dates, table.row_numbers, options.date_order, found)
    series = numeric_columns(table, options, found)
    quarterly = to_quarters(dates, series, table.row_numbers)
    found.frequency = quarterly.frequency
    found.notes += _notes(quarterly, table.short_rows)
    values = quarterly.values.dropna(axis="columns", how="all")
    if values.empty:
        raise InputError("No series covers a whole quarter. Use longer data.")
    lasts = {
        name: next(cell for cell in reversed(table.columns[name]) if not is_missing(cell)) for name in series
    }
    return FileSeries(
        values=values,
        stated_codes={
            name: cell for name, cell in table.codes.items() if name in values and not is_missing(cell)
        },
        in_percent={name for name, cell in lasts.items() if "%" in as_text(cell)},
        monthly={name: months for name, months in quarterly.monthly.items() if name in values},
    )


def stated_code(name: str, cell: Cell) -> int:
    code = parse_number(cell, "point") or parse_number(cell, "comma")
    if code is None or code not in TRANSFORMS:
        raise InputError(f"Column '{name}' has the unknown transformation code {quoted(cell)}; use 1 to 7.")
    return int(code)


def _notes(quarterly: Quarterly, short_rows: list[int]) -> list[str]:
    notes = []
    if short_rows:
        notes.append(
            f"Rows with fewer cells than the header, read as ending in blanks: {listing(short_rows)}."
        )
    if quarterly.frequency != "quarterly":
        notes.append(f"The {quarterly.frequency} rows were averaged to quarters.")
    if quarterly.incomplete:
        partial = (f"{name} ({listing(quarters, 3)})" for name, quarters in quarterly.incomplete.items())
        notes.append(f"Incomplete quarters were left blank: {listing(partial)}.")
    known = quarterly.values.notna()
    gaps = ~known & known.cummax() & known[::-1].cummax()[::-1]
    if gapped := [f"{name} ({listing(gaps.index[gaps[name]], 3)})" for name in gaps.columns[gaps.any()]]:
        notes.append(f"Values are missing inside these series: {listing(gapped)}.")
    return notes
