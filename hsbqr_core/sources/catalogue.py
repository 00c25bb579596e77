"""Readable names and groups of published series, and the dates of recessions."""

import csv
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import pandas as pd

from hsbqr_core.locations import dashboard_root


class Description(NamedTuple):
    series: str  # as its publisher spells it
    name: str
    group: str


def describe(series: str) -> Description:
    """The entry for a series in any letter case. An unknown series goes by its own name."""
    key = series.casefold()
    if key in _entries():
        return _entries()[key]
    # FRED-QD adds or drops a final x when it starts or stops adjusting a series.
    renamed = _entries().get(key + "x") or _entries().get(key.removesuffix("x"))
    return renamed._replace(series=series) if renamed else Description(series, series, "Other")


def is_known(series: str) -> bool:
    return series.casefold() in _entries()


def has_fred_names(names: Sequence[str]) -> bool:
    return sum(map(is_known, names)) >= len(names) / 2


def recessions(filename: str = "recessions.csv") -> list[tuple[pd.Period, pd.Period]]:
    """Peak and trough quarters, oldest first; by default the NBER's, for the US."""
    return [(pd.Period(peak), pd.Period(trough)) for peak, trough in table_rows(filename)]


@cache
def _entries() -> dict[str, Description]:
    return {row[0].casefold(): Description(*row) for row in table_rows("catalogue.csv")}


@cache
def table_rows(filename: str) -> list[list[str]]:
    text = (dashboard_root() / "data" / filename).read_text(encoding="utf-8")
    return list(csv.reader(text.splitlines()))[1:]
