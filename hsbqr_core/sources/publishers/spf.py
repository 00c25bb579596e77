"""Three workbooks of the Philadelphia Fed's Survey of Professional Forecasters."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.files.numbers import parse_column
from hsbqr_core.sources.files.table.layout import DatedTable
from hsbqr_core.sources.publishers.base import BENCHMARKS, Address, Candidate, Publisher, one_file
from hsbqr_core.sources.store import StoredData

FILES = Address(
    "HSBQR_SPF_URL",
    "https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/survey-of-professional-forecasters",
)
MEANS_NOT_MEDIANS = (
    "holds the SPF's mean forecasts, and hsbqr uses the medians. Add medianGrowth.xlsx instead."
)
# The means and the medians have one layout, but every edition opens with the same survey, that of 1968Q4.
_FIRST_SURVEY, _FIRST_MEANS = pd.Period("1968Q4"), (2.04, 2.19, 2.67)


class _Workbook(NamedTuple):
    id: str
    label: str
    path: str
    stem: str  # of its columns, which are numbered by their steps ahead
    steps: range

    @property
    def columns(self) -> list[str]:
        return [f"{self.stem}{step}" for step in self.steps]

    def address(self) -> str:
        return f"{FILES.url}/{self.path}.xlsx"


_LEVELS, _MEDIAN, _ = _WORKBOOKS = (
    _Workbook(
        "spf-levels", "SPF individual forecasts", "data-files/files/Individual_RGDP", "RGDP", range(1, 7)
    ),
    _Workbook("spf-median", "SPF median growth", "historical-data/medianGrowth", "drgdp", range(2, 7)),
    _Workbook("spf-recess", "SPF chance of a fall", "historical-data/prob", "RECESS", range(1, 6)),
)


def are_means(growth: pd.DataFrame, levels: pd.DataFrame | None) -> bool:
    """Whether supposed medians are means, going by the first survey or by the respondents' forecasts."""
    if _FIRST_SURVEY in growth.index and np.allclose(
        growth.loc[_FIRST_SURVEY].iloc[:3], _FIRST_MEANS, atol=0.01
    ):
        return True
    if levels is None:
        return False
    surveys = levels.groupby(level=0)
    misses = [
        (100 * ((centre["RGDP3"] / centre["RGDP2"]) ** 4 - 1) - growth["drgdp3"]).abs().median()
        for centre in (surveys.mean(), surveys.median())
    ]
    return bool(misses[0] < 0.01 < misses[1])


def _read(file: Candidate) -> StoredData | None:
    for book in _WORKBOOKS:
        if rows := file.sheet(partial(_is_header, book)):
            values = _values(book, file.table(rows), file)
            if book is _MEDIAN and (_is_named_mean(file.name) or are_means(values, _stored_levels())):
                raise InputError(f"This file {MEANS_NOT_MEDIANS}")
            return StoredData(BENCHMARKS, book.id, book.label, values)
    return None


def _is_header(book: _Workbook, names: list[str]) -> bool:
    # The files of means and medians of levels have the same columns but no respondents.
    has_columns = {"year", "quarter", *map(str.casefold, book.columns)} <= set(names)
    return has_columns and ("id" in names) == (book is _LEVELS)


def _is_named_mean(filename: str) -> bool:
    return "mean" in filename.casefold() and "median" not in filename.casefold()


def _stored_levels() -> pd.DataFrame | None:
    file = store.stored_file(BENCHMARKS, _LEVELS.id)
    return store.read(file).values if store.is_whole(file) else None


def _values(book: _Workbook, table: DatedTable, file: Candidate) -> pd.DataFrame:
    spelled = {column.casefold(): column for column in table.columns}
    if absent := [column for column in book.columns if column.casefold() not in spelled]:
        raise InputError(f"Column '{absent[0]}' should hold the survey's numbers. Get a fresh copy.")
    names = [spelled[column.casefold()] for column in book.columns]
    values = file.numbers(table, "Q", names).set_axis(book.columns, axis="columns")
    respondents = np.zeros(len(values))
    if "id" in spelled:
        respondents = parse_column("ID", table.columns[spelled["id"]], table.row_numbers, "point")
    for position in np.flatnonzero(pd.MultiIndex.from_arrays([values.index, respondents]).duplicated())[:1]:
        raise InputError(
            f"Row {table.row_numbers[position]} repeats an earlier row's survey, {values.index[position]}. "
            "Keep one of them."
        )
    if values.isna().all(axis=None):
        raise InputError(f"The columns {', '.join(book.columns)} are empty. Get a fresh copy.")
    return values.iloc[np.lexsort((respondents, values.index.asi8))]


_DOWNLOADS = tuple(one_file(book.id, book.label, book.address) for book in _WORKBOOKS)
PUBLISHER = Publisher((BENCHMARKS,), (FILES,), _read, _DOWNLOADS)
