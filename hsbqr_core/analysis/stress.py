"""How severe a stress scenario is."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, eq=False)
class StressPath:
    name: str
    growth: pd.Series
