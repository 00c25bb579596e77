"""From a scenario's figures to a path: their unit, where history ends, and the quarters within years."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.analysis.downturns import QUARTERS, past_changes
from hsbqr_core.analysis.house_view import RATE_WORDS, RATES, rates_key
from hsbqr_core.analysis.stress import StressPath
from hsbqr_core.analysis.stress_tables import Observation, ScenarioColumn
from hsbqr_core.analysis.year_ahead import YEAR
from hsbqr_core.check import Check, Severity
from hsbqr_core.errors import InputError
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.files import vocabulary
from hsbqr_core.sources.files.cells import quoted
from hsbqr_core.sources.files.dates import parse_dates, spell_column
from hsbqr_core.sources.files.numbers import is_missing, parse_column, parse_number

TYPED = "Typed path"
EXAMPLE = "-8.9, -6.7, -8.0"
_LONGEST = 24  # quarters; a longer table that does not say where its scenario starts must hold history
_UNUSUAL, _IMPOSSIBLE = 0.05, 0.16  # log changes in a quarter: about 20% and 90% at an annual rate
_REVISION = 0.0025  # a point at an annual rate, by which a file's history may differ from today's data
_LEVEL_WORDS = re.compile(r"level|index|= ?100|\b(bn|tn|[bm]illions?|trillions?|chained)\b", re.IGNORECASE)
_WORDS = RATE_WORDS | {"level": "levels", "year": "percentage changes on the year"}


class Published(NamedTuple):
    name: str
    column: ScenarioColumn
    place: str  # the heading, the sheet and the file
    checks: tuple[Check, ...]


@dataclass(frozen=True, eq=False)
class _ScenarioSeries:
    published: Published
    values: pd.Series  # as written, by quarter or by year
    unit: str  # a key of _WORDS
    history_end: pd.Period | None  # where the file marks it
    blanks: pd.Index  # the dates that are listed without a figure

    @property
    def is_annual(self) -> bool:
        return self.values.index.freqstr[0] != "Q"

    @property
    def changes(self) -> pd.Series:
        """In logs, over the period of a figure."""
        if self.unit == "level":
            return np.log(self.values).diff().iloc[1:]
        return RATES.get(self.unit, RATES["quarter"]).to_logs(self.values)


def typed_path(given: str | Sequence[float], rates: str | None = None) -> StressPath:
    """From growth rates for the quarters from now on, as text or as numbers."""
    unit = rates_key(rates)
    text = (given if isinstance(given, str) else " ".join(map(str, given))).strip(" \n\t,;[]")
    # Beside another separator, a comma between digits is a decimal mark.
    has_other = re.search(r"[;\t\n]|,\s|\d\s+[-−+\d]", text) and "." not in text
    cells = re.split(r",?\s*;\s*|,?\s+" if has_other else r"\s*[,;]\s*|\s+", re.sub(r" +%", "%", text))
    numbers = [parse_number(cell.replace(",", "."), "point") for cell in cells]
    for at in (at for at, number in enumerate(numbers) if number is None):
        fault = f"{quoted(cells[at])}, is not a number" if cells[at] else "is missing"
        raise InputError(
            f"Quarter {at + 1} of the path{',' * bool(cells[at])} {fault}. "
            f"Write growth rates, as in {EXAMPLE}."
        )
    values = pd.Series(numbers, [f"quarter {at + 1}" for at in range(len(cells))], dtype=float)
    changes = RATES[unit].to_logs(values)
    source = f"The figures were taken as {_WORDS[unit]}."
    return StressPath(TYPED, changes.to_numpy(), source=source, checks=_size_checks(TYPED, values, changes))


def as_paths(
    scenarios: Sequence[Published], sample: Sample, rates: str | None, origin: pd.Period | None
) -> list[StressPath]:
    """One for each scenario of a file, without the history before it. Empty if there is only history."""
    past, every = past_changes(sample), [_series(each, rates) for each in scenarios]
    histories = [each for each in every if any(_leads_to(each, other) for other in every)]
    every = [_after(each, histories) for each in every if each not in histories]
    paths = []
    for series in every:
        start, checks = _start(series, every, past, origin)
        if start <= series.values.index[-1]:
            paths.append(_path(series, start, past, checks))
    return paths


def _series(published: Published, rates: str | None) -> _ScenarioSeries:
    column, figures = published.column, published.column.figures
    spelled = spell_column([each.date for each in figures], [each.place for each in figures])
    if any(each.kind == "fiscal" for each in spelled):
        raise InputError("The dates are fiscal quarters. Write them as calendar quarters, such as 2026Q1.")
    # Years beside quarters only sum them up.
    quarterly = [figure for figure, date in zip(figures, spelled, strict=True) if date.kind != "year"]
    if is_quarterly := not all(is_missing(each.value) for each in quarterly):
        figures = quarterly
        days = parse_dates([each.date for each in figures], [each.place for each in figures])[0]
        periods = pd.PeriodIndex(days, freq="Q")
    else:
        periods = pd.PeriodIndex([str(each.year) for each in spelled], freq="Y")
    is_given = np.array([not is_missing(each.value) for each in figures])
    figures, periods, blanks = list(compress(figures, is_given)), periods[is_given], periods[~is_given]
    if periods.has_duplicates:
        twice = periods[periods.duplicated()][0]
        rows = [str(each.place) for each, period in zip(figures, periods, strict=True) if period == twice]
        raise InputError(
            f"{twice} is given twice, in rows {rows[0]} and {rows[1]}. Give each quarter one figure."
        )
    values = pd.Series(_numbers(figures, ", ".join(column.labels)), periods).sort_index()
    past = [period for each, period in zip(figures, periods, strict=True) if each.is_past]
    ahead = [period for each, period in zip(figures, periods, strict=True) if each.is_past is False]
    end = min(ahead) - 1 if ahead and min(ahead) > periods.min() else max(past, default=None)
    unit = _unit(column, values, rates, is_annual=not is_quarterly)
    return _ScenarioSeries(published, values, unit, end, blanks)


def _numbers(figures: Sequence[Observation], heading: str) -> np.ndarray:
    """Where 1,234 could be either, a growth rate has decimals, and a level's scale does not matter."""
    cells = [each.value for each in figures]
    commas = [cell for cell in cells if isinstance(cell, str) and "," in cell]
    readable = {
        mark: sum(parse_number(cell, mark) is not None for cell in cells) for mark in ("point", "comma")
    }
    is_comma = readable["comma"] + (len(commas) == len(cells)) / 2 > readable["point"]
    return parse_column(heading, cells, [each.place for each in figures], "comma" if is_comma else "point")


