"""An institution's own forecast, and the risks around it.

A view gives the medians of some measures m of the path: quarters, calendar years, or both. Every simulated
path is moved by the same vector d, the route that the model finds most likely:

    minimise d' S⁻¹ d   subject to   median m(path + d) = view

S is the copula's correlation, scaled by each quarter's interquartile range. Width and skew stay the model's.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from hsbqr_core.analysis.year_ahead import (
    LEVEL,
    NEXT_FOUR_QUARTERS,
    YEARLY,
    YearAhead,
    calendar_years,
    fan_kinds,
    fan_of,
)
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models import survey
from hsbqr_core.forecasting.results import Forecast, Paths
from hsbqr_core.information.sample import Sample, in_pandemic
from hsbqr_core.information.settings import HORIZONS
from hsbqr_core.information.target import Target
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.meaning import PERCENT, Meaning
from hsbqr_core.sources.paths.conventions import (
    COMPOUNDED,
    FROM_A_BASE,
    LOG,
    MEANINGS,
    ON_YEAR,
    Q4,
    QUARTER,
    QUARTER_WORDS,
    VIEW_EXAMPLE,
    YEAR,
    Figures,
    Rates,
    changes_of,
    in_order,
    is_year,
    last_quarter,
    parse_rates,
)
from hsbqr_core.sources.paths.result import PathReading

SURVEY = "spf"
_FURTHEST = 15  # standard deviations from the usual quarter, beyond which a figure is taken for a slip
_NORMAL_IQR = 1.349
_NEWTON_STEPS = 30


@dataclass(frozen=True)
class HouseView:
    """Medians as their author wrote them. A rate such as unemployment is given as its level.

    Of levels and cumulative changes, the first is only the base of the others.
    """

    quarters: tuple[tuple[pd.Period, float], ...] = ()
    years: tuple[tuple[int, float], ...] = ()
    rates: str = COMPOUNDED  # how they are written, as `--rates` spells it
    is_survey: bool = False
    is_old: bool = False  # of an earlier round, so not refused where later data make it hard to meet
    subject: str = field(default="", compare=False)  # see `subject_of`; empty if it is not known
    reading: PathReading | None = field(default=None, compare=False)  # None once it has been stored

    @classmethod
    def of(cls, figures: Figures, rates: str | None = None) -> Self:
        """From figures by quarterly or yearly period."""
        quarters = tuple((when, value) for when, value in figures.items() if not is_year(when))
        years = tuple((when.year, value) for when, value in figures.items() if is_year(when))
        return cls(quarters, years, parse_rates(rates).text)

    @property
    def figures(self) -> Figures:
        """The quarters, and then the years."""
        return dict(self.quarters) | {pd.Period(str(year), "Y"): value for year, value in self.years}

    @property
    def conventions(self) -> Rates:
        return parse_rates(self.rates)

    @property
    def dates(self) -> list[pd.Period]:
        """Those whose median it gives, which a base is not."""
        if self.conventions.quarters in FROM_A_BASE:
            return list(changes_of(self.figures, self.conventions))
        return list(self.figures)

    @property
    def text(self) -> str:
        """As `--house-view` takes it."""
        return ",".join(f"{when}={value:.12g}" for when, value in self.figures.items())

    def gives(self, sample: Sample, last: pd.Period, span: int) -> bool:
        """Whether it states growth over the `span` quarters to `last`, or a rate's level there."""
        meaning = written_as(sample.stated_target, self.conventions)
        is_rate = sample.stated_target.form == "change"
        if last in self.dates and (is_rate or span == (meaning.span if meaning else 1)):
            return True
        ends_a_year = self.conventions.years == Q4 and last.quarter == YEAR and last.asfreq("Y") in self.dates
        return ends_a_year and (is_rate or span == YEAR)

    def gives_year(self, year: int) -> bool:
        """Whether it states the growth of that calendar year's average, or a rate's average."""
        return self.conventions.years != Q4 and pd.Period(str(year), "Y") in self.dates

    def carried_on(self, sample: Sample, origin: pd.Period) -> "HouseView | None":
        """What a forecast from `origin` can still follow of it; None if that is nothing."""
        reach = _reach(sample, origin, max((_step(when, origin) for when in self.dates), default=0))
        ahead = {when: self.figures[when] for when in self.dates if 0 < _step(when, origin) <= reach}
        if not ahead:
            return None
        if self.conventions.quarters in FROM_A_BASE:
            base = changes_of(self.figures, self.conventions)[next(iter(ahead))].since
            ahead = in_order(ahead | {base: self.figures[base]})
        return replace(self.of(ahead, self.rates), is_old=True)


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
        return paths.with_margins([quarter.distribution.shifted(step) for quarter, step in pairs])

    def outcome_shift(self, own: Forecast, sample: Sample) -> float:
        """What the view adds to the model's forecast of the sample's outcome, in its units."""
        horizon, outcome = sample.settings.horizon, sample.settings.outcome
        if outcome == "level" and own.origin + horizon in self.view.figures:  # a direct fit is not the paths'
            return self.view.figures[own.origin + horizon] - own.distribution.median
        return float(sample.quarter_weights @ self.shift[:horizon])

    def with_years_met(self, ahead: YearAhead) -> YearAhead:
        """Medians of skewed quarters do not add up, so a year that they fix is centred by itself."""
        figures = []
        for figure in ahead.figures:
            remainder = 0 if figure.key == NEXT_FOUR_QUARTERS else self.remainders.get(figure.last.year, 0)
            figures.append(replace(figure, distribution=figure.distribution.shifted(remainder)))
        return replace(ahead, figures=figures)


