"""What is read from paths: fans, growth over the year and the calendar years, and the chance of falls."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.results import Backtest, Paths
from hsbqr_core.forecasting.smoothing import from_paths
from hsbqr_core.information.on_the_year import YEAR, last_year
from hsbqr_core.information.sample import Sample

QUARTERLY = "quarter"
YEARLY = "year"
LEVEL = "level"
NEXT_FOUR_QUARTERS = "next_four_quarters"
EVENTS: dict[str, Callable[[np.ndarray], Any]] = {
    "one_fall": lambda growth: (growth < 0).any(axis=-1),
    "two_falls": lambda growth: ((growth[..., 1:] < 0) & (growth[..., :-1] < 0)).any(axis=-1),
}


@dataclass(frozen=True, eq=False)
class Fan:
    """One reading of the paths, and the past that it continues."""

    kind: str
    unit: str
    suffix: str
    past: pd.Series  # by quarter, to the origin
    draws: np.ndarray  # (paths, quarters ahead)

    @property
    def ahead(self) -> list[Distribution]:
        return [from_paths(column) for column in self.draws.T]


@dataclass(frozen=True, eq=False)
class Figure:
    key: str  # "next_four_quarters", "this_year" or "next_year"
    first: pd.Period
    last: pd.Period
    distribution: Distribution
    unit: str
    suffix: str
    known: int = 0  # of a calendar year's quarters


@dataclass(frozen=True, eq=False)
class EventRecord:
    """Brier scores of the model's chance, and of the event's frequency up to each origin."""

    count: int
    happened: int
    model: float
    frequency: float
    losses: tuple[np.ndarray, np.ndarray]  # at each origin: the model's squared error, and the frequency's


@dataclass(frozen=True, eq=False)
class YearAhead:
    sample: Sample
    paths: Paths
    figures: list[Figure]
    chances: dict[str, float]  # by event; empty where a fall is not the risk
    is_whole: bool = True  # no figure was left out for a missing or doubted value


def path_length(origin: pd.Period) -> int:
    """The quarters to the end of the calendar year after that of the first quarter forecast."""
    return 2 * YEAR - origin.quarter % YEAR


def year_ahead_length(sample: Sample, origin: pd.Period) -> int:
    """`path_length`, or as many quarters as the data allow, and at least four."""
    reached = sample.single(1).at_horizons(range(YEAR, path_length(origin) + 1))
    return max((horizon for horizon, single in reached.items() if origin >= single.origins[0]), default=YEAR)


def fan_kinds(sample: Sample) -> list[str]:
    """The readings that the target's form and units allow, its own first."""
    if sample.adds_known_quarters:
        return [YEARLY, QUARTERLY, LEVEL]
    target = sample.single(1).target
    if target.form == "change":
        return (
            [LEVEL, QUARTERLY, YEARLY] if sample.settings.outcome == "level" else [QUARTERLY, YEARLY, LEVEL]
        )
    if target.span > 1:
        return [YEARLY, LEVEL] if target.form == "year-on-year" else [YEARLY]
    return [QUARTERLY, YEARLY, LEVEL] if target.meaning.period else [QUARTERLY]


def fan(sample: Sample, paths: Paths, kind: str) -> Fan:
    """The paths read as one of `fan_kinds`."""
    return fan_of(sample, paths.origin, paths.draws(), kind)