def _unit(column: ScenarioColumn, values: pd.Series, rates: str | None, is_annual: bool) -> str:
    own, around = " ".join(column.labels), " ".join([*column.titles, column.sheet])
    said = vocabulary.growth_period(own) or vocabulary.growth_period(around)
    is_said = _LEVEL_WORDS.search(own) or (_LEVEL_WORDS.search(around) and not vocabulary.says_growth(around))
    if (
        not vocabulary.says_growth(own)
        and values.min() > 0
        and (values.median() > 15 or (is_said and _is_steady(values)))
    ):
        if vocabulary.says_log(own):
            raise InputError(f"{quoted(own)} holds logs. Give the levels themselves, or growth rates.")
        return "level"
    if is_annual or (said == "year" and not re.search("(?i)annuali[sz]|annual rate", own + around)):
        return "year"
    if rates:
        return rates_key(rates)
    is_annualised = said == "annualised" or re.search("(?i)(?<!not )(?<!non-)annuali[sz]", own + around)
    if said in ("quarter", "step") and not is_annualised:
        return "quarter"
    return "log" if vocabulary.says_continuous(own) else "compounded"


def _leads_to(series: _ScenarioSeries, other: _ScenarioSeries) -> bool:
    """Whether it is the other's history or its first part, set apart under a heading of its own."""
    if series is other or (series.unit, series.is_annual) != (other.unit, other.is_annual):
        return False
    last, dates = series.values.index[-1], other.values.index
    return last + 1 == dates[0] or (series.history_end == last and dates[0] <= last < dates[-1])


def _after(series: _ScenarioSeries, histories: Sequence[_ScenarioSeries]) -> _ScenarioSeries:
    """With its earlier parts. A short one that is not marked as history may be the scenario's opening."""
    for earlier in sorted(histories, key=lambda each: each.values.index[-1].end_time, reverse=True):
        if _leads_to(earlier, series):
            end = earlier.values.index[-1] if len(earlier.values) > QUARTERS else None
            end = series.history_end or earlier.history_end or end
            series = replace(series, values=series.values.combine_first(earlier.values), history_end=end)
    return series


