"""An institution's own forecast, and the risks around it.

A view gives the medians of some measures m of the path: quarters, calendar years, or both. Every simulated
path is moved by the same vector d, the route that the model finds most likely:

    minimise d' S⁻¹ d   subject to   median m(path + d) = view

S is the copula's correlation, scaled by each quarter's interquartile range. Width and skew stay the model's.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self, TypeAlias

import numpy as np
import pandas as pd

from hsbqr_core.analysis import house_view_table as table
from hsbqr_core.analysis.house_view_table import EXAMPLE, Entry, Figures, as_cell
from hsbqr_core.analysis.year_ahead import LEVEL, YEARLY, YearAhead, calendar_years, fan_kinds, fan_of
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models import survey
from hsbqr_core.forecasting.results import Forecast, Paths
from hsbqr_core.information.sample import Sample, in_pandemic
from hsbqr_core.information.settings import HORIZONS
from hsbqr_core.information.target import Target
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.files.cells import listing, quoted
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.load import load_benchmark_data
from hsbqr_core.sources.meaning import PERCENT, Meaning

SURVEY = "spf"
RATES = {
    "compounded": Meaning().as_growth("annualised", PERCENT, is_compounded=True),
    "quarter": Meaning().as_growth("quarter", PERCENT, is_compounded=True),
    "log": Meaning().as_growth("annualised", PERCENT, is_compounded=False),
}
RATE_WORDS = {
    "compounded": "compounded annual rates",
    "quarter": "percentage changes on the quarter",
    "log": "400 times the change in the log",
}
# Points by which a year may miss its own quarters, when both are printed to one decimal.
_ROUNDING = {"compounded": 0.125, "log": 0.125, "quarter": 0.25}
_FURTHEST = 15  # standard deviations from the usual quarter, beyond which a figure is taken for a slip
_NORMAL_IQR = 1.349

Given: TypeAlias = str | os.PathLike | File | Mapping | pd.Series | pd.DataFrame


@dataclass(frozen=True)
class HouseView:
    """Medians as their author wrote them. A rate such as unemployment is given as its level."""

    quarters: tuple[tuple[pd.Period, float], ...] = ()
    years: tuple[tuple[int, float], ...] = ()
    rates: str = "compounded"  # how the quarters' growth is written: a key of RATES
    is_survey: bool = False
    is_old: bool = False  # of an earlier round, so not refused where later data make it hard to meet
    subject: str = field(default="", compare=False)  # see `subject_of`; empty if it is not known
    heading: str = field(default="", compare=False)  # of the series that was taken from a table
    history: tuple[str, ...] = field(default=(), compare=False)  # a table's dates that the data already cover

    @classmethod
    def of(cls, figures: Figures, rates: str | None = None) -> Self:
        """From figures by quarterly or yearly period."""
        quarters = tuple((when, value) for when, value in figures.items() if not is_year(when))
        years = tuple((when.year, value) for when, value in figures.items() if is_year(when))
        return cls(quarters, years, rates_key(rates))

    @property
    def figures(self) -> Figures:
        """The quarters, and then the years."""
        return dict(self.quarters) | {pd.Period(str(year), "Y"): value for year, value in self.years}

    @property
    def text(self) -> str:
        """As `--house-view` takes it."""
        return ",".join(f"{when}={value:.12g}" for when, value in self.figures.items())

    def carried_on(self, sample: Sample, origin: pd.Period) -> "HouseView | None":
        """What a forecast from `origin` can still follow of it; None if that is nothing."""
        reach = _reach(sample, origin, max((_step(when, origin) for when in self.figures), default=0))
        ahead = {when: value for when, value in self.figures.items() if 0 < _step(when, origin) <= reach}
        return replace(self.of(ahead, self.rates), is_old=True) if ahead else None


class Placed(NamedTuple):
    """Where a figure lies among the model's own paths. Values are written as the view writes them."""

    period: pd.Period
    value: float
    low: float  # the model's 5% quantile
    median: float
    high: float
    share_below: float
    is_given: bool  # or else a quarter that follows from the given figures


