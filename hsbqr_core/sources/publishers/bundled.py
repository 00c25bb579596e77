"""Panels of FRED series: the bundled one, and any vintage of FRED-QD."""

import csv
from collections.abc import Mapping
from functools import cache

import numpy as np
import pandas as pd

from hsbqr_core.locations import dashboard_root
from hsbqr_core.sources.catalogue import describe, recessions
from hsbqr_core.sources.panel import US_GDP, Panel

BUNDLED = "bundled"
BUNDLED_LABEL = "FRED-MD subset 2026-08"
US_START = pd.Period("1970Q1")


def us_panel(
    values: pd.DataFrame, codes: Mapping[str, int], label: str, notes: tuple[str, ...] = ()
) -> Panel:
    entries = {column: describe(column) for column in values.columns}
    return Panel(
        values=values,
        codes=codes,
        names={column: entry.name for column, entry in entries.items()},
        groups={column: entry.group for column, entry in entries.items()},
        label=label,
        default_target=US_GDP,
        # Second differences cost the first two quarters.
        default_start=max(US_START, values[US_GDP].first_valid_index() + 2),
        is_us=True,
        recessions=tuple(recessions()),
        notes=notes,
    )


@cache
def bundled_panel() -> Panel:
    text = (dashboard_root() / "data" / "fred_md_subset.csv").read_text(encoding="utf-8")
    header, codes, *rows = csv.reader(text.splitlines())
    values = pd.DataFrame(
        np.array([[float(cell or "nan") for cell in row[1:]] for row in rows]),
        index=pd.period_range(rows[0][0], periods=len(rows), freq="Q"),
        columns=header[1:],
    )
    note = (
        "Monthly series are averaged to quarters. October 2025 (22 series) and April 2020 (2 series) were "
        "not published and are set midway between their neighbours."
    )
    return us_panel(values, dict(zip(header[1:], map(int, codes[1:]), strict=True)), BUNDLED_LABEL, (note,))