def _start(
    series: _ScenarioSeries, every: Sequence[_ScenarioSeries], past: pd.Series, origin: pd.Period | None
) -> tuple[pd.Period, tuple[Check, ...]]:
    """As the user says, else as the file marks it, else after what the scenarios or the data share."""
    dates, name = series.values.index, series.published.name
    first = dates[0] + int(series.unit == "level")
    if origin is not None and not series.is_annual and first <= origin + 1 <= dates[-1]:
        return origin + 1, ()
    if series.history_end is not None:
        return max(first, series.history_end + 1), ()
    changes, data = series.changes, _comparable(past, series)
    gaps = (changes - data.reindex(changes.index)).dropna() / (
        YEAR if series.unit == "year" or series.is_annual else 1
    )
    shared = _shared_periods(series, every)
    is_past = shared >= YEAR or gaps.iloc[:shared].abs().mean() < _REVISION
    count = min(shared * is_past, len(gaps)) or _tracking_periods(gaps, changes)
    way_out = "If that is wrong, give the last quarter before the scenario (--origin)."
    if not count and len(changes) > _LONGEST and len(gaps) > _LONGEST / 2:
        raise InputError(
            f"'{name}' runs from {dates[0]} to {dates[-1]}, and nothing shows where history ends. Give its "
            "last quarter (--origin), or put a row that says Projections above the scenario."
        )
    if not count:
        return first, ()
    sentence = f"The figures of '{name}' up to {first + count - 1} were taken for history."
    return first + count, (Check("stress-start", Severity.WARNING, name, sentence, sentence, way_out),)


def _comparable(past: pd.Series, series: _ScenarioSeries) -> pd.Series:
    """The data's log changes, over the periods of the series' figures."""
    if series.is_annual:
        totals = np.exp(past.fillna(0).cumsum()).groupby(past.index.asfreq("Y")).agg(["sum", "count"])
        return np.log(totals["sum"].where(totals["count"] == YEAR)).diff()
    return past.rolling(YEAR).sum() if series.unit == "year" else past


def _shared_periods(series: _ScenarioSeries, every: Sequence[_ScenarioSeries]) -> int:
    """The opening figures that all of a file's scenarios have in common, if they part later."""
    alike = [each.changes for each in every if each.is_annual == series.is_annual]
    table = pd.concat(alike, axis=1).loc[series.changes.index]
    return int(np.argmin(table.notna().all(axis=1) & (np.ptp(table.to_numpy(), axis=1) < 1e-9)))


def _tracking_periods(gaps: pd.Series, changes: pd.Series) -> int:
    """The opening figures that follow the data's ups and downs. A smooth baseline near them does not."""
    if len(gaps) < 2:
        return 0
    # Each figure within a revision of the data speaks for history, and no one figure rules it out.
    count = int(np.argmax(np.append(0, np.cumsum(np.maximum(1 - gaps.abs() / _REVISION, -2)))))
    own = changes.iloc[:count]
    is_same = count > 1 and gaps.iloc[:count].abs().mean() < _REVISION / 20
    return count * bool(is_same or (count >= YEAR and gaps.iloc[:count].std() < 0.6 * own.std()))


