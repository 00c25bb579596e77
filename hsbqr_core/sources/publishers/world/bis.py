"""The BIS's bulk files of credit and house prices: a row for each series, with the quarters across."""

import re
from functools import partial
from itertools import dropwhile
from typing import NamedTuple

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.economies import find_economy
from hsbqr_core.sources.fetch import fetch_large
from hsbqr_core.sources.files.cells import Row, as_text, padded
from hsbqr_core.sources.files.limits import MAX_BYTES
from hsbqr_core.sources.files.notes import settled
from hsbqr_core.sources.files.numbers import decimal_marks, parse_column
from hsbqr_core.sources.publishers.base import Address, Candidate, Download, DownloadRequest, Fetched
from hsbqr_core.sources.publishers.world.tables import BIS, WORLD, new_table
from hsbqr_core.sources.store import StoredData

BULK_FILES = Address("HSBQR_BIS_URL", "https://data.bis.org/static/bulk")


class BulkFile(NamedTuple):
    name: str
    file_name: str
    keys: str  # a pattern of the series to take, around the area's two letters


FILES = {
    "credit": BulkFile("Private credit", "WS_TC_csv_col.zip", r"Q:(\w\w):P:A:M:770:A"),
    "house_prices": BulkFile("House prices", "WS_SPP_csv_col.zip", r"Q:(\w\w):R:628"),
    # It holds the same ratio of credit to GDP for fewer economies, and serves where the first is not stored.
    "credit_gap": BulkFile("The credit gap's ratios", "WS_CREDIT_GAP_csv_col.zip", r"Q:(\w\w):P:A:A"),
}


def read(file: Candidate) -> StoredData | None:
    """One of the bulk files as a table, whose edition is its last quarter. None for any other file."""
    rows = file.sheet(lambda names: {"freq", "series"} <= set(names))
    if rows is None:
        return None
    header, *body = dropwhile(lambda row: "SERIES" not in _headings(row), padded(rows))
    headings = _headings(header)
    dated = [column for column, heading in enumerate(headings) if re.fullmatch(r"\d{4}-Q[1-4]", heading)]
    if not dated:
        return None
    quarters = pd.PeriodIndex([headings[column] for column in dated], freq="Q")
    rows_by_key = {as_text(row.cells[headings.index("SERIES")]): row for row in body}
    for subject, bulk in FILES.items():
        economies = {
            key: economy
            for key in rows_by_key
            if (match := re.fullmatch(bulk.keys, key)) and (economy := find_economy(match[1]))
        }
        if not economies:
            continue
        cells = {key: [rows_by_key[key].cells[column] for column in dated] for key in economies}
        marks = settled(*decimal_marks(cells, file.options.decimal, file.sheets[0].separator))
        series = {}
        for key, economy in economies.items():
            numbers = parse_column(key, cells[key], [rows_by_key[key].number] * len(dated), marks[key])
            series[subject, economy.code] = pd.Series(numbers, quarters).dropna()
        if len(rows[-1].cells) < len(headings) and not file.sheets[0].name:
            raise InputError(f"The file is cut off in row {rows[-1].number}. Get a fresh copy.")
        last = max((values.index.max() for values in series.values() if len(values)), default=quarters[-1])
        return new_table(BIS, subject, last.asfreq("M", "end"), f"{bulk.name} (BIS {last})", series)
    return None


def _headings(row: Row) -> list[str]:
    return [as_text(cell).upper() for cell in row.cells]


def _address(bulk: BulkFile) -> str:
    return f"{BULK_FILES.url}/{bulk.file_name}"


def _fetched(bulk: BulkFile, request: DownloadRequest) -> Fetched:
    return fetch_large(_address(bulk), bulk.file_name, MAX_BYTES, request.progress), bulk.file_name


def _download(subject: str) -> Download:
    bulk = FILES[subject]
    return Download(
        f"bis-{subject}",
        f"The BIS's file of {bulk.name.lower()}",
        (WORLD,),
        partial(_address, bulk),
        lambda request: [partial(_fetched, bulk, request)],
        brings=WORLD,
    )


DOWNLOADS = (_download("credit"), _download("house_prices"))
