"""One economy's panel: its own series, credit and house prices as late as they come out, and the world."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.check import Check, Severity
from hsbqr_core.errors import InputError
from hsbqr_core.sources import catalogue, credits
from hsbqr_core.sources.catalogue import ABROAD, ACTIVITY, CREDIT, FINANCIAL, HOUSING, LABOUR, PRICES
from hsbqr_core.sources.files.interpret.economy import short_name
from hsbqr_core.sources.files.join.join import side_by_side
from hsbqr_core.sources.meaning import PERCENT, Meaning
from hsbqr_core.sources.panel import Monthly, Panel
from hsbqr_core.sources.publishers.months import gap_notes, quarterly_means
from hsbqr_core.sources.publishers.world.editions import Edition
from hsbqr_core.sources.publishers.world.tables import (
    BIS,
    BIS_LAGS,
    INDICATORS,
    UNITED_STATES,
    WHOLE_WORLD,
    WORLD,
)

AS_IT_IS, CHANGE, LOG_CHANGE = 1, 2, 5  # transformation codes
_CREDIT_LAG, _HOUSE_PRICE_LAG = BIS_LAGS["credit"], BIS_LAGS["house_prices"]
_EXCHANGE_RATE_LAG = 3  # months: when a quarter's GDP is out, the Bank has only the quarter before in full
_ENDED_AFTER = 4  # quarters behind GDP
_NO_NEWS_AFTER = 6  # months behind the newest series
_MIXED_AFTER = 3  # months between two workbooks
_WAITS_UNTIL, _WAITS_AT_LEAST = pd.Period("1997Q1"), 8  # for series that begin after GDP; quarters
_RISKS = {"growth": "GDP", "inflation": "CPI", "unemployment": "UNEMPLOYMENT"}


class About(NamedTuple):
    name: str
    group: str
    code: int
    scale: float | None = None


SERIES = {
    "GDP": About("Real GDP", ACTIVITY, LOG_CHANGE),
    "PRODUCTION": About("Industrial production", ACTIVITY, LOG_CHANGE),
    "RETAIL": About("Retail sales", ACTIVITY, LOG_CHANGE),
    "UNEMPLOYMENT": About("Unemployment rate", LABOUR, CHANGE, PERCENT),
    "CPI": About("Consumer prices", PRICES, LOG_CHANGE),
    "REER": About("Real exchange rate, a quarter earlier", ABROAD, LOG_CHANGE),
    "SHARES": About("Share prices", FINANCIAL, LOG_CHANGE),
    "SHARES_1Y": About("Share prices over a year", FINANCIAL, AS_IT_IS, PERCENT),
    "SHARES_VOLATILITY": About("Volatility of share prices", FINANCIAL, AS_IT_IS),
    "CREDIT_1Y": About("Credit to GDP over a year, two quarters earlier", CREDIT, AS_IT_IS),
    "CREDIT_3Y": About("Credit to GDP over three years, two quarters earlier", CREDIT, AS_IT_IS),
    "HOUSE_PRICES": About("Real house prices, a quarter earlier", HOUSING, LOG_CHANGE),
    "HOUSE_PRICES_2Y": About(
        "Real house prices over two years, a quarter earlier", HOUSING, AS_IT_IS, PERCENT
    ),
    "WORLD_GDP": About("World GDP", ABROAD, LOG_CHANGE),
    "US_GDP": About("US GDP", ABROAD, LOG_CHANGE),
    "US_SHARES": About("US share prices", ABROAD, LOG_CHANGE),
    "US_SHARES_VOLATILITY": About("Volatility of US share prices", ABROAD, AS_IT_IS),
}
_FROM_ABROAD = {"WORLD_GDP": "World", "US_GDP": "US", "US_SHARES": "US", "US_SHARES_VOLATILITY": "US"}
_FROM_BIS = {"credit": "CREDIT_1Y", "house prices": "HOUSE_PRICES"}


@lru_cache(maxsize=256)
def economy_panel(edition: Edition) -> Panel:
    economy = edition.economy
    gdp = edition.series("gdp")
    if gdp is None or gdp.count() < 2:
        raise InputError(f"The World Bank has no quarterly GDP for {economy.name}.")
    months = _months(edition)
    means = quarterly_means(side_by_side(months)) if months else pd.DataFrame()
    # These have no months to show when they came out, so none may run ahead of GDP and pass for news.
    quarterly = {
        name: series.loc[: gdp.index[-1]] for name, series in _quarters(edition, months, means).items()
    }
    columns = {"GDP": gdp, **dict(means.items()), **quarterly}
    values = side_by_side(
        {name: columns[name] for name in SERIES if name in columns and columns[name].count()}
    )
    values = values.loc[gdp.index[0] : values.last_valid_index()].dropna(axis="columns", how="all")
    about = {name: SERIES[name] for name in values}
    monthly = _up_to_date({name: series for name, series in months.items() if name in values})
    ended = list(values.columns[values.loc[gdp.index[-1] - _ENDED_AFTER :].count() == 0])
    has_bis = any(name in values for name in _FROM_BIS.values())
    panel = Panel(
        values=values,
        codes={name: series.code for name, series in about.items()},
        names={name: series.name for name, series in about.items()},
        groups={name: series.group for name, series in about.items()},
        chosen_groups={name: series.group for name, series in about.items()},
        label=f"{economy.name} (World Bank {edition.month})",
        default_target="GDP",
        default_start=None,
        is_us=False,
        warnings=tuple(_mixed_editions(edition)),
        meanings={name: _meaning(name, edition) for name in values},
        monthly=Monthly(side_by_side(monthly), {name: about[name].code for name in monthly})
        if monthly
        else None,
        recessions=tuple(catalogue.recessions()) if economy.code == UNITED_STATES else (),
        foreign=frozenset(_FROM_ABROAD).intersection(values),
        risks={risk: name for risk, name in _RISKS.items() if name in values and name not in ended},
        flags=("--data", f"{WORLD}-{economy.code.lower()}-{edition.month}"),
        credits=(credits.WORLD_BANK, credits.BIS) if has_bis else (credits.WORLD_BANK,),
        is_world=True,
    )
    return replace(panel, default_start=_start(panel), notes=tuple(_notes(panel, edition, ended)))


def _months(edition: Edition) -> dict[str, pd.Series]:
    """The monthly series that the economy has."""
    exchange_rate = edition.series("reer")
    months = {
        "PRODUCTION": edition.series("production"),
        "RETAIL": edition.series("retail"),
        "UNEMPLOYMENT": edition.series("unemployment"),
        "CPI": edition.series("cpi"),
        "REER": None if exchange_rate is None else _later(exchange_rate, _EXCHANGE_RATE_LAG),
        "SHARES": _share_prices(edition, edition.economy.code),
        "US_SHARES": None if edition.economy.code == UNITED_STATES else _share_prices(edition, UNITED_STATES),
    }
    return {name: series for name, series in months.items() if series is not None and series.count()}


def _up_to_date(months: dict[str, pd.Series]) -> dict[str, pd.Series]:
    """Those that can bring news. The others would make the few that can look as if they ran ahead."""
    newest = max((series.index[-1] for series in months.values()), default=None)
    return {name: series for name, series in months.items() if series.index[-1] + _NO_NEWS_AFTER >= newest}


def _share_prices(edition: Edition, code: str) -> pd.Series | None:
    """Share prices without their table's newest month, which is partial, or months in which none moved."""
    prices = edition.series("shares", code)
    if prices is None:
        return None
    us_prices = edition.series("shares", UNITED_STATES)
    newest = prices.index[-1] if us_prices is None else max(prices.index[-1], us_prices.index[-1])
    traded = prices.where(prices != prices.shift()).loc[: newest - 1]
    return traded.loc[: traded.last_valid_index()]


