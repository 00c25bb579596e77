"""Which vintage each origin of a real-time record is forecast from, and which release judges it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.news import last_month

if TYPE_CHECKING:
    from hsbqr_core.sources.real_time import Archive

_PLACES = {"first": 0, "third": 2}


@dataclass(frozen=True, eq=False)
class Vintages:
    archive: "Archive"
    month_of: Mapping[pd.Period, pd.Period]  # by origin
    history: pd.DataFrame  # the raw target, by quarter and by the month of the vintage
    dated: pd.DataFrame  # the outcome that ends in each quarter, as each month's vintage has it


def months_by_origin(archive: "Archive", history: pd.DataFrame, news: str) -> dict[pd.Period, pd.Period]:
    """Vintage v ends in month v - 1. An origin that no vintage shows with that much news is left out."""
    chosen: dict[pd.Period, pd.Period] = {}
    for month in archive.months:
        origin = history[month].last_valid_index() if month in history else None
        if origin is None:
            continue
        months = (month - 1).ordinal - last_month(origin, 0).ordinal
        if news in ("latest", str(months)) or (news == "none" and origin not in chosen):
            chosen[origin] = month
    return chosen


def released(dated: pd.DataFrame, history: pd.DataFrame, release: str) -> pd.Series:
    """Each quarter's outcome in the first, third or last vintage that holds it; NaN until that is out."""
    if release == "latest":
        return dated.iloc[:, -1]
    is_due = history.notna().to_numpy().cumsum(axis=1) == _PLACES[release] + 1
    values = dated.to_numpy()[np.arange(len(dated)), is_due.argmax(axis=1)]
    return pd.Series(np.where(is_due.any(axis=1), values, np.nan), dated.index)
