"""US real GDP as it was known in the middle of each month, from the Philadelphia Fed's real-time data set."""

import re
from functools import lru_cache, partial

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.publishers.base import REAL_TIME, STANDARD, Candidate, Publisher, one_file
from hsbqr_core.sources.publishers.release_dates import GDP, is_out
from hsbqr_core.sources.publishers.spf import FILES
from hsbqr_core.sources.store import Shelf, StoredData, StoredFile

ID = "gdp-vintages"
SHELF = Shelf("real-time", ID, is_packed=True)
HOW_TO_GET = "Run `hsbqr data pull`, or add the Philadelphia Fed's routputMvQd.xlsx."
_COLUMN = re.compile(r"routput(\d\d)m(1[0-2]|0?[1-9])", re.IGNORECASE | re.ASCII)
_FIRST_YEAR = 1965
_MID_MONTH = 15


def stored() -> StoredFile | None:
    return store.stored_file(SHELF, ID)


def known_by(file: StoredFile, month: pd.Period) -> pd.Series:
    """The latest sound column up to `month`, named by its own month and cut to the quarters that it holds."""
    sound = _sound_columns(file)
    position = sound.index.searchsorted(month, side="right")
    if position == 0:
        raise InputError(f"The vintages of GDP start after {month}. {HOW_TO_GET}")
    return store.read(file).values[sound.iloc[position - 1]].dropna()


def by_month(file: StoredFile) -> pd.DataFrame:
    """GDP's quarters (rows) as known in the middle of each month (columns)."""
    sound = _sound_columns(file)
    return store.read(file).values[sound].set_axis(sound.index, axis="columns")


@lru_cache(maxsize=2)
def _sound_columns(file: StoredFile) -> pd.Series:
    """By month, the column that says what was known. It is the one before where the month's own holds a
    quarter that was not out yet, or lacks one that was: the publisher's 19M2 and 03M12."""
    table = store.read(file).values
    ends = table.index[::-1][table.notna().to_numpy()[::-1].argmax(axis=0)]
    months = pd.PeriodIndex(table.columns, freq="M")
    is_known = [is_out(GDP, end, month, _MID_MONTH) for end, month in zip(ends, months, strict=True)]
    reached = pd.Series(ends.asi8, months).where(is_known)
    return pd.Series(table.columns, months).where(reached == reached.cummax()).ffill().dropna()


def _read(file: Candidate) -> StoredData | None:
    rows = file.sheet(lambda names: any(map(_COLUMN.fullmatch, names)))
    if rows is None:
        return None
    table = file.table(rows)
    months = {
        name: f"{_FIRST_YEAR + (int(found[1]) - _FIRST_YEAR) % 100}-{int(found[2]):02}"
        for name in table.columns
        if (found := _COLUMN.fullmatch(name))
    }
    values = file.series(table, "Q", list(months))
    for name in values.columns[(values <= 0).any()]:
        raise InputError(f"Column '{name}' is not a level of GDP: it reaches zero. Get a fresh copy.")
    values = values.rename(columns=months).sort_index(axis="columns")
    return StoredData(SHELF, ID, f"GDP vintages {values.columns[0]} to {values.columns[-1]}", values)


_address = partial(FILES.beside, "real-time-data/data-files/xlsx/routputMvQd.xlsx")
PUBLISHER = Publisher((SHELF,), (), _read, (one_file(ID, "GDP vintages", _address, (STANDARD, REAL_TIME)),))
