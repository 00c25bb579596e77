"""The workbooks of the World Bank's Global Economic Monitor: a column for each economy or region.

Nothing inside a workbook says what it measures, so its name must.
"""

import io
import re
import zipfile
from urllib.parse import unquote

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.economies import EURO_AREA, find_economy
from hsbqr_core.sources.files.cells import Row, as_text, padded
from hsbqr_core.sources.files.decode.workbook import Workbook
from hsbqr_core.sources.files.numbers import parse_column
from hsbqr_core.sources.publishers.base import Candidate, UnusedFileError
from hsbqr_core.sources.publishers.world.tables import INDICATORS, WHOLE_WORLD, WORKBOOK, new_table
from hsbqr_core.sources.quarters import parse_month, parse_quarter
from hsbqr_core.sources.store import StoredData

_SHEETS = {"Q": "quarterly", "M": "monthly"}
_WORLD_HEADINGS = ("World (WBG members)", "World")


def read(file: Candidate) -> StoredData | None:
    """One of the Monitor's workbooks as a table. None for any other file."""
    if not file.content.startswith(b"PK\x03\x04"):
        return None
    book = Workbook(file.content)
    key = next(
        (key for key, about in INDICATORS.items() if _words(about.workbook) in _words(file.name)), None
    )
    if key is None:
        if "annual" in book.sheets and _has_economies(book.read("annual")):
            raise UnusedFileError(_unused())
        return None
    indicator = INDICATORS[key]
    sheet = _SHEETS[indicator.frequency]
    if sheet not in book.sheets:
        raise InputError(
            f"The World Bank's workbook has a sheet '{sheet}', and this has not. Get a fresh copy."
        )
    header, *rows = padded([row for row in book.read(sheet) if not row.is_empty] or [Row(1, [""])])
    periods = _periods(rows, indicator.frequency)
    numbers = [row.number for row in rows]
    series = {}
    for column, heading in enumerate(map(as_text, header.cells)):
        if code := _code(heading):
            cells = [row.cells[column] for row in rows]
            series[key, code] = pd.Series(parse_column(heading, cells, numbers, "point"), periods)
    if not series:
        raise InputError(f"The first row of sheet '{sheet}' names no economy. Get a fresh copy.")
    edition = _edition(file.content, periods.max())
    return new_table(WORKBOOK, key, edition, f"{indicator.name} (World Bank {edition})", series)


def _words(name: str) -> str:
    """Without the punctuation and digits that a browser, a mail program or a new base year may change."""
    return " ".join(re.findall("[a-z]+", unquote(name).casefold())).replace(" usd ", " us ")


def _unused() -> str:
    names = "; ".join(f"'{indicator.workbook}'" for indicator in INDICATORS.values())
    return f"Of the World Bank's workbooks, hsbqr reads seven, and knows them only by their names: {names}"


def _code(heading: str) -> str | None:
    """The code of an economy or of the whole world. None for a region."""
    if heading in _WORLD_HEADINGS:
        return WHOLE_WORLD
    economy = find_economy(heading)
    return economy.code if economy and economy != EURO_AREA else None


def _has_economies(rows: list[Row]) -> bool:
    return bool(rows) and any(_code(as_text(cell)) for cell in rows[0].cells)


def _periods(rows: list[Row], frequency: str) -> pd.PeriodIndex:
    parse = parse_quarter if frequency == "Q" else parse_month
    periods = pd.PeriodIndex([parse(as_text(row.cells[0])) for row in rows], freq=frequency)
    if periods.empty:
        raise InputError("The table holds no numbers. Get a fresh copy.")
    if periods.has_duplicates:
        repeated = periods[periods.duplicated()][0]
        raise InputError(f"{repeated} appears twice, unlike in the publisher's file. Get a fresh copy.")
    return periods


def _edition(content: bytes, last_row: pd.Period) -> pd.Period:
    """The month in which the Bank made the workbook. One that was saved again goes by its last row."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        year, month, *_ = archive.getinfo("xl/workbook.xml").date_time
    written = pd.Period(year=year, month=month, freq="M")
    last_month = last_row.asfreq("M", "end")
    return written if last_row.asfreq("M", "start") <= written <= last_month + 1 else last_month
