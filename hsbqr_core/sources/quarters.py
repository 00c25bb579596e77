"""Quarters as people write them."""

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.date_spellings import spell


def parse_quarter(text: str) -> pd.Period:
    """The quarter that text such as 2008Q3 or 2008-Q3 names."""
    found = spell(text.strip())
    if found is None or found.kind != "quarter" or found.year < 100:
        raise InputError(f"'{text}' is not a quarter. Write the year and the quarter, as in 2008Q3.")
    return pd.Period(year=found.year, quarter=found.first, freq="Q")


def parse_month(text: str) -> pd.Period:
    """The month that text such as 2008-11 or 2008M11 names."""
    found = spell(text.strip())
    if found is None or found.kind not in ("month", "period") or found.year < 100 or not 0 < found.first < 13:
        raise InputError(f"'{text}' is not a month. Write the year and the month, as in 2008-11.")
    return pd.Period(year=found.year, month=found.first, freq="M")
