"""Readable names and groups of published series, and the dates of recessions."""

import csv
import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import pandas as pd

from hsbqr_core.locations import dashboard_root

OWN_GROUP, ADDED_GROUP, OTHER = "Your series", "Added from FRED", "Other"
DRIVER_GROUPS = ("Financial conditions", "Credit", "Housing", "Activity", "Labour", "Prices", "Abroad")
FINANCIAL, CREDIT, HOUSING, ACTIVITY, LABOUR, PRICES, ABROAD = DRIVER_GROUPS
_PUBLISHED = {
    FINANCIAL: "Interest rates|Stock markets",
    CREDIT: "Money|Money and credit|(Credit and|Household|Non-household) balance sheets",
    HOUSING: "Housing",
    ACTIVITY: "National accounts|Industrial production|Inventories, orders and sales|Sales|Sentiment",
    LABOUR: "Labour market|Earnings and productivity",
    PRICES: "Prices",
    ABROAD: "Exchange rates",
}
# The first that matches counts, so a credit spread is no credit and house prices are no prices.
_WORDS = {
    ABROAD: r"world|global|foreign|external|partner|export|import|exchange rate|terms of trade|nikkei|brent|"
    r"current account|trade balance|commodit|wechselkurs|\b(fx|[nr]?eer|xr|wti|oil price|oil$|eur ?usd)\b",
    FINANCIAL: r"spread|yield|interest|financial (cond|stress)|systemic|volatil|equit|(?<!money )stock|ibor|"
    r"(policy|bank|prime|short|long|term|lending|deposit|mortgage|funds|market|bill|int) ?rate|share price|"
    r"bond|treasury|zins|\b([an]*fci|vix|vol|vstoxx|ciss|fsi|stress|cds|repo|bund|gilt|dax|ftse|\d+ ?yr?)\b",
    CREDIT: r"[ck]r[eé]dit|loan|lending|debt|leverage|mortgage|liabilit|money|monetary|\b(m[0-4]|dsr|npl)\b",
    HOUSING: r"hous(e|ing)(?!hold)|home|dwelling|residential|property|real estate|permits|immobil|\br?hpi?\b",
    LABOUR: r"employ|unemp|labou?r|job|wage|earnings|payroll|hours|vacanc|compensation|productivity|arbeit|"
    r"participation|ch[oô]mage|\b(ulc|unrate|ur)\b",
    PRICES: r"price|infl|deflator|preis|prix|precio|\b(cpi\w?|hicp|ppi|ipc|rpi)\b",
    ACTIVITY: r"gdp|gross|output|produ[ick]|growth|consum|invest|spending|expenditure|sales|retail|turnover|"
    r"orders|inventor|income|saving|capacity|confidence|sentiment|survey|climate|industr|manufact|demand|"
    r"construction|capital formation|value added|\b(ipi?|pmi|esi|ifo|ism|cli|gva|gfcf|pib|bip)\b",
}
_VALUATION = re.compile(r"(constant|current|market|basic|chained|year s|\d{4}) prices?")


class Description(NamedTuple):
    series: str  # as its publisher spells it
    name: str
    group: str


def describe(series: str) -> Description:
    """The entry for a series in any letter case. An unknown series goes by its own name."""
    key = series.casefold()
    if key in _entries():
        return _entries()[key]
    # FRED-QD adds or drops a final x when it starts or stops adjusting a series.
    renamed = _entries().get(key + "x") or _entries().get(key.removesuffix("x"))
    return renamed._replace(series=series) if renamed else Description(series, series, OTHER)


def driver_group(text: str, group: str = OWN_GROUP) -> str:
    """One of DRIVER_GROUPS or OTHER, from a series' words and its publisher's group. A user's group stays."""
    spaced = re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z][A-Za-z])", " ", text).casefold()
    spaced = _VALUATION.sub("", spaced)
    if published := next((name for name, groups in _PUBLISHED.items() if re.fullmatch(groups, group)), None):
        # Publishers file trade under the national accounts, and financial conditions under credit.
        is_abroad = re.search(r"\b(exports|imports|nikkei)\b", spaced)
        return ABROAD if is_abroad else FINANCIAL if "financial conditions" in spaced else published
    if not re.fullmatch(rf"{OWN_GROUP}|{ADDED_GROUP}|{OTHER}|Group \d+", group):
        return group
    return next((name for name, pattern in _WORDS.items() if re.search(pattern, spaced)), OTHER)


def is_known(series: str) -> bool:
    return series.casefold() in _entries()


def has_fred_names(names: Sequence[str]) -> bool:
    return sum(map(is_known, names)) >= len(names) / 2


def recessions(filename: str = "recessions.csv") -> list[tuple[pd.Period, pd.Period]]:
    """Peak and trough quarters, oldest first; by default the NBER's, for the US."""
    return [(pd.Period(peak), pd.Period(trough)) for peak, trough in table_rows(filename)]


@cache
def _entries() -> dict[str, Description]:
    return {row[0].casefold(): Description(*row) for row in table_rows("catalogue.csv")}


@cache
def table_rows(filename: str) -> list[list[str]]:
    """The rows of a CSV file that comes with hsbqr, without its header."""
    text = (dashboard_root() / "data" / filename).read_text(encoding="utf-8")
    return list(csv.reader(text.splitlines()))[1:]