def fan_of(sample: Sample, origin: pd.Period, draws: np.ndarray, kind: str) -> Fan:
    """`fan` for any paths from `origin`, of shape (paths, quarters) and in the target's units."""
    seen = sample.single(1).view(origin)
    target = seen.target
    past = target.values.loc[:origin]
    if kind == (YEARLY if target.span > 1 else QUARTERLY):
        return Fan(kind, target.unit, target.suffix, past, draws)
    levels, ahead = _levels(seen, past, draws)
    if kind == LEVEL:
        raw = target.raw_meaning
        if target.form == "change" or (target.form != "growth" and raw.kind != "log" and raw.level_unit):
            return Fan(kind, raw.unit, raw.suffix, levels, ahead)
        base = levels.ffill().iloc[-1] / 100
        return Fan(kind, f"{origin} = 100", "", levels / base, ahead / base)
    if target.form == "change":
        whole = _joined(levels, ahead, YEAR)
        return Fan(kind, target.unit, target.suffix, levels.diff(YEAR), whole[:, YEAR:] - whole[:, :-YEAR])
    yearly = target.meaning.after("year-on-year")
    # A leap in the newest level may be a change of base, so that quarter counts as a usual one.
    trusted = levels.mask((levels.index == origin) & np.isnan(past[origin]))
    known = last_year(np.log(trusted.to_numpy(dtype=float)))
    future = known[-1] + np.log(ahead / levels.ffill().iloc[-1])
    logs = np.hstack([np.tile(known, (len(future), 1)), future])
    growth = yearly.from_logs(logs[:, YEAR:] - logs[:, :-YEAR])
    return Fan(kind, yearly.unit, yearly.suffix, yearly.in_form(trusted, "year-on-year"), growth)


def year_ahead(sample: Sample, paths: Paths) -> YearAhead:
    """What is read from `paths` of four quarters or more. A calendar year is given if they reach its end."""
    origin = paths.origin
    kinds = fan_kinds(sample)
    target = sample.single(1).target
    kind = LEVEL if target.form == "change" else YEARLY if YEARLY in kinds else QUARTERLY
    read = fan(sample, paths.first(YEAR), kind)
    over_year = read.draws.mean(axis=1) if kind == QUARTERLY else read.draws[:, -1]
    figures = [_figure(NEXT_FOUR_QUARTERS, origin + 1, origin + YEAR, over_year, read.unit, read.suffix)]
    if YEARLY in kinds:
        years, unit = calendar_years(sample, origin, paths.draws())
        for key, (year, values) in zip(("this_year", "next_year"), years.items(), strict=False):
            first = pd.Period(year=year, quarter=1, freq="Q")
            known = origin.quarter if year == origin.year else 0
            figures.append(_figure(key, first, first + YEAR - 1, values, *unit, known))
    events = EVENTS if has_falls(sample) else {}
    quarters = paths.first(YEAR).draws()
    chances = {name: float(event(quarters).mean()) for name, event in events.items()}
    return YearAhead(sample, paths, [figure for figure in figures if figure], chances, None not in figures)


def next_four_quarters(sample: Sample, paths: Paths | None) -> Figure | None:
    """The first figure of `year_ahead`. None without a year of paths, or if a gap leaves it undefined."""
    if paths is None or len(paths.quarters) < YEAR:
        return None
    figures = year_ahead(sample, paths.first(YEAR)).figures
    return next((figure for figure in figures if figure.key == NEXT_FOUR_QUARTERS), None)


