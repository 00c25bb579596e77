"""The world's data as the World Bank's workbooks, its API's replies and the BIS's bulk files.

The values are made up, or read from the published workbooks without the product's reader.
"""

import gzip
import json
import math
from dataclasses import dataclass, replace
from functools import cache
from urllib.parse import parse_qs

import numpy as np
import pandas as pd

from hsbqr_core.sources.economies import find_economy
from tests.past_vintages import zipped
from tests.workbooks import workbook

GDP = "NYGDPMKTPSAKD"
SHARES = "DSTKMKTXN"
WORKBOOKS = {  # by the API's code
    GDP: "GDP at market prices, constant 2010 US$, millions, seas. adj..xlsx",
    SHARES: "Stock Markets, LCU.xlsx",
    "IPTOTSAKD": "Industrial Production, constant 2010 US$, seas. adj..xlsx",
    "CPTOTSAXN": "CPI Price, nominal, seas. adj..xlsx",
    "UNEMPSA_": "Unemployment Rate, seas. adj..xlsx",
    "REER": "Real Effective Exchange Rate.xlsx",
    "RETSALESSA": "Retail Sales Volume Index, seas. adj..xlsx",
}
LOCAL_GDP = "GDP at market prices, constant 2010 LCU, millions, seas. adj..xlsx"
CREDIT, HOUSE_PRICES = "WS_TC_csv_col", "WS_SPP_csv_col"
WORLD = "World (WBG members)"
_SIZES = {
    WORLD: 9,
    "Advanced Economies": 6,
    "United States": 3,
    "United Kingdom": 1,
    "Korea, Rep.": 0.7,
    "Mexico": 0.5,
    "Kenya": 0.1,
}
_MONTHS_BEHIND = {SHARES: 0, "IPTOTSAKD": 3, "CPTOTSAXN": 2, "UNEMPSA_": 2, "REER": 5, "RETSALESSA": 3}
_INVALID = [
    {"message": [{"id": "120", "key": "Invalid value", "value": "The provided parameter value is not valid"}]}
]


@dataclass(frozen=True, eq=False)
class World:
    tables: dict  # by the API's code: a row for each period, and a column for each of the Bank's names
    bis: dict  # by name, the text of each bulk file
    most_per_page: int = 5_000

    def changed(self, change):
        """With `change` applied to each of the Bank's tables."""
        return replace(self, tables={code: change(table) for code, table in self.tables.items()})

    def workbooks(self):
        """By name. The workbook in local currency is rounded, as the real one is."""
        rounded = self.tables[GDP].map(lambda value: float(f"{value:.3g}"))
        books = {name: _workbook(self.tables[code]) for code, name in WORKBOOKS.items()}
        return books | {LOCAL_GDP: _workbook(rounded)}

    def bulk_file(self, name):
        return zipped({f"{name}.csv": self.bis[name]})

    def files(self):
        """What a user downloads by hand."""
        archive = zipped({f"GemDataEXTR/{name}": book for name, book in self.workbooks().items()})
        return {"GemDataEXTR.zip": archive} | {f"{name}.zip": self.bulk_file(name) for name in self.bis}

    def reply(self, path, query):
        """The API's answer to /v2/country/MEX;BRA/indicator/REER;UNEMPSA_ and its query."""
        query = {name: values[0] for name, values in parse_qs(query).items()}
        countries, indicators = (part.split(";") for part in path.split("/")[3::2])
        is_known = all(code == "WLD" or find_economy(code) for code in countries)
        if not is_known or query.get("source") != "15" or not set(indicators) <= self.tables.keys():
            return json.dumps(_INVALID).encode()
        rows = [
            row
            for indicator in indicators
            for country in countries
            for row in self._rows(indicator, country, query.get("frequency"), query["date"])
        ]
        page = int(query.get("page", 1))
        size = min(int(query.get("per_page", 50)), self.most_per_page)
        header = {"page": page, "pages": math.ceil(len(rows) / size), "per_page": size, "total": len(rows)}
        return json.dumps([header, rows[(page - 1) * size : page * size] or None]).encode()

    def _rows(self, indicator, country, frequency, dates):
        table = self.tables[indicator]
        name = next((name for name in table if _code(name) == country), None)
        if name is None or table.index.freqstr[0] != frequency:
            return []
        first, last = (pd.Period(date.replace("M", "-")) for date in dates.split(":"))
        newest_first = table[name].reindex(pd.period_range(first, last))[::-1]
        return [
            {
                "indicator": {"id": indicator, "value": WORKBOOKS[indicator].removesuffix(".xlsx")},
                "country": {"id": country, "value": name},
                "countryiso3code": country,
                "date": date,
                "value": None if np.isnan(value) else value,
                "unit": "",
                "obs_status": "",
                "decimal": 0,
            }
            for date, value in zip(_dates(newest_first.index), newest_first, strict=True)
        ]