@dataclass(frozen=True, eq=False)
class Centring:
    """How the model's paths from one origin are moved onto a view."""

    view: HouseView
    shift: np.ndarray  # d, by quarter ahead and in the target's units
    placed: tuple[Placed, ...]
    weights: np.ndarray  # S⁻¹ d, which carries the shift on to later quarters
    remainders: Mapping[int, float]  # what a year misses by when its quarters leave it no freedom

    def moved(self, paths: Paths, unshocked: Paths | None = None) -> Paths:
        """Paths of any length. Those of a scenario move by as much as the `unshocked` ones."""
        count, shift = len(paths.quarters), self.shift
        if count > len(shift):
            shift = _covariance(unshocked or paths)[:, : len(shift)] @ self.weights
        pairs = zip(paths.quarters, shift[:count], strict=True)
        return paths.with_margins([each.distribution.shifted(step) for each, step in pairs])

    def outcome_shift(self, own: Forecast, sample: Sample) -> float:
        """What the view adds to the model's forecast of the sample's outcome, in its units."""
        horizon, outcome = sample.settings.horizon, sample.settings.outcome
        if outcome == "level" and own.origin + horizon in self.view.figures:  # a direct fit is not the paths'
            return self.view.figures[own.origin + horizon] - own.distribution.median
        steps = self.shift[:horizon]
        return float({"quarter": steps[-1], "average": steps.mean(), "level": steps.sum()}[outcome])

    def with_years_met(self, ahead: YearAhead) -> YearAhead:
        """Medians of skewed quarters do not add up, so a year that they fix is centred by itself."""
        figures = [
            replace(each, distribution=each.distribution.shifted(self.remainders.get(each.last.year, 0)))
            if each.key != "next_four_quarters"
            else each
            for each in ahead.figures
        ]
        return replace(ahead, figures=figures)


def rates_key(rates: str | None) -> str:
    """The key of `RATES` that a user means. Raises if there is none."""
    if (key := (rates or "compounded").strip().lower()) not in RATES:
        raise InputError(f"Unknown rates '{rates}'. Choose from {', '.join(RATES)}.")
    return key


def rates_meaning(rates: str | None) -> Meaning:
    """Its `to_logs` gives a quarter's change in the log of the level, and its `from_logs` goes back."""
    return RATES[rates_key(rates)]


def is_year(period: pd.Period) -> bool:
    return not period.freqstr.startswith("Q")


def written_as(target: Target, rates: str) -> Meaning | None:
    """What a view's quarters mean for this target. None where they are taken as they stand."""
    is_growth = target.form != "change" and target.meaning.period is not None
    if is_growth and target.span == 1:
        return RATES[rates]
    if rates == "quarter":
        raise InputError(
            f"A house view of {target.label} cannot be given as changes on the quarter (--rates). "
            f"Its quarters are {how_taken(target, 'compounded')}."
        )
    return Meaning().as_growth("year", PERCENT, rates != "log") if is_growth else None


def how_taken(target: Target, rates: str) -> str:
    """In words, as in "compounded annual rates"."""
    if (meaning := written_as(target, rates)) is None:
        return (
            "the level of the series, not its change"
            if target.form == "change"
            else "in the data's own units"
        )
    if meaning.span == 1:
        return RATE_WORDS[rates]
    return (
        "percentage changes on the year"
        if meaning.is_compounded
        else "100 times the log's change on the year"
    )


