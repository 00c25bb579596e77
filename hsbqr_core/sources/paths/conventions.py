"""The ways in which a path is written, and what each figure then says about the level."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.meaning import PERCENT, Meaning

Figures = dict[pd.Period, float]  # by quarter or calendar year

YEAR = 4
VIEW_EXAMPLE = "2026Q2=1.8,2026Q3=2.0,2027=2.1"
COMPOUNDED, QUARTER, LOG, ON_YEAR, Q4 = "compounded", "quarter", "log", "year", "q4"
LEVEL, CUMULATIVE = "level", "cumulative"
# By the value of --rates: what a quarter's figure is, and what a year's is.
QUARTER_WORDS = {
    COMPOUNDED: "compounded annual rates",
    QUARTER: "percentage changes on the quarter",
    ON_YEAR: "percentage changes on the year",
    LEVEL: "levels or an index",
    CUMULATIVE: "cumulative percentage changes from the start",
    LOG: "400 times the change in the log",
}
YEAR_WORDS = {
    ON_YEAR: "growth of the calendar year's average",
    Q4: "growth from one fourth quarter to the next",
    LEVEL: "calendar years' levels or an index",
    CUMULATIVE: "cumulative percentage changes in the calendar year's average",
}
RATES = (COMPOUNDED, QUARTER, LOG, ON_YEAR, Q4, LEVEL, CUMULATIVE)
SPELLINGS = (*RATES, *(f"{key},{Q4}" for key in (QUARTER, LOG, ON_YEAR)))  # all that a view is stored with
FROM_A_BASE = (LEVEL, CUMULATIVE)
MEANINGS = {
    COMPOUNDED: Meaning().as_growth("annualised", PERCENT, is_compounded=True),
    QUARTER: Meaning().as_growth("quarter", PERCENT, is_compounded=True),
    LOG: Meaning().as_growth("annualised", PERCENT, is_compounded=False),
    ON_YEAR: Meaning().as_growth("year", PERCENT, is_compounded=True),
}


class Rates(NamedTuple):
    """The conventions of a path's quarters and of its years."""

    quarters: str = COMPOUNDED
    years: str = ON_YEAR

    @property
    def text(self) -> str:
        """As `--rates` takes it."""
        if self.years in FROM_A_BASE:
            return self.years
        if self.years == Q4:
            return Q4 if self.quarters == COMPOUNDED else f"{self.quarters},{Q4}"
        return self.quarters

    def of(self, period: pd.Period) -> str:
        return self.years if is_year(period) else self.quarters


class Change(NamedTuple):
    """The change in the level's natural log between two quarters, or between two calendar years' means."""

    period: pd.Period
    since: pd.Period
    logs: float

    @property
    def quarters(self) -> int:
        return last_quarter(self.period).ordinal - last_quarter(self.since).ordinal


def is_year(period: pd.Period) -> bool:
    return not period.freqstr.startswith("Q")


def last_quarter(period: pd.Period) -> pd.Period:
    return period.asfreq("Q", "end")


def in_order(figures: Mapping[pd.Period, float]) -> Figures:
    """By date, with a year after its own quarters."""
    return dict(sorted(figures.items(), key=lambda item: (last_quarter(item[0]), is_year(item[0]))))


def chosen_rates(text: str | None) -> tuple[str | None, str | None]:
    """The conventions that a value of `--rates` sets for quarters and for years; None where it sets none."""
    if not text:
        return None, None
    keys = [part.strip() for part in text.lower().split(",")]
    if keys[1:] == [Q4] and keys[0] in MEANINGS:
        return keys[0], Q4
    if keys[1:] or keys[0] not in RATES:
        raise InputError(f"Unknown rates '{text}'. Choose from {', '.join(RATES)}.")
    key = keys[0]
    return key if key in QUARTER_WORDS else None, key if key in YEAR_WORDS else None


def parse_rates(text: str | None) -> Rates:
    """The inverse of `Rates.text`."""
    quarters, years = chosen_rates(text)
    return Rates(quarters or COMPOUNDED, years or ON_YEAR)


def in_words(rates: Rates, figures: Mapping[pd.Period, float]) -> str:
    """What these figures are, as in "compounded annual rates"."""
    of_years = [is_year(period) for period in figures]
    if not any(of_years):
        return QUARTER_WORDS[rates.quarters]
    if all(of_years):
        return YEAR_WORDS[rates.years]
    return f"{QUARTER_WORDS[rates.quarters]}, and the years as {YEAR_WORDS[rates.years]}"


def changes_of(figures: Mapping[pd.Period, float], rates: Rates) -> dict[pd.Period, Change]:
    """By the date of its figure. The first level or cumulative figure is only a base, and gives none."""
    changes = {}
    last: dict[bool, tuple[pd.Period, float]] = {}
    for period, value in in_order(figures).items():
        convention = rates.of(period)
        if convention in FROM_A_BASE:
            level = value if convention == LEVEL else PERCENT + value
            if level <= 0:
                raise InputError(
                    f"The figure for {period} is {value:g}, which cannot be among "
                    f"{QUARTER_WORDS[convention]}. Check how the figures are written (--rates)."
                )
            if is_year(period) in last:
                since, earlier = last[is_year(period)]
                changes[period] = Change(period, since, float(np.log(level / earlier)))
            last[is_year(period)] = period, level
        elif convention == Q4:
            end = last_quarter(period)
            changes[period] = Change(end, end - YEAR, float(MEANINGS[ON_YEAR].to_logs(value)))
        else:
            meaning = MEANINGS[convention]
            since = period - (1 if is_year(period) else meaning.span)
            changes[period] = Change(period, since, float(meaning.to_logs(value)))
    return changes


def change_in(log_level: pd.Series, period: pd.Period, since: pd.Period) -> float:
    """The same change in a quarterly series of logs; NaN where that lacks a quarter."""

    def at(date: pd.Period) -> float:
        end = last_quarter(date)
        logs = [log_level.get(end - back, np.nan) for back in range(YEAR if is_year(date) else 1)]
        return float(np.log(np.mean(np.exp(logs))))

    return at(period) - at(since)