@cache
def made_up(edition="2025-03", first="2005-04"):
    """Five economies, the world and a region. Kenya has only GDP and prices. A later edition adds rows."""
    rng = np.random.default_rng(0)
    months = pd.period_range("1995-01", "2026-12", freq="M")
    cycle = pd.Series(rng.normal(size=len(months)), months).ewm(alpha=0.15).mean()

    def levels(size, noise):
        steps = {name: 0.002 + size * (cycle + rng.normal(0, noise, len(months))) for name in _SIZES}
        return np.exp(pd.DataFrame(steps).cumsum())

    last = pd.Period(edition)
    gdp = (levels(0.005, 0.5) * _SIZES * 1e6).groupby(months.asfreq("Q")).mean().round(1)
    tables = {GDP: gdp.loc[first : last.asfreq("Q")].copy()}
    tables[GDP].iloc[-1] = np.nan
    for code, behind in _MONTHS_BEHIND.items():
        table = (levels(0.01, 1) * (5 if code == "UNEMPSA_" else 100)).round(4).loc[first:last].copy()
        table.loc[last - behind + 1 :] = np.nan
        tables[code] = table if code == "CPTOTSAXN" else table.drop(columns="Kenya")
    quarters = pd.period_range("1990Q1", "2025Q4", freq="Q")

    def bulk_file(area_column, keys):
        rows = {
            key.format(area): (80 + rng.normal(size=len(quarters)).cumsum()).round(2)
            for area in ("MX", "GB", "KR", "US", "5R")
            for key in keys
        }
        table = pd.DataFrame(rows, quarters.strftime("%Y-Q%q")).T.reset_index(names="Series")
        labels = pd.DataFrame({"FREQ": "Q", area_column: table["Series"].str[2:4], "TITLE_TS": ""})
        return pd.concat([labels, table], axis="columns").to_csv(index=False).encode()

    bis = {
        CREDIT: bulk_file("BORROWERS_CTY", ["Q:{}:P:B:M:770:A", "Q:{}:P:A:M:770:A", "Q:{}:P:A:M:USD:A"]),
        HOUSE_PRICES: bulk_file("REF_AREA", ["Q:{}:N:628", "Q:{}:R:628", "Q:{}:R:771"]),
    }
    return World(tables, bis)


@cache
def published(folder):
    tables = {}
    for code, name in WORKBOOKS.items():
        table = pd.read_excel(folder / name, sheet_name=1, index_col=0, engine="calamine")
        table = table[table.index.notna()]
        tables[code] = table.set_axis(
            pd.PeriodIndex([pd.Period(date.replace("M", "-")) for date in table.index])
        )
    bis = {name: gzip.decompress((folder / f"{name}.csv.gz").read_bytes()) for name in (CREDIT, HOUSE_PRICES)}
    return World(tables, bis)


def _code(name):
    return "WLD" if name == WORLD else getattr(find_economy(name), "code", None)


def _dates(periods):
    return periods.strftime("%YM%m" if periods.freqstr == "M" else "%YQ%q")


def _workbook(table):
    def sheet(frame, dates):
        cells = frame.astype(object).fillna("").to_numpy()
        return [["", *frame], [], *([date, *row] for date, row in zip(dates, cells, strict=True))]

    years = table.groupby(table.index.year).mean()
    name = "monthly" if table.index.freqstr == "M" else "quarterly"
    return workbook({"annual": sheet(years, years.index), name: sheet(table, _dates(table.index))})