def read_house_view(
    given: Given | HouseView, rates: str | None, sample: Sample, data: BenchmarkData, origin: pd.Period | None
) -> HouseView:
    """From pairs such as `EXAMPLE`, "spf", a file or its path, pasted text, a mapping or a pandas table.

    A table may hold history, which is left out. Raises if the view does not suit a forecast from `origin`.
    """
    origin, target = origin or sample.origins[-1], sample.single(1).target
    rates_meaning(rates)
    if isinstance(given, HouseView):
        view = given
    elif isinstance(given, str) and given.strip().lower() == SURVEY:
        view = _survey_view(sample, data, origin)
    elif isinstance(given, Mapping | pd.Series):
        view = view_of_entries(given.items(), rates)
    elif isinstance(given, str) and "=" in given and "\t" not in given and not os.path.isfile(given):  # noqa: PTH113
        view = view_of_pairs(given, rates)
    else:
        view = _view_of_table(table.grids_of(given), rates, target, origin)
    if view.subject not in ("", subject_of(target)):
        raise InputError(
            f"The house view was entered for another target: {view.subject}, not {subject_of(target)}. "
            "Choose that target, or enter a view of this one."
        )
    # A slip of the finger shows without waiting for a fit.
    usual = np.full((1, steps_ahead(view, sample, origin)), _history(sample, origin).median())
    _Measures(view, sample, origin, usual.shape[1]).solve(usual, np.eye(usual.shape[1]))
    return replace(view, subject=subject_of(target))


def subject_of(target: Target) -> str:
    """What a view is about, as in "US GDPC1". It is saved with it, so that no other target follows it."""
    return " ".join(filter(None, [target.economy, target.column, target.form * (target.form != "level")]))


def view_of_pairs(text: str, rates: str | None = None) -> HouseView:
    """The inverse of `HouseView.text`. It opens no file, and is not checked against any data."""
    if "=" not in text:
        raise InputError(f"Cannot read {quoted(text)} as a house view. Write it like {EXAMPLE}.")
    return view_of_entries(table.pairs_in(text), rates)


def view_of_entries(entries: Iterable[tuple], rates: str | None = None) -> HouseView:
    """From dates and figures of any type."""
    return HouseView.of(table.figures_of([Entry(*map(as_cell, each)) for each in entries]), rates)


def steps_ahead(view: HouseView, sample: Sample, origin: pd.Period) -> int:
    """The quarters from `origin` to the view's last date that the model reaches. Later dates are left out."""
    if not view.figures:
        raise InputError(f"The house view has no figures. Write it like {EXAMPLE}.")
    steps = {when: _step(when, origin) for when in view.figures}
    if past := [when for when, step in steps.items() if step < 1]:
        raise InputError(
            f"The house view gives {listing(past)}, which the data already cover: the forecast is made from "
            f"{origin}. Start the view in {origin + 1} or later."
        )
    reach = _reach(sample, origin, max(steps.values()))
    if min(steps.values()) > reach:
        raise InputError(
            f"The house view starts with {min(steps, key=steps.__getitem__)}, and the model's paths end in "
            f"{origin + reach}. Give an earlier quarter or year, or use newer data."
        )
    return max(step for step in steps.values() if step <= reach)


def centre_on(view: HouseView, sample: Sample, paths: Paths) -> Centring:
    """`paths` are the model's own, and at least `steps_ahead` long."""
    draws, covariance = paths.draws(), _covariance(paths)
    measures = _Measures(view, sample, paths.origin, len(paths.quarters))
    weights, bound = measures.solve(draws, covariance)
    shift = covariance @ weights
    own, moved = measures.of(draws), np.median(measures.of(draws + shift), axis=0)
    central = measures.of(np.median(draws + shift, axis=0, keepdims=True))[0]
    remainders = {}
    for at in bound:
        year, wanted = measures.periods[at], measures.wanted[at]
        low, high = sorted([central[at], moved[at]])
        slack = _ROUNDING[view.rates] * measures.year_scale
        if not (view.is_old or low - slack <= wanted <= high + slack):
            raise InputError(
                f"The house view gives {view.figures[year]:g} for {year}, but its quarters and those already "
                f"known make that year {measures.as_written(central[at], year):.2f}. The quarters were taken "
                f"as {how_taken(measures.target, view.rates)} (--rates). Correct one, or leave the year out."
            )
        remainders[year.year] = float(wanted - moved[at])
    placed = []
    for at, when in enumerate(measures.periods):
        value = measures.wanted.get(at, moved[at])
        if np.isfinite(value):
            values = (value, *np.quantile(own[:, at], [0.05, 0.5, 0.95]))
            written, low, median, high = (measures.as_written(each, when) for each in values)
            below = float((own[:, at] < value).mean())
            placed.append(Placed(when, written, low, median, high, below, at in measures.wanted))
    return Centring(view, shift, tuple(placed), weights, remainders)