def calendar_years(
    sample: Sample, origin: pd.Period, draws: np.ndarray
) -> tuple[dict[int, np.ndarray], tuple[str, str]]:
    """Each path's figure for the years that it completes, NaN where undefined; and their unit and suffix.

    Growth is the year's total over the year before's in percent, as published. A rate is averaged.
    """
    kinds = fan_kinds(sample)
    target = sample.single(1).view(origin).target
    read = fan_of(sample, origin, draws, LEVEL if LEVEL in kinds else kinds[0])
    whole = _joined(read.past, read.draws, YEAR + origin.quarter % YEAR)
    means = whole[:, : whole.shape[1] // YEAR * YEAR].reshape(len(whole), -1, YEAR).mean(axis=2)
    is_averaged = target.form == "change" or read.kind != LEVEL
    years = means[:, 1:] if is_averaged else 100 * (means[:, 1:] / means[:, :-1] - 1)
    # A leap in the newest level, if it is a change of base, would pass for growth.
    if target.form != "change" and np.isnan(target.values[origin]):
        years = years * np.nan
    unit = (read.unit, read.suffix) if is_averaged else ("%", "%")
    return dict(enumerate(years.T, (origin + 1).year)), unit


def has_falls(sample: Sample) -> bool:
    """Whether the risk is that the target's level falls from one quarter to the next."""
    target = sample.single(1).target
    is_growth = target.form != "change" and target.meaning.kind != "rate"
    return is_growth and target.span == 1 and not sample.settings.is_upper


def event_records(backtest: Backtest) -> dict[str, EventRecord]:
    """Each event's record, from a backtest of the four-quarter average. Years that hold 2020 are left out."""
    sample = backtest.sample
    padded = np.append(sample.growth, np.full(YEAR, np.nan))
    years = np.lib.stride_tricks.sliding_window_view(padded[1:], YEAR)
    scored = np.isfinite(backtest.actual) & ~sample.outcome_in_pandemic(backtest.origins)
    forecasts = [forecast for forecast, counts in zip(backtest.forecasts, scored, strict=True) if counts]
    if not forecasts or not has_falls(sample):
        return {}
    chances: dict[str, list[float]] = {name: [] for name in EVENTS}
    for forecast in forecasts:
        assert forecast.paths is not None, "events are read from paths"
        draws = forecast.paths.draws()
        for name, event in EVENTS.items():
            chances[name].append(event(draws).mean())
    records = {}
    for name, event in EVENTS.items():
        happened = event(years)
        outcomes = happened[[sample.row(forecast.origin) for forecast in forecasts]]
        usual = np.array([happened[sample.training_rows(forecast.origin)].mean() for forecast in forecasts])
        model, frequency = ((said - outcomes) ** 2 for said in (np.array(chances[name]), usual))
        scores = float(model.mean()), float(frequency.mean())
        records[name] = EventRecord(len(outcomes), int(outcomes.sum()), *scores, (model, frequency))
    return records


def _levels(sample: Sample, past: pd.Series, draws: np.ndarray) -> tuple[pd.Series, np.ndarray]:
    """The level to the origin, and along each path. Growth rates and logs give an index."""
    target = sample.target
    typos = [jump for jump in sample.jumps if jump.is_typo and jump.column == target.column]
    set_aside = past.index.isin([jump.period.asfreq("Q") for jump in typos if jump.period.freqstr != "M"])
    raw = sample.panel.values[target.column].loc[past.index].mask(set_aside)
    if target.form == "change":
        return raw, raw.ffill().iloc[-1] + draws.cumsum(axis=1)
    if target.form == "growth":
        logs = target.meaning.to_logs(raw.fillna(0)).cumsum()
        gaps = raw.index[raw.isna()]
        raw = 100 * np.exp(logs - logs.iloc[-1]).mask(raw.index < gaps.max() if len(gaps) else raw.isna())
    elif target.raw_meaning.kind == "log":
        logs = target.raw_meaning.log_of(raw)
        raw = 100 * np.exp(logs - logs.dropna().iloc[-1])
    steps = target.meaning.to_logs(draws)
    if target.span == 1:
        return raw, raw.ffill().iloc[-1] * np.exp(steps.cumsum(axis=1))
    whole = _joined(raw, draws, YEAR)
    for step in range(draws.shape[1]):
        whole[:, YEAR + step] = whole[:, step] * np.exp(steps[:, step])
    return raw, whole[:, YEAR:]


def _joined(past: pd.Series, draws: np.ndarray, count: int) -> np.ndarray:
    """Each path behind the last `count` quarters of the past."""
    known = past.reindex(pd.period_range(end=past.index[-1], periods=count, freq="Q"))
    return np.hstack([np.tile(known.to_numpy(dtype=float), (len(draws), 1)), draws])


def _figure(
    key: str, first: pd.Period, last: pd.Period, values: np.ndarray, unit: str, suffix: str, known: int = 0
) -> Figure | None:
    """The figure of these values, or None where a gap in the data leaves it undefined."""
    return (
        Figure(key, first, last, from_paths(values), unit, suffix, known)
        if np.isfinite(values).all()
        else None
    )
