"""One economy's series from the World Bank's API. A reply is `[{page, pages, total}, rows]`."""

import json
import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import Any

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.economies import Economy
from hsbqr_core.sources.fetch import Deadline, DownloadError, fetch_file
from hsbqr_core.sources.publishers.base import Address
from hsbqr_core.sources.publishers.world import tables
from hsbqr_core.sources.publishers.world.tables import INDICATORS, UNITED_STATES, WHOLE_WORLD, SeriesKey
from hsbqr_core.sources.store import StoredData

API = Address("HSBQR_WORLD_BANK_URL", "https://api.worldbank.org/v2")
ZIP_ADDRESS = "https://datacatalogfiles.worldbank.org/ddh-published/0037798/DR0092042/GemDataEXTR.zip"
_MONITOR = 15  # the database's number
_ROWS_PER_PAGE = 5_000
_MOST_PAGES = 200
_DATES = {"Q": "1987Q1:{year}Q4", "M": "1987M01:{year}M12"}  # without dates, years come back
_UNREADABLE = "The World Bank's reply could not be read."


def fetch_abroad() -> dict[SeriesKey, pd.Series]:
    """The series that every economy's panel takes from the US and the world."""
    series = _fetch(UNITED_STATES, ["gdp"]) | _fetch(UNITED_STATES, ["shares"]) | _fetch(WHOLE_WORLD, ["gdp"])
    if not series:
        raise DownloadError("The World Bank sent no values, even for the US and the world.")
    return series


def fetch_economy(economy: Economy, abroad: Mapping[SeriesKey, pd.Series]) -> StoredData:
    """The economy's table, with the series from `abroad`. Its edition is its newest month."""
    series = _fetch(economy.code, ["gdp"])
    if not series:
        raise InputError(f"The World Bank has no quarterly GDP for {economy.name}.")
    monthly = [key for key, indicator in INDICATORS.items() if indicator.frequency == "M"]
    series = {**abroad, **series, **_fetch(economy.code, monthly)}
    edition = max(values.index.max().asfreq("M", "end") for values in series.values())
    label = f"{economy.name} (World Bank {edition})"
    return tables.new_table(tables.API, economy.code.lower(), edition, label, series)


def _fetch(code: str, indicators: list[str]) -> dict[SeriesKey, pd.Series]:
    """Those of the indicators that have any values. They must share one frequency."""
    frequency = INDICATORS[indicators[0]].frequency
    by_api_code = {INDICATORS[key].api_code: key for key in indicators}
    dates = _DATES[frequency].format(year=date.today().year)
    address = (
        f"{API.url}/country/{code}/indicator/{';'.join(by_api_code)}?source={_MONITOR}&format=json"
        f"&frequency={frequency}&date={dates}&per_page={_ROWS_PER_PAGE}"
    )
    values: dict[str, dict[pd.Period, float]] = defaultdict(dict)
    try:
        for row in _rows(address):
            period = re.fullmatch(rf"(\d{{4}}){frequency}(\d\d?)", row["date"])
            if period and row["value"] is not None:
                key = by_api_code[row["indicator"]["id"]]
                values[key][_period(frequency, int(period[1]), int(period[2]))] = float(row["value"])
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError):
        raise DownloadError(_UNREADABLE) from None
    return {(key, code): pd.Series(by_period).sort_index() for key, by_period in values.items()}


def _period(frequency: str, year: int, number: int) -> pd.Period:
    if frequency == "Q":
        return pd.Period(year=year, quarter=number, freq="Q")
    return pd.Period(year=year, month=number, freq="M")


def _rows(address: str) -> list[dict[str, Any]]:
    """The rows of every page."""
    header, rows = _page(address, 1)
    for number in range(2, min(int(header["pages"]), _MOST_PAGES) + 1):
        rows += _page(address, number)[1]
    if len({(row["indicator"]["id"], row["date"]) for row in rows}) < int(header["total"]):
        raise DownloadError("The World Bank sent fewer rows than it announced.")
    return rows


def _page(address: str, number: int) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The API reports an error with status 200, as a message in place of the header."""
    reply = json.loads(fetch_file(f"{address}&page={number}", Deadline.starting_now()))
    if messages := reply[0].get("message"):
        raise InputError(
            f"The World Bank refused the request: {messages[0]['value']!s:.200}".rstrip(".") + "."
        )
    return reply[0], reply[1] or []
