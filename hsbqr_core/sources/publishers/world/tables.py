"""How the world's data are stored: a table for each workbook, BIS file or pulled economy, in each edition.

A table's id is its origin, its subject and its edition, as in `bank-gdp-2025-03`, `api-mex-2025-03` and
`bis-credit-2025-12`. Its columns are named `indicator:economy`, as in `gdp:MEX`.
"""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.store import Shelf, StoredData, StoredFile

WORLD = "world"
FORMAT = 1
WORKBOOK, API, BIS = "bank", "api", "bis"  # the origins of tables
SHELF = Shelf(
    WORLD, rf"({WORKBOOK}|{API}|{BIS})-[a-z_]+-\d{{4}}-(0[1-9]|1[0-2])", is_packed=True, panel_id=WORLD
)
WHOLE_WORLD, UNITED_STATES = "WLD", "USA"


class Indicator(NamedTuple):
    name: str
    frequency: str
    api_code: str
    workbook: str  # the words in its file's name


# GDP in local currency is rounded to three digits for Japan, Korea and Indonesia, which ruins their growth.
INDICATORS = {
    "gdp": Indicator(
        "Real GDP", "Q", "NYGDPMKTPSAKD", "GDP at market prices, constant 2010 US$, millions, seas. adj."
    ),
    "production": Indicator(
        "Industrial production", "M", "IPTOTSAKD", "Industrial Production, constant 2010 US$, seas. adj."
    ),
    "retail": Indicator("Retail sales", "M", "RETSALESSA", "Retail Sales Volume Index, seas. adj."),
    "unemployment": Indicator("Unemployment rate", "M", "UNEMPSA_", "Unemployment Rate, seas. adj."),
    "cpi": Indicator("Consumer prices", "M", "CPTOTSAXN", "CPI Price, nominal, seas. adj."),
    "reer": Indicator("Real exchange rate", "M", "REER", "Real Effective Exchange Rate"),
    "shares": Indicator("Share prices", "M", "DSTKMKTXN", "Stock Markets, LCU"),
}

BIS_LAGS = {"credit": 2, "credit_gap": 2, "house_prices": 1}  # quarters after GDP

SeriesKey = tuple[str, str]  # an indicator, and an economy's three-letter code


class Table(NamedTuple):
    origin: str
    subject: str  # an indicator or, from the API, an economy's code in lower case
    edition: str  # a month, as in 2025-03
    file: StoredFile


def new_table(
    origin: str, subject: str, edition: pd.Period, label: str, series: Mapping[SeriesKey, pd.Series]
) -> StoredData:
    """The series as one table. Among monthly series, a quarterly value stands in its third month."""
    frequency = "M" if any(values.index.freqstr == "M" for values in series.values()) else "Q"
    columns = {
        f"{indicator}:{code}": values.set_axis(values.index.asfreq(frequency, "end"))
        for (indicator, code), values in series.items()
    }
    table = pd.DataFrame(columns, dtype=float)
    # Every series is a level or a rate above zero, so a zero stands for a blank.
    table = table.where(table > 0).dropna(how="all").dropna(axis="columns", how="all")
    if table.empty:
        raise InputError("The table holds no numbers. Get a fresh copy.")
    table = table.reindex(pd.period_range(table.index.min(), table.index.max()))
    return StoredData(SHELF, f"{origin}-{subject}-{edition}", label, table, details={"world_format": FORMAT})


def table_of(file: StoredFile) -> Table:
    origin, subject, edition = file.id.split("-", 2)
    return Table(origin, subject, edition, file)


def values_of(table: Table) -> pd.DataFrame:
    """The table's values, or an InputError that names its file as damaged or too new."""
    dataset = store.read(table.file)
    if dataset.details["world_format"] > FORMAT:
        raise InputError(
            f"The stored file {table.file.path} was written by a later version of hsbqr. Upgrade hsbqr, or "
            "pull or add the data again."
        )
    return dataset.values


def series_in(table: Table, indicator: str, code: str) -> pd.Series | None:
    """One economy's series at its own frequency, from its first value to its last. None if it is absent."""
    series = values_of(table).get(f"{indicator}:{code}")
    if series is None:
        return None
    frequency = INDICATORS[indicator].frequency if indicator in INDICATORS else "Q"
    series = series.loc[series.first_valid_index() : series.last_valid_index()]
    if frequency == "Q" and series.index.freqstr == "M":
        return series.iloc[::3].set_axis(series.index[::3].asfreq("Q"))
    return series
