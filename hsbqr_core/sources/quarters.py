"""Quarters as people write them."""

import re

import pandas as pd

from hsbqr_core.errors import InputError

_YEAR = r"(?P<year>1[7-9]\d\d|2[01]\d\d)"
_GAP = r"[\s:/._,-]*"
# T, K and Kv are the letters for a quarter in Romance, Dutch and Nordic statistics.
_LETTER = r"(?:q|qtr|quarter|t|k|kv)"
_SPELLINGS = [
    re.compile(pattern, re.IGNORECASE | re.ASCII)
    for pattern in (
        rf"{_YEAR}{_GAP}{_LETTER}\s*0?(?P<quarter>[1-4])",
        rf"{_LETTER}\s*(?P<quarter>[1-4]){_GAP}{_YEAR}",
        rf"(?P<quarter>[1-4])\s*{_LETTER}{_GAP}{_YEAR}",
        rf"{_YEAR}[\s:/._,-]+(?P<quarter>[1-4])\s*{_LETTER}",
    )
]


def match_quarter(text: str) -> tuple[int, int] | None:
    """The year and quarter that `text` spells, if it spells one."""
    for spelling in _SPELLINGS:
        if found := spelling.fullmatch(text.strip()):
            return int(found["year"]), int(found["quarter"])
    return None


def parse_quarter(text: str) -> pd.Period:
    found = match_quarter(text)
    if found is None:
        raise InputError(f"'{text}' is not a quarter. Write the year and the quarter, as in 2008Q3.")
    return pd.Period(year=found[0], quarter=found[1], freq="Q")


def parse_month(text: str) -> pd.Period:
    found = re.fullmatch(rf"{_YEAR}[-/._m](?P<month>0?[1-9]|1[0-2])", text.strip(), re.IGNORECASE | re.ASCII)
    if found is None:
        raise InputError(f"'{text}' is not a month. Write the year and the month, as in 2008-11.")
    return pd.Period(year=int(found["year"]), month=int(found["month"]), freq="M")