def written_as(target: Target, rates: Rates) -> Meaning | None:
    """What a view's quarters mean for this target. None where they are taken as they stand.

    Levels and cumulative changes are shown as annual rates. Where the target is growth on the year, so are
    the default and "log".
    """
    if target.form == "change" or target.meaning.period is None:
        return None
    if target.span > 1 and rates.quarters in (COMPOUNDED, LOG):
        return Meaning().as_growth("year", PERCENT, is_compounded=rates.quarters != LOG)
    return MEANINGS.get(rates.quarters, MEANINGS[COMPOUNDED])


def how_taken(target: Target, rates: Rates) -> str:
    """A view's quarters in words, as in "compounded annual rates"."""
    meaning = written_as(target, rates)
    if meaning is None and target.form == "change":
        return "the level of the series, not its change"
    if meaning is None:
        return "figures in the data's own units"
    if meaning.span == 1:
        return QUARTER_WORDS[rates.quarters]
    return QUARTER_WORDS[ON_YEAR] if meaning.is_compounded else "100 times the log's change on the year"


def suited(view: HouseView, sample: Sample, origin: pd.Period) -> HouseView:
    """The view, marked as this target's. Raises if it does not suit a forecast from `origin`."""
    subject = subject_of(sample.stated_target)
    if view.subject not in ("", subject):
        raise InputError(
            f"The house view was entered for another target: {view.subject}, not {subject}. "
            "Choose that target, or enter a view of this one."
        )
    # A slip of the finger shows without waiting for a fit.
    usual = np.full((1, steps_ahead(view, sample, origin)), _history(sample, origin).median())
    _Measures(view, sample, origin, usual.shape[1]).solve(usual, np.eye(usual.shape[1]))
    return replace(view, subject=subject)


def subject_of(target: Target) -> str:
    """What a view is about, as in "US GDPC1". It is saved with it, so that no other target follows it."""
    form = None if target.form == "level" else target.form
    return " ".join(filter(None, [target.economy, target.column, form]))


def steps_ahead(view: HouseView, sample: Sample, origin: pd.Period) -> int:
    """The quarters from `origin` to the view's last date that the model reaches. Later dates are left out."""
    if not view.figures:
        raise InputError(f"The house view has no figures. Write it like {VIEW_EXAMPLE}.")
    if not view.dates:
        raise InputError(
            f"The house view has one level and nothing to set it against. Add the level of {origin}."
        )
    steps = {when: _step(when, origin) for when in view.dates}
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
    unmoved = measures.of(draws)
    moved = np.median(measures.of(draws + shift), axis=0)
    central = measures.of(np.median(draws + shift, axis=0, keepdims=True))[0]
    # Points by which a year may miss its own quarters, when both are printed to one decimal.
    slack = 0.25 if view.conventions.quarters == QUARTER else 0.125
    remainders = {}
    for at in bound:
        year, wanted = measures.periods[at], measures.wanted[at]
        low, high = sorted([central[at], moved[at]])
        if not (view.is_old or low - slack <= wanted <= high + slack):
            raise InputError(
                f"The house view gives {view.figures[year]:g} for {year}, but its quarters and those already "
                f"known make that year {central[at]:.2f}. The quarters were taken as "
                f"{how_taken(sample.stated_target, view.conventions)} (--rates). "
                "Correct one, or leave the year out."
            )
        if view.conventions.years != Q4:
            remainders[year.year] = float(wanted - moved[at]) * measures.year_scale
    placed = []
    for at, when in enumerate(measures.periods):
        value = measures.wanted.get(at, moved[at])
        if np.isfinite(value):
            values = (value, *np.quantile(unmoved[:, at], [0.05, 0.5, 0.95]))
            written, low, median, high = (measures.as_written(number, when) for number in values)
            below = float((unmoved[:, at] < value).mean())
            placed.append(Placed(when, written, low, median, high, below, at in measures.wanted))
    return Centring(view, shift, tuple(placed), weights, remainders)


