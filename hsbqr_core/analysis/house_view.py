"""An institution's own forecast, and the risks around it."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class HouseView:
    quarters: tuple[tuple[pd.Period, float], ...] = ()
    years: tuple[tuple[int, float], ...] = ()
    rates: str = "compounded"
