"""Whether a user's file really holds US data."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hsbqr_core.sources.catalogue import is_known
from hsbqr_core.sources.panel import US_GDP
from hsbqr_core.sources.publishers.bundled import bundled_panel


def has_fred_names(names: Sequence[str]) -> bool:
    return sum(map(is_known, names)) >= len(names) / 2


def moves_like_us_gdp(series: pd.Series) -> bool:
    """A file for another country may borrow the name GDPC1, but not its ups and downs.

    The series may be a level or a growth rate over a quarter or a year, from any vintage.
    """
    logs = np.log(bundled_panel().values[US_GDP])
    pairs = (
        (series / series.shift(), logs.diff()),
        (series.diff(), logs.diff()),
        (series, logs.diff()),
        (series, logs.diff(4)),
    )
    for own, us in pairs:
        both = pd.concat([own, us], axis="columns").replace([np.inf, -np.inf], np.nan).dropna().iloc[:40]
        if len(both) >= 8 and both.corr().iloc[0, 1] > 0.8:
            return True
    return False
