"""What every publisher's module declares, and the helpers that their readers share."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple
from urllib.parse import urljoin

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.fetch import Deadline, Progress, fetch_file, unreported
from hsbqr_core.sources.files.cells import Cell, Row, as_text
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.dates import parse_dates
from hsbqr_core.sources.files.decode.sheets import Sheet, decode
from hsbqr_core.sources.files.join.join import FileSeries, usable
from hsbqr_core.sources.files.join.values import to_columns
from hsbqr_core.sources.files.notes import settled
from hsbqr_core.sources.files.numbers import decimal_marks, is_number, is_text, parse_column
from hsbqr_core.sources.files.table.layout import DatedTable, find_table
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.store import Shelf, StoredData

STANDARD, REAL_TIME, EURO_AREA = "standard", "real-time", "euro-area"  # the kinds of pull
BENCHMARKS = Shelf("benchmark", r"spf-levels|spf-median|spf-recess|nfci")


class Address(NamedTuple):
    """A publisher's address, and the environment variable that replaces it for a mirror or a test."""

    variable: str
    default: str

    @property
    def url(self) -> str:
        return (os.environ.get(self.variable) or self.default).rstrip("/")

    @property
    def is_replaced(self) -> bool:
        return self.url != self.default

    def beside(self, path: str) -> str:
        """An address in the same parent folder, so that it moves to a mirror along with this one."""
        return urljoin(f"{self.url}/", f"../{path}")


@dataclass
class DownloadRequest:
    vintage: str | None = None
    progress: Progress = unreported
    remarks: list[str] = field(default_factory=list)  # what the user should know, though nothing failed


Fetched = tuple[bytes, str]  # a file's content and name
Fetcher = Callable[[], Fetched | None]  # None when there turns out to be nothing to fetch


class Download(NamedTuple):
    name: str
    label: str
    pulls: tuple[str, ...]
    address: Callable[[], str]  # where to get it by hand
    parts: Callable[[DownloadRequest], Iterable[Fetcher]]  # one part's failure does not stop the next
    brings: str | None = None  # the shelf or the id of what must arrive, if that is not `name`
    terms: str = ""  # a licence and credit, to be shown before the download
    age: Callable[[str], int] = lambda _: 0  # in months, of the data stored under an id


def one_file(
    name: str, label: str, address: Callable[[], str], pulls: tuple[str, ...] = (STANDARD,)
) -> Download:
    def fetched() -> Fetched:
        return fetch_file(address(), Deadline.starting_now()), ""

    return Download(name, label, pulls, address, lambda _: [fetched])


class UnusedFileError(InputError):
    """A publisher's file that hsbqr has no use for. Beside others that it stores, that is no fault."""


@dataclass
class Candidate:
    """A file that may be some publisher's."""

    content: bytes
    name: str
    options: ReadOptions = DETECT
    is_in_archive: bool = False
    remarks: list[str] = field(default_factory=list)

    @cached_property
    def sheets(self) -> list[Sheet]:
        return decode(self.content, self.options)[0]

    def sheet(self, is_header: Callable[[list[str]], bool]) -> list[Row] | None:
        """The first sheet with such a header near its top. The test gets the names in lower case."""
        for rows in (sheet.rows for sheet in self.sheets):
            if any(
                is_header([as_text(cell).casefold() for cell in row.cells if cell != ""]) for row in rows[:30]
            ):
                return rows
        return None

    def table(self, rows: list[Row]) -> DatedTable:
        table = find_table(rows)
        if table.short_rows and table.short_rows == table.row_numbers[-1:]:
            raise InputError(f"The file is cut off in row {table.short_rows[0]}. Get a fresh copy.")
        return table

    def numbers(self, table: DatedTable, frequency: str, names: Sequence[str] | None = None) -> pd.DataFrame:
        """The named columns, or all but remarks, by quarter or month and in the file's order."""
        names = names or [name for name, cells in table.columns.items() if not _is_remark(cells)]
        columns = {name: table.series[name].cells for name in names}
        marks = settled(*decimal_marks(columns, self.options.decimal, self.sheets[0].separator))
        dates = settled(*parse_dates(table.dates, table.row_numbers, self.options.date_order))
        numbers = {name: parse_column(name, columns[name], table.row_numbers, marks[name]) for name in names}
        return pd.DataFrame(numbers, index=pd.DatetimeIndex(dates).to_period(frequency))

    def quarters(self, series: Iterable[DatedSeries]) -> FileSeries:
        """The series averaged to quarters as a user's own would be, but any fault is raised."""
        columns = settled(*to_columns([*series], self.name, self.options))
        for fault in filter(None, (column.fault for column in columns)):
            raise fault
        return usable(columns)[0]

    def series(self, table: DatedTable, frequency: str, names: Sequence[str] | None = None) -> pd.DataFrame:
        """The `numbers` of a table with one row a period: oldest first, without empty columns or ends."""
        values = self.numbers(table, frequency, names).sort_index()
        for before, after in zip(values.index.asi8, values.index.asi8[1:], strict=False):
            if after != before + 1:
                period = pd.Period(ordinal=before, freq=frequency)
                fault = f"{period} appears twice" if after == before else f"{period + 1} is missing"
                raise InputError(f"{fault}, unlike in the publisher's file. Get a fresh copy.")
        values = values.dropna(axis="columns", how="all")
        if values.empty:
            raise InputError("The table holds no numbers. Get a fresh copy.")
        return values.loc[values.first_valid_index() : values.last_valid_index()]


def _is_remark(cells: Sequence[Cell]) -> bool:
    # One cell settles most columns, which counts over hundreds of vintages.
    return not is_number(cells[len(cells) // 2]) and is_text(cells)


class Panels(NamedTuple):
    """How a publisher's stored data become panels."""

    ids: str  # a pattern
    menu: Callable[[], dict[str, str]]  # labels by id, of the few that are worth offering
    load: Callable[[str], Panel | None]  # None when that id is not stored
    economies: Callable[[], dict[str, Panel]] = dict


@dataclass(frozen=True)
class Publisher:
    shelves: tuple[Shelf, ...] = ()
    addresses: tuple[Address, ...] = ()
    read: Callable[[Candidate], StoredData | None] = lambda _: None  # None for someone else's file
    downloads: tuple[Download, ...] = ()
    panels: Panels | None = None
    problems: Callable[[], list[str]] = list  # what is wrong with stored data that can be read
