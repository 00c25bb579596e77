"""The US series that the benchmarks need beside the panel."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, eq=False)
class BenchmarkData:
    """Each part is None until it is stored. SPF parts are indexed by the survey's quarter."""

    spf_levels: pd.DataFrame | None = None  # one row per respondent and survey: RGDP1..RGDP6
    spf_median: pd.DataFrame | None = None  # compounded growth in percent: drgdp2..drgdp6
    spf_recess: pd.DataFrame | None = None  # percent chance of a fall: RECESS1..RECESS5
    nfci: pd.Series | None = None  # averages of complete quarters
    problems: tuple[str, ...] = ()  # why a stored part could not be read
