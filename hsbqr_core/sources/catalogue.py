"""Readable names and groups of US series, and the dates of US recessions."""

import csv
from functools import cache
from typing import NamedTuple

import pandas as pd

from hsbqr_core.locations import dashboard_root
from hsbqr_core.sources.quarters import parse_quarter


class Entry(NamedTuple):
    series: str  # as its publisher spells it
    name: str
    group: str


def describe(series: str) -> Entry:
    """The entry for a series in any letter case. An unknown series goes by its own name."""
    key = series.casefold()
    if key in _entries():
        return _entries()[key]
    # FRED-QD adds or drops a final x when it starts or stops adjusting a series.
    renamed = _entries().get(key + "x") or _entries().get(key.removesuffix("x"))
    return renamed._replace(series=series) if renamed else Entry(series, series, "Other")


def is_known(series: str) -> bool:
    return series.casefold() in _entries()


def recessions() -> list[tuple[pd.Period, pd.Period]]:
    """The NBER's peak and trough quarters, oldest first."""
    return [(parse_quarter(peak), parse_quarter(trough)) for peak, trough in _rows("recessions.csv")]


@cache
def _entries() -> dict[str, Entry]:
    return {row[0].casefold(): Entry(*row) for row in _rows("catalogue.csv")}


@cache
def _rows(filename: str) -> list[list[str]]:
    text = (dashboard_root() / "data" / filename).read_text(encoding="utf-8")
    return list(csv.reader(text.splitlines()))[1:]