def _quarters(edition: Edition, months: dict[str, pd.Series], means: pd.DataFrame) -> dict[str, pd.Series]:
    """The series that exist only by quarter, other than the economy's GDP."""
    quarters = {}
    if "SHARES" in months:
        quarters["SHARES_1Y"] = PERCENT * np.log(means["SHARES"]).diff(4)
        quarters["SHARES_VOLATILITY"] = _volatility(months["SHARES"])
    if "US_SHARES" in months:
        quarters["US_SHARES_VOLATILITY"] = _volatility(months["US_SHARES"])
    credit = edition.series("credit")
    if credit is None:
        credit = edition.series("credit_gap")
    if credit is not None:
        quarters["CREDIT_1Y"] = _later(credit.diff(4), _CREDIT_LAG)
        quarters["CREDIT_3Y"] = _later(credit.diff(12), _CREDIT_LAG)
    if (house_prices := edition.series("house_prices")) is not None:
        quarters["HOUSE_PRICES"] = _later(house_prices, _HOUSE_PRICE_LAG)
        quarters["HOUSE_PRICES_2Y"] = _later(PERCENT * np.log(house_prices).diff(8), _HOUSE_PRICE_LAG)
    for name, code in (("WORLD_GDP", WHOLE_WORLD), ("US_GDP", UNITED_STATES)):
        if code != edition.economy.code and (gdp := edition.series("gdp", code)) is not None:
            quarters[name] = gdp
    return quarters