class _Measures:
    """Every quarter of a path, and then each year of the view.

    A quarter of growth is the change in the level's log over the span of its figure. A year, and a quarter
    of anything else, is as the view writes it.
    """

    def __init__(self, view: HouseView, sample: Sample, origin: pd.Period, length: int) -> None:
        self.view = view
        self.sample = sample
        self.origin = origin
        self.target = target = sample.single(1).target
        self.meaning = written_as(sample.stated_target, view.conventions)
        self.years = [when for when in view.dates if is_year(when) and _step(when, origin) <= length]
        self.quarters = list(pd.period_range(origin + 1, periods=length))
        self.periods = [*self.quarters, *self.years]
        has_level = LEVEL in fan_kinds(sample)
        self.year_scale = (
            (target.meaning.scale or PERCENT) / PERCENT if self.meaning and not has_level else 1.0
        )
        self.spans = dict.fromkeys(self.quarters, self.meaning.span if self.meaning else 1)
        given = self._given()
        self.wanted = {at: given[when] for at, when in enumerate(self.periods) if when in given}
        if self.years and YEARLY not in fan_kinds(sample) and target.meaning.kind != "rate":
            raise InputError(
                f"The house view gives the year {self.years[0]}, but the data do not say whether their "
                "growth rate is annualised. Say what it measures (--target-unit), or give quarters only."
            )
        if self.meaning and not has_level and set(self.spans.values()) != {target.span}:
            raise InputError(
                f"The data hold only growth on the year, so a view of {target.label} must be given that way, "
                f"and not as {how_taken(target, view.conventions)} (--rates)."
            )

    def _given(self) -> Figures:
        view = self.view
        if self.meaning is None:
            return view.figures
        if view.conventions.quarters not in FROM_A_BASE:
            logs = {when: float(self.meaning.to_logs(value)) for when, value in view.quarters}
            return view.figures | logs
        given = {}
        for when, change in changes_of(view.figures, view.conventions).items():
            if is_year(when) and change.quarters != YEAR:
                raise InputError(f"The house view has no level for {when - 1}. Give one for every year.")
            self.spans[when] = change.quarters
            given[when] = float(MEANINGS[ON_YEAR].from_logs(change.logs)) if is_year(when) else change.logs
        return given

    def of(self, draws: np.ndarray) -> np.ndarray:
        """Shape (paths, periods)."""
        columns = [self._quarter(draws, when, self.spans[when]) for when in self.quarters]
        if self.view.conventions.years == Q4:
            fourths = [self._quarter(draws, last_quarter(when), YEAR) for when in self.years]
            columns += [MEANINGS[ON_YEAR].from_logs(logs) for logs in fourths] if self.meaning else fourths
        elif self.years:
            by_year = calendar_years(self.sample, self.origin, draws)[0]
            columns += [by_year[when.year] / self.year_scale for when in self.years]
        return np.column_stack(columns)

    def _quarter(self, draws: np.ndarray, when: pd.Period, span: int) -> np.ndarray:
        step = _step(when, self.origin) - 1
        if self.meaning is None and self.target.form != "change":
            return draws[:, step]
        if self.meaning and span == self.target.span:
            return self.target.meaning.to_logs(draws[:, step])
        levels = fan_of(self.sample, self.origin, draws[:, : step + 1], LEVEL)
        if self.meaning is None:
            return levels.draws[:, step]
        earlier = levels.draws[:, step - span] if span <= step else levels.past.get(when - span, np.nan)
        return np.log(levels.draws[:, step] / earlier)

    def as_written(self, value: float, when: pd.Period) -> float:
        if is_year(when) or self.meaning is None:
            return float(value)
        return float(self.meaning.from_logs(value * self.meaning.span / self.spans[when]))

    def solve(self, draws: np.ndarray, covariance: np.ndarray) -> tuple[np.ndarray, list[int]]:
        """S⁻¹ d by Newton's method, and the places of the years that the other figures already fix."""
        centre, spreads = np.median(draws, axis=0), np.sqrt(np.diag(covariance))
        nudges = 1e-4 * np.diag(spreads)
        weights, free = np.zeros(len(centre)), list[int]()
        for _ in range(_NEWTON_STEPS):
            shift = covariance @ weights
            values = self.of(np.vstack([centre + nudges, centre - nudges, draws]) + shift)
            up, down, paths = np.split(values, [len(centre), 2 * len(centre)])
            slopes = (up - down).T / (2 * np.diag(nudges))
            free = free or self._independent(slopes)
            gaps = np.array([self.wanted[at] for at in free]) - np.median(paths[:, free], axis=0)
            rows = slopes[free]
            weights = rows.T @ np.linalg.solve(rows @ covariance @ rows.T, gaps + rows @ shift)
            self._check_size(centre + covariance @ weights, free, rows)
            last_step = np.abs(covariance @ weights - shift).max() / spreads.max()
            if last_step < 1e-5:
                break
        # A median has kinks, so the last steps may never quite vanish.
        if not last_step < 1e-2:
            raise InputError(
                "No route of the model's paths meets all of the house view's figures at once. Check that "
                "they agree with each other, or give fewer."
            )
        return weights, [at for at in self.wanted if at not in free]

    def _independent(self, slopes: np.ndarray) -> list[int]:
        free: list[int] = []
        for at in self.wanted:
            if not np.isfinite(slopes[at]).all():
                raise InputError(
                    f"The house view gives {self.periods[at]}, which rests on a recent value that is missing "
                    "or in doubt. Correct the data, or give quarters only."
                )
            unexplained = np.linalg.qr(slopes[[*free, at]].T)[1][len(free) :, -1]
            if not is_year(self.periods[at]) or np.linalg.norm(unexplained) > 0.05 * np.linalg.norm(
                slopes[at]
            ):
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
        moved_by = [self.periods[at] for at, row in zip(free, rows, strict=True) if abs(row[step]) > 1e-9]
        when = (moved_by or [self.periods[free[0]]])[0]
        taken = how_taken(self.sample.stated_target, self.view.conventions)
        cause = (
            f"With the quarters that are known or given, that needs a {self.periods[step]} far beyond"
            if is_year(when)
            else f"Its quarters are taken as {taken}, and that is far beyond"
        )
        raise InputError(
            f"The house view gives {self.view.figures[when]:g} for {when}. {cause} anything usual in the "
            "data. Check the decimal mark, writing 1.8 for 1.8%, and how the figures are written (--rates)."
        )


