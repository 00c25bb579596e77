"""A small made-up archive: a few bundled series from 1985, with revisions, as of each month of 2005-2010.

    store_archive()                  # into HSBQR_HOME, in a fraction of a second
    vintage_values("2008-11")        # what that vintage holds: to October, but sales only to September
    gdp_vintages()["2008-12"]        # GDP as of 2008-11, to 2008Q3

A number depends only on its own vintage, so tests can store fewer months and compare.
"""

import io
import zipfile
from functools import cache

import numpy as np
import pandas as pd

from hsbqr_core.sources import store
from hsbqr_core.sources.publishers import gdp_vintages as gdp_publisher
from hsbqr_core.sources.publishers.bundled import bundled_panel
from hsbqr_core.sources.publishers.st_louis import FRED_MD

MONTHS = pd.period_range("2005-01", "2010-12", freq="M")
SERIES = ("INDPRO", "PAYEMS", "UNRATE", "HOUST", "GS10", "CPIAUCSL", "CMRMTSPLx")


def _revised(values, month):
    """The newest values are the furthest from today's."""
    age = np.arange(len(values))[::-1, None]
    noise = np.random.default_rng(month.ordinal).normal(size=values.shape)
    return (values * np.exp(0.002 * noise * 0.7**age)).round(4)


def vintage_values(month):
    month = pd.Period(month, freq="M")
    values = _revised(bundled_panel().monthly.values.loc["1985-01" : month - 1, list(SERIES)], month)
    values.loc[values.index[-1], "CMRMTSPLx"] = np.nan
    return values


@cache
def gdp_vintages(first="2000-01", last="2011-06"):
    """By the publisher's months: a quarter first appears in the second month after its end."""
    gdp, columns = bundled_panel().values.loc["1985Q1":, ["GDPC1"]], {}
    for month in pd.period_range(first, last, freq="M"):
        base = 1 + (month.year - 2000) // 5 / 10  # the base year moves
        columns[str(month)] = _revised(base * gdp.loc[: (month - 1).asfreq("Q") - 1], month)["GDPC1"]
    return pd.DataFrame(columns)


def store_vintage(month, values=None):
    values = vintage_values(month) if values is None else values
    codes = {name: bundled_panel().codes.get(name, 1) for name in values}
    store.save(store.StoredData(FRED_MD, str(month), f"FRED-MD {month}", values, codes))


def store_gdp(values):
    store.save(store.StoredData(gdp_publisher.SHELF, gdp_publisher.ID, "GDP vintages", values))


def store_archive(months=MONTHS):
    for month in months:
        store_vintage(month)
    store_gdp(gdp_vintages())


def fred_md_file(values, codes=None):
    codes = {**bundled_panel().codes, **(codes or {})}
    head = f"sasdate,{','.join(values)}\nTransform:,{','.join(str(codes[name]) for name in values)}\n"
    dated = values.set_axis([f"{month.month}/1/{month.year}" for month in values.index])
    return (head + dated.to_csv(header=False)).encode()


def gdp_rows(values):
    """In the layout of routputMvQd.xlsx."""
    header = ["DATE", *(f"ROUTPUT{month[2:4]}M{int(month[5:])}" for month in values)]
    cells = values.astype(object).fillna("#N/A").to_numpy()
    return [
        header,
        *([f"{at.year}:Q{at.quarter}", *row] for at, row in zip(values.index, cells, strict=True)),
    ]


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def fred_md_archive(months):
    files = {f"Vintages 1999-08 on/{month}.csv": fred_md_file(vintage_values(month)) for month in months}
    return zipped(files | {"Vintages 1999-08 on/Appendix.pdf": b"%PDF-1.4"})