class _Measures:
    """Every quarter of a path and then each year of the view, in the units in which they are forecast."""

    def __init__(self, view: HouseView, sample: Sample, origin: pd.Period, length: int) -> None:
        self.view, self.sample, self.origin = view, sample, origin
        self.target = target = sample.single(1).target
        self.meaning = written_as(target, view.rates)
        self.years = [when for when in view.figures if is_year(when) and _step(when, origin) <= length]
        self.periods = [*pd.period_range(origin + 1, periods=length), *self.years]
        is_averaged = self.meaning and LEVEL not in fan_kinds(sample)
        self.year_scale = (target.meaning.scale or PERCENT) / PERCENT if is_averaged else 1.0
        self.wanted = {
            at: self._as_forecast(view.figures[when], when)
            for at, when in enumerate(self.periods)
            if when in view.figures
        }
        if self.years and YEARLY not in fan_kinds(sample) and target.meaning.kind != "rate":
            raise InputError(
                f"The house view gives the year {self.years[0]}, but the data do not say whether their "
                "growth rate is annualised. Say what it measures (--target-unit), or give quarters only."
            )

    def of(self, draws: np.ndarray) -> np.ndarray:
        is_level = self.target.form == "change"
        quarters = fan_of(self.sample, self.origin, draws, LEVEL).draws if is_level else draws
        years = calendar_years(self.sample, self.origin, draws)[0] if self.years else {}
        return np.column_stack([quarters, *(years[when.year] for when in self.years)])

    def as_written(self, value: float, when: pd.Period) -> float:
        if is_year(when) or self.meaning is None:
            return float(value / self.year_scale)
        return float(self.meaning.from_logs(self.target.meaning.to_logs(value)))

    def _as_forecast(self, value: float, when: pd.Period) -> float:
        if is_year(when) or self.meaning is None:
            return value * self.year_scale
        return float(self.target.meaning.from_logs(self.meaning.to_logs(value)))

    def solve(self, draws: np.ndarray, covariance: np.ndarray) -> tuple[np.ndarray, list[int]]:
        """S⁻¹ d by Newton's method, and the places of the years that the other figures already fix."""
        centre, nudges = np.median(draws, axis=0), 1e-4 * np.diag(np.sqrt(np.diag(covariance)))
        weights, free = np.zeros(len(centre)), None
        for _ in range(20):
            shift = covariance @ weights
            values = self.of(np.vstack([centre + nudges, centre - nudges, draws]) + shift)
            up, down, paths = np.split(values, [len(centre), 2 * len(centre)])
            slopes = (up - down).T / (2 * np.diag(nudges))
            free = free or self._independent(slopes)
            gaps = np.array([self.wanted[at] for at in free]) - np.median(paths[:, free], axis=0)
            rows = slopes[free]
            weights = rows.T @ np.linalg.solve(rows @ covariance @ rows.T, gaps + rows @ shift)
            self._check_size(centre + covariance @ weights, free, rows)
            if np.abs(covariance @ weights - shift).max() < nudges.max() / 10:
                break
        return weights, [at for at in self.wanted if at not in (free or ())]

    def _independent(self, slopes: np.ndarray) -> list[int]:
        free: list[int] = []
        for at in self.wanted:
            if not np.isfinite(slopes[at]).all():
                raise InputError(
                    f"The house view gives {self.periods[at]}, which rests on a recent value that is missing "
                    "or in doubt. Correct the data, or give quarters only."
                )
            unexplained = np.linalg.qr(slopes[[*free, at]].T)[1][len(free) :, -1]
            if np.linalg.norm(unexplained) > 0.05 * np.linalg.norm(slopes[at]):
                free.append(at)
        return free

    def _check_size(self, path: np.ndarray, free: Sequence[int], rows: np.ndarray) -> None:
        """Refuses a path far beyond anything in the data. In 2020 such paths were right."""
        past = _history(self.sample, self.origin)
        room = _FURTHEST * ((past.quantile(0.75) - past.quantile(0.25)) / _NORMAL_IQR or past.std())
        low, high = min(past.median() - room, past.min()), max(past.median() + room, past.max())
        excess = np.maximum(low - path, path - high)
        excess[in_pandemic(pd.PeriodIndex(self.periods[: len(path)]), self.target.span)] = 0
        if excess.max() <= 0 or self.view.is_old:
            return
        step = int(excess.argmax())
        when = next(
            (self.periods[at] for at, row in zip(free, rows, strict=True) if abs(row[step]) > 1e-6), None
        )
        when = when or self.periods[free[0]]
        value, taken = self.view.figures[when], how_taken(self.target, self.view.rates)
        cause = (
            f"With the quarters that are known or given, that needs a {self.periods[step]} far beyond"
            if is_year(when)
            else f"Its quarters are taken as {taken}, and that is far beyond"
        )
        raise InputError(
            f"The house view gives {value:g} for {when}. {cause} anything usual in the data. "
            "Check the decimal mark and the units: write 1.8 for 1.8%."
        )