def _step(when: pd.Period, origin: pd.Period) -> int:
    return last_quarter(when).ordinal - origin.ordinal


def _reach(sample: Sample, origin: pd.Period, wanted: int) -> int:
    return sample.reach(origin, min(wanted, HORIZONS[-1]))


def _history(sample: Sample, origin: pd.Period) -> pd.Series:
    target = sample.single(1).view(origin).target
    past = target.values.loc[:origin].dropna()
    return past[~in_pandemic(pd.PeriodIndex(past.index), target.span)]


def _covariance(paths: Paths) -> np.ndarray:
    quartiles = np.array([quarter.distribution.quantile([0.25, 0.75]) for quarter in paths.quarters])
    scaled = np.diff(quartiles) / _NORMAL_IQR * paths.factor
    return scaled @ scaled.T


def survey_view(sample: Sample, data: BenchmarkData, origin: pd.Period) -> HouseView:
    """The SPF's medians. GDP comes out some weeks before its survey, and until then the one before stands."""
    if not sample.stated_target.is_us_gdp:
        raise InputError(survey.mismatch(sample))
    singles = sample.single(1).at_horizons(range(1, survey.LONGEST_HORIZON + 1))
    for start in (origin, origin - 1):
        figures = {
            start + step: round(float(MEANINGS[COMPOUNDED].from_logs(MEANINGS[LOG].to_logs(median))), 4)
            for step, single in singles.items()
            if start + step > origin and (median := survey.median(single, data, start)) is not None
        }
        if figures:
            history = (origin,) if start < origin else ()
            reading = PathReading(figures, Rates(), series=f"SPF median, {start + 1}", history=history)
            return replace(HouseView.of(figures), is_survey=True, reading=reading)
    raise InputError(f"No SPF median is stored for the survey of {origin + 1}. {survey.HOW_TO_GET}")
