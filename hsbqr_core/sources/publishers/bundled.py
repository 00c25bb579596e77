"""The panel that comes with hsbqr: a subset of one vintage of FRED-MD, and real GDP."""

import io
from functools import cache

import numpy as np
import pandas as pd

from hsbqr_core.locations import dashboard_root
from hsbqr_core.sources.credits import FRED_MD
from hsbqr_core.sources.panel import Monthly, Panel
from hsbqr_core.sources.publishers.base import Panels, Publisher
from hsbqr_core.sources.publishers.st_louis import us_panel

BUNDLED = "bundled"
BUNDLED_LABEL = "FRED-MD subset 2026-08"


@cache
def bundled_panel() -> Panel:
    note = (
        "Monthly series are averaged to quarters. October 2025 (22 series) and April 2020 (2 series) were "
        "not published and are set midway between their neighbours."
    )
    monthly = Monthly(*_table("fred_md_subset_monthly.csv"))
    return us_panel(*_table("fred_md_subset.csv"), BUNDLED_LABEL, (note,), monthly, BUNDLED, (FRED_MD,))


def _table(filename: str) -> tuple[pd.DataFrame, dict[str, int]]:
    header, codes, rows = (dashboard_root() / "data" / filename).read_text(encoding="utf-8").split("\n", 2)
    names = header.split(",")[1:]
    filled = rows.replace(",,", ",nan,").replace(",,", ",nan,").replace(",\n", ",nan\n")
    numbers = np.loadtxt(io.StringIO(filled), delimiter=",", usecols=range(1, len(names) + 1))
    index = pd.period_range(pd.Period(rows.partition(",")[0]), periods=len(numbers))
    return pd.DataFrame(numbers, index, names), dict(zip(names, map(int, codes.split(",")[1:]), strict=True))


PUBLISHER = Publisher(panels=Panels(BUNDLED, lambda: {BUNDLED: BUNDLED_LABEL}, lambda _: bundled_panel()))