def _step(when: pd.Period, origin: pd.Period) -> int:
    return when.asfreq("Q", "end").ordinal - origin.ordinal


def _reach(sample: Sample, origin: pd.Period, wanted: int) -> int:
    return sample.reach(origin, min(wanted, HORIZONS[-1]))


def _history(sample: Sample, origin: pd.Period) -> pd.Series:
    target = sample.single(1).view(origin).target
    past = target.values.loc[:origin].dropna()
    return past[~in_pandemic(pd.PeriodIndex(past.index), target.span)]


def _covariance(paths: Paths) -> np.ndarray:
    quartiles = np.array([each.distribution.quantile([0.25, 0.75]) for each in paths.quarters])
    scaled = np.diff(quartiles) / _NORMAL_IQR * paths.factor
    return scaled @ scaled.T


def _survey_view(sample: Sample, data: BenchmarkData, origin: pd.Period) -> HouseView:
    """GDP comes out some weeks before the survey that has seen it. Until then the one before stands."""
    if not sample.single(1).target.is_us_gdp:
        raise InputError(survey.mismatch(sample.single(1)))
    data = load_benchmark_data() if data.spf_median is None and data.spf_levels is None else data
    singles = sample.single(1).at_horizons(range(1, survey.LONGEST_HORIZON + 1))
    for start in (origin, origin - 1):
        quarters = tuple(
            (start + step, round(float(RATES["compounded"].from_logs(RATES["log"].to_logs(median))), 4))
            for step, each in singles.items()
            if start + step > origin and (median := survey.median(each, data, start)) is not None
        )
        if quarters:
            history = (str(origin),) * (start < origin)
            return HouseView(quarters, is_survey=True, heading=f"SPF median, {start + 1}", history=history)
    absent = f"No SPF median is stored for the survey of {origin + 1}. {survey.HOW_TO_GET}"
    raise InputError(absent)


def _view_of_table(
    grids: list[table.Grid], rates: str | None, target: Target, origin: pd.Period
) -> HouseView:
    entries = table.entries_in(grids, target)
    figures, heading = table.figures_of(entries), " ".join(dict.fromkeys(each.heading for each in entries))
    ahead = {when: value for when, value in figures.items() if _step(when, origin) > 0} or figures
    if not rates and written_as(target, "compounded") == RATES["compounded"]:
        rates = table.stated_rates(heading, has_quarters=not all(map(is_year, ahead)))
    history = tuple(str(when) for when in figures if when not in ahead)
    return replace(HouseView.of(ahead, rates), heading=heading, history=history)