def _path(
    series: _ScenarioSeries, start: pd.Period, past: pd.Series, checks: tuple[Check, ...]
) -> StressPath:
    name, _, place, doubts = series.published
    needed = pd.period_range(start - int(series.unit == "level"), series.values.index[-1])
    if len(missing := needed.difference(series.values.index)):
        raise InputError(
            f"'{name}' has no figure for {missing[0]}. Give one for every date from {needed[0]} on."
        )
    edges = [needed[0] - 1] * (series.history_end is None and needed[0] == series.values.index[0])
    for blank in series.blanks.intersection(pd.Index([*edges, needed[-1] + 1])):
        sentence = f"'{name}' has no figure for {blank}, so it runs from {start} to {needed[-1]}."
        checks += (Check("stress-blank", Severity.WARNING, name, sentence, sentence),)
    changes, first = series.changes.loc[start:], start.asfreq("Q", "start")
    is_yearly = series.is_annual or series.unit == "year"
    checks += _size_checks(name, series.values.loc[start:], changes / (YEAR if is_yearly else 1))
    quarters, source = changes.to_numpy(), f"The figures are {place}, taken as {_WORDS[series.unit]}."
    if is_yearly:
        before = past.reindex(pd.period_range(end=first - 1, periods=YEAR - 1)).fillna(0).to_numpy()
        quarters = (_within_years if series.is_annual else _from_the_year_before)(quarters, before)
        sentence = (
            "The scenario gives calendar years. Its quarters are the smoothest that fit them, so its deepest "
            "fall is an estimate."
            if series.is_annual
            else "The scenario gives growth on the year. Its quarters follow from the data's last three."
        )
        checks += (Check("stress-yearly", Severity.WARNING, name, sentence, sentence),)
    checks += _may_be_levels(series)
    if series.unit == "level" and start - 1 == series.values.index[0]:
        source += f" The first, of {start - 1}, is the starting point."
    return StressPath(name, quarters, first, source=source, checks=(*doubts, *checks))


def _may_be_levels(series: _ScenarioSeries) -> tuple[Check, ...]:
    """Small levels, as in trillions, pass for growth rates. Those seldom move so smoothly."""
    name, column, *_ = series.published
    is_smooth = series.values.is_unique and _is_steady(series.values)
    if series.unit == "level" or not is_smooth or vocabulary.says_growth(" ".join(column.labels)):
        return ()
    sentence = f"The figures of '{name}' were taken as growth rates, and may be levels."
    remedy = "If they are, put the word level in their heading."
    return (Check("stress-levels", Severity.WARNING, name, sentence, sentence, remedy),)


def _is_steady(values: pd.Series) -> bool:
    return bool(values.min() > 0 and np.log(values).diff().abs().median() < 0.04)


def _from_the_year_before(on_year: np.ndarray, before: np.ndarray) -> np.ndarray:
    """Each quarter's log change, from those over four quarters and the three quarters `before` them."""
    changes = list(before)
    for total in on_year:
        changes.append(total - sum(changes[1 - YEAR :]))
    return np.array(changes[len(before) :])


def _within_years(yearly: np.ndarray, before: np.ndarray) -> np.ndarray:
    """The quarters whose growth changes least, among those that give each year's mean level its log change.

    This is Denton's method. `before` holds the last three quarters of the year before.
    """
    count, base = YEAR * len(yearly), np.exp(np.append(0, before).cumsum() - before.sum()).mean()
    wanted, quarters = np.log(base) + yearly.cumsum(), np.zeros(count)
    slopes = np.tril(np.ones((count, count))).reshape(-1, YEAR, count).mean(axis=1)
    steps = np.diff(np.eye(count), axis=0)
    system = np.block([[steps.T @ steps, slopes.T], [slopes, np.zeros((len(yearly), len(yearly)))]])
    for _ in range(4):  # a mean of levels is nearly linear in their logs
        missed = wanted - np.log(np.exp(quarters.cumsum()).reshape(-1, YEAR).mean(axis=1))
        quarters = quarters + np.linalg.solve(system, np.append(np.zeros(count), missed))[:count]
    return quarters


def _size_checks(name: str, values: pd.Series, changes: pd.Series) -> tuple[Check, ...]:
    """Raises at a quarter that must be a slip, and doubts one that may be. `changes` are per quarter."""
    furthest = changes.abs().idxmax()
    move = f"{np.expm1(changes[furthest]):+.0%}"
    found = f"'{name}' has {values[furthest]:g} in {furthest}, which moves output by {move} in a quarter."
    remedy = "Look for a missing decimal point, and check how the figures are written (--rates)."
    if not -2 * _IMPOSSIBLE < changes[furthest] < _IMPOSSIBLE:
        raise InputError(f"{found} {remedy}")
    if abs(changes[furthest]) > _UNUSUAL:
        plain = "One of the scenario's quarters is larger than almost any on record."
        return (Check("stress-size", Severity.WARNING, name, found, plain, remedy),)
    if len(values) > 2 and 0 < values.abs().max() < 0.15:
        sentence = f"The figures of '{name}' are all tiny. They were taken as percent, and may be fractions."
        return (Check("stress-size", Severity.WARNING, name, sentence, sentence, "Write 1.8 for 1.8%."),)
    return ()