def _later(series: pd.Series, periods: int) -> pd.Series:
    """Each value under the date by which it is published."""
    return series.set_axis(series.index + periods)


def _volatility(prices: pd.Series) -> pd.Series:
    """By quarter, the log of the mean absolute monthly move, in percent, over that quarter and the last."""
    moves = (PERCENT * np.log(prices).diff()).abs().rolling(6, min_periods=4).mean()
    at_quarter_ends = moves[moves.index.month % 3 == 0]
    return np.log(at_quarter_ends.where(at_quarter_ends > 0)).set_axis(at_quarter_ends.index.asfreq("Q"))


def _meaning(name: str, edition: Edition) -> Meaning:
    series = SERIES[name]
    return Meaning(
        "level" if series.code == LOG_CHANGE else "rate",
        series.scale,
        is_adjusted=True if name in _RISKS.values() else None,
        vintage=edition.month,
        economy=_FROM_ABROAD.get(name) or short_name(edition.economy.name),
        level_unit="constant US$ m" if name.endswith("GDP") else "",
    )


def _start(panel: Panel) -> pd.Period:
    """The first quarter. A series that begins late is left out, so that the record reaches back to 2008."""
    quarters = panel.values.index
    is_differenced = np.array([panel.codes[name] != AS_IT_IS for name in panel.values])
    first_rows = panel.values.notna().to_numpy().argmax(axis=0) + np.where(is_differenced, 1, 0)
    latest_row = max(_WAITS_UNTIL.ordinal - quarters[0].ordinal, _WAITS_AT_LEAST)
    return quarters[0] + int(first_rows[first_rows <= latest_row].max())


def _notes(panel: Panel, edition: Edition, ended: list[str]) -> list[str]:
    gdp = panel.values["GDP"].dropna()
    notes = [
        f"The sample is short: {len(gdp)} quarters of GDP, with few recessions, so the tail and the track "
        "record are uncertain.",
        "The data are as revised since, and may lag the national release. They hold no interest rates and "
        "no surveys. Your own series can join them, and your own GDP can take the place of the Bank's.",
    ]
    stored = dict(edition.tables)
    unstored = [indicator.name.lower() for key, indicator in INDICATORS.items() if key not in stored]
    if unstored:
        notes.append(f"The World Bank's workbooks of these are not stored: {', '.join(unstored)}.")
    is_stored = {
        "credit": "credit" in stored or "credit_gap" in stored,
        "house prices": "house_prices" in stored,
    }
    for subject, name in _FROM_BIS.items():
        if not is_stored[subject]:
            notes.append(f"The BIS's file of {subject} is not stored, so those predictors are missing.")
        elif name not in panel.values:
            notes.append(f"The BIS has no series of {subject} for this economy.")
    if ended:
        ends = (f"{panel.names[name]} ({panel.values[name].last_valid_index()})" for name in ended)
        notes.append(f"These series have ended, and say nothing of today: {'; '.join(ends)}.")
    if panel.monthly:
        notes += gap_notes(panel.monthly.values.rename(columns=panel.names))
    return notes


def _mixed_editions(edition: Edition) -> list[Check]:
    """A warning if some workbooks were brought up to date and others were not."""
    older = [
        f"{INDICATORS[key].name.lower()} ({table.edition})"
        for key, table in edition.tables
        if table.origin != BIS and pd.Period(table.edition) <= pd.Period(edition.month) - _MIXED_AFTER
    ]
    if not older:
        return []
    detail = f"Some of the World Bank's workbooks are older than {edition.month}: {', '.join(older)}."
    plain = "This figure may be out of date: some of the data are from an earlier edition."
    remedy = "Add the whole of the newer edition, or pull the economy."
    return [Check("mixed-editions", Severity.WARNING, "", detail, plain, remedy)]
