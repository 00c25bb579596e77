"""The publishers' files, recognised by content: FRED-QD, three SPF workbooks and the NFCI."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.catalogue import describe
from hsbqr_core.sources.files.cells import Row, as_text
from hsbqr_core.sources.files.dates import parse_dates
from hsbqr_core.sources.files.decimal_marks import decimal_marks
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.grids import grids
from hsbqr_core.sources.files.layout import Table, find_table
from hsbqr_core.sources.files.numbers import is_number, parse_column
from hsbqr_core.sources.files.series import quarterly_series, stated_code
from hsbqr_core.sources.files.us_check import has_fred_names
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.panel import US_GDP, transform
from hsbqr_core.sources.store import Dataset
from hsbqr_core.sources.vintages import vintage_id, vintage_label

LABELS = {
    "spf-levels": "SPF individual forecasts",
    "spf-median": "SPF median growth",
    "spf-recess": "SPF chance of a fall",
    "nfci": "NFCI",
}
SPF_COLUMNS = {
    "spf-levels": [f"RGDP{step}" for step in range(1, 7)],
    "spf-median": [f"drgdp{step}" for step in range(2, 7)],
    "spf-recess": [f"RECESS{step}" for step in range(1, 6)],
}
_CALENDAR = {"year", "quarter"}


def recognise(content: bytes, filename: str, options: ReadOptions = DETECT) -> Dataset:
    found = Findings()
    for rows in grids(content, options, found):
        if name := _kind(rows):
            table = find_table(rows, None, found)
            if table.short_rows and table.short_rows == table.row_numbers[-1:]:
                raise InputError(f"The file is cut off in row {table.short_rows[0]}. Get a fresh copy.")
            if name == store.FRED_QD:
                return _fred_qd(table, filename, options, found)
            values = _nfci(table, options, found) if name == "nfci" else _spf(name, table, options, found)
            return Dataset(store.BENCHMARK, name, LABELS[name], values)
    raise InputError(
        "This is not FRED-QD, FRED's NFCI file or one of the SPF files Individual_RGDP, medianGrowth and "
        "prob. To forecast from a file of your own, upload it as such or give it to --data."
    )


def _kind(rows: list[Row]) -> str | None:
    for row in rows[:30]:
        names = [as_text(cell).casefold() for cell in row.cells if cell != ""]
        for name, columns in SPF_COLUMNS.items():
            # The files of means and medians of levels have the same columns but no respondents.
            identity = {"id"} if name == "spf-levels" else set()
            has_columns = _CALENDAR | {column.casefold() for column in columns} <= set(names)
            if has_columns and identity == {"id"} & set(names):
                return name
        if US_GDP.casefold() in names and has_fred_names(names) and len(names) > 5:
            return store.FRED_QD
        # A table of the NFCI beside other series is someone's own file.
        if "nfci" in names and all(sum(map(is_number, below.cells[1:])) <= 1 for below in rows[:300]):
            return "nfci"
    return None


def _fred_qd(table: Table, filename: str, options: ReadOptions, found: Findings) -> Dataset:
    series = quarterly_series(table, options, found)
    codes = {}
    for name in series.values.columns:
        if name not in series.stated_codes:
            raise InputError(
                f"Column '{name}' has no code in a 'transform' row, as FRED-QD has. Get a fresh copy."
            )
        codes[describe(name).series] = stated_code(name, series.stated_codes[name])
    values = series.values.rename(columns=lambda name: describe(name).series)
    if found.frequency != "quarterly" or US_GDP not in values:
        raise InputError(f"FRED-QD has quarterly rows and values for {US_GDP}; this file has not.")
    for name in values.columns[(values <= 0).any()]:
        transform(
            values[name], codes[name]
        )  # a log that cannot be taken is refused now, not at each forecast
    vintage = vintage_id(filename, values.last_valid_index())
    return Dataset(store.FRED_QD, vintage, vintage_label(vintage), values, codes)


def _nfci(table: Table, options: ReadOptions, found: Findings) -> pd.DataFrame:
    only = {name.upper(): cells for name, cells in table.columns.items() if name.upper() == "NFCI"}
    return quarterly_series(replace(table, columns=only), options, found).values


def _spf(name: str, table: Table, options: ReadOptions, found: Findings) -> pd.DataFrame:
    by_name = {column.casefold(): cells for column, cells in table.columns.items()}
    if absent := [column for column in SPF_COLUMNS[name] if column.casefold() not in by_name]:
        raise InputError(f"Column '{absent[0]}' should hold the survey's numbers. Get a fresh copy.")
    columns = {column: by_name[column.casefold()] for column in SPF_COLUMNS[name]}
    marks = decimal_marks(columns, options.decimal, found.separator)
    values = pd.DataFrame(
        {
            column: parse_column(column, cells, table.row_numbers, marks[column])
            for column, cells in columns.items()
        },
        index=pd.DatetimeIndex(parse_dates(table.dates, table.row_numbers, None, found)).to_period("Q"),
    )
    respondents = np.zeros(len(values))
    if "id" in by_name:
        respondents = parse_column("ID", by_name["id"], table.row_numbers, "point")
    for position in np.flatnonzero(pd.MultiIndex.from_arrays([values.index, respondents]).duplicated())[:1]:
        raise InputError(
            f"Row {table.row_numbers[position]} repeats an earlier row's survey, {values.index[position]}. "
            "Keep one of them."
        )
    if values.isna().all(axis=None):
        raise InputError(f"The columns {', '.join(columns)} are empty. Get a fresh copy.")
    return values.iloc[np.lexsort((respondents, values.index.asi8))]
