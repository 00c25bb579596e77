"""Why Growth-at-Risk is where it is, why it moved, and how both went through time.

A model's `Drivers` split its figure into a starting point and one term, slope × standardised value, per
series. A move is the difference of two such splits, so it agrees with the bars through time.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.models.base import FittedModel
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.forecasting.results import Backtest, Drivers, Forecast
from hsbqr_core.information.design import Design, build_design
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.catalogue import DRIVER_GROUPS, OTHER

VOLATILITY = "Recent volatility"
REMAINDER = "Remainder"
# The parts of the remainder.
TREND = "Trend"
STARTING_POINT = "Starting point"
LATEST_VALUE = "Latest value"
KNOWN_QUARTERS = "Known quarters"
RE_ESTIMATION = "Re-estimating the model"
ROUNDING = "Rounding"
JOINING = "Joining the quarters"
CORRECTIONS = "Benchmarks and corrections"
UNCERTAINTY = "Estimation uncertainty"
SMOOTHING = "Kernel smoothing"

CREDIBLE = (0.05, 0.95)
_LONG_NAME = 40
_MOST_BARS = 8


@dataclass(frozen=True, eq=False)
class Split:
    """`series` and `others` add up to `total`, all in the outcome's units."""

    sample: Sample
    total: float
    series: pd.Series  # by column
    others: dict[str, float]  # recent volatility, where the model has it, and the parts of the remainder
    filled: frozenset[str] = frozenset()  # the series that end early, and are filled in
    before: float | None = None  # of a move: the figure that it started from
    is_news: bool = False  # whether both figures are for the same quarter

    @property
    def groups(self) -> pd.Series:
        """The series' sums under `bar_names`."""
        return self._summed(bar_names(self.sample))

    @property
    def remainder(self) -> dict[str, float]:
        """The parts that belong to no series, and not to recent volatility."""
        return {name: value for name, value in self.others.items() if name != VOLATILITY}

    def by_group(self, names: Mapping[str, str] | None = None) -> pd.Series:
        """The groups, recent volatility and, last, one remainder. `names` gives other groups, by column."""
        volatility = {name: value for name, value in self.others.items() if name == VOLATILITY}
        rest = pd.Series(volatility | {REMAINDER: sum(self.remainder.values())}, dtype=float)
        return pd.concat([self._summed(names or bar_names(self.sample)), rest])

    def table(self) -> pd.DataFrame:
        """A row for each series, then one for each of `others`."""
        panel = self.sample.panel
        rows = [
            (panel.driver_groups[code], panel.names[code], code, value, code in self.filled)
            for code, value in self.series.items()
        ]
        rows += [
            (name if name == VOLATILITY else REMAINDER, name, "", value, False)
            for name, value in self.others.items()
        ]
        return pd.DataFrame(rows, columns=["group", "part", "code", "contribution", "filled_in"])

    def _summed(self, names: Mapping[str, str]) -> pd.Series:
        sums: dict[str, float] = defaultdict(float)
        for column, value in zip(self.series.index.tolist(), self.series.tolist(), strict=True):
            sums[names.get(column, OTHER)] += value
        return pd.Series(sums, dtype=float)


@lru_cache(maxsize=32)
def bar_names(sample: Sample) -> Mapping[str, str]:
    """Each series' economic group. Those without one stand under their own names, if the bars stay few."""
    groups = sample.panel.driver_groups
    names = sample.panel.names
    named = {**groups, **_subjects({code: names[code] for code in sample.series if groups[code] == OTHER})}
    return _told_apart(named if len({named[code] for code in sample.series}) <= _MOST_BARS else groups)


def _told_apart(groups: Mapping[str, str]) -> dict[str, str]:
    """The groups, renamed where a user's shares its name with one of the bars that are no group."""
    taken = (VOLATILITY.casefold(), REMAINDER.casefold())
    return {code: f"{name} (series)" if name.casefold() in taken else name for code, name in groups.items()}


def _subjects(names: Mapping[str, str]) -> Mapping[str, str]:
    """Each series' subject, which a long description names before a colon. Its measures count as one."""
    heads = {
        column: name.split(": ")[0] if len(name) > _LONG_NAME else name for column, name in names.items()
    }
    is_shared = len({name.split(": ")[0] for name in names.values()}) < 3  # then it is a country or a table
    return names if is_shared else heads


def largest(parts: pd.Series, count: int, rest: str) -> pd.Series:
    """The `count` largest parts in size, then the sum of the others under the name `rest`."""
    ordered = parts.sort_values(key=abs, ascending=False)
    if len(ordered) <= count + 1:
        return ordered
    return pd.concat([ordered.iloc[:count], pd.Series({rest: ordered.iloc[count:].sum()})])


@dataclass(frozen=True, eq=False)
class Term:
    """One fit's slopes at the at-risk level, scaled by its weight in the outcome."""

    design: Design
    slopes: np.ndarray
    share: float  # of the regression in a combination

    def by_series(self, x: np.ndarray | float) -> pd.Series:
        return by_series(self.slopes * x, self.design)


def split_level(forecast: Forecast, sample: Sample) -> Split:
    """The figure at risk, by what makes it up."""
    terms = terms_of(forecast, sample)
    gar = at_risk(forecast, sample)
    account = _account(forecast)
    parts = [term.by_series(term.design.x_at(forecast.origin)) for term in terms]
    series = added(term.share * part for term, part in zip(terms, parts, strict=True))
    others = _known_part(sample, forecast.origin)
    if model_of(sample.settings).has_trend:
        others[TREND] = account.centre
    else:
        others[STARTING_POINT] = account.value - sum(part.sum() for part in parts) - sum(others.values())
    others[_left_over(sample)] = float(gar - series.sum() - sum(others.values()))
    filled = frozenset(name for name, values in _readings(terms[0].design).items() if np.isnan(values).all())
    return Split(sample, gar, series, others, filled)


def known_part_name(sample: Sample) -> str | None:
    """The name of what the outcome already holds at the origin, or None if it holds nothing."""
    if sample.settings.outcome == "level":
        return LATEST_VALUE
    is_partly_known = sample.adds_known_quarters and not np.isclose(sample.quarter_weights.sum(), 1)
    return KNOWN_QUARTERS if is_partly_known else None


def _known_part(sample: Sample, origin: pd.Period) -> dict[str, float]:
    name = known_part_name(sample)
    return {name: sample.known_part(origin)} if name else {}


def _left_over(sample: Sample) -> str:
    """The name of what lies between the model's own account and the figure."""
    settings = sample.settings
    model = model_of(sample.settings)
    if model.has_trend:
        return VOLATILITY  # the distance from the trend, of one quarter or of several joined
    if model.needs_backtest:
        return CORRECTIONS
    if sample.uses_paths and settings.horizon > 1:
        return JOINING
    return UNCERTAINTY if settings.recipe == "pooled" else SMOOTHING


def split_change(
    forecast: Forecast, previous: Forecast, sample: Sample, earlier: Sample | None = None
) -> Split:
    """What each part adds now, less what it added to `previous`, which was made on `earlier` if that differs.

    A series without a new reading has moved nothing: any change in its term is re-estimation.
    """
    pairs = ((forecast, sample), (previous, earlier or sample))
    now, then = (split_level(*pair) for pair in pairs)
    new, old = (_readings(terms_of(*pair)[0].design) for pair in pairs)
    same_quarter = forecast.origin == previous.origin
    moves = now.series.sub(then.series, fill_value=0)
    is_unmoved = [np.array_equal(new.get(code, []), old.get(code, []), same_quarter) for code in moves.index]
    series = moves.mask(np.array(is_unmoved, dtype=bool), 0).reindex(now.series.index)
    others = {name: value - then.others[name] for name, value in now.others.items()}
    others[RE_ESTIMATION] = float(moves.sum() - series.sum())
    return Split(sample, now.total - then.total, series, others, now.filled, then.total, same_quarter)


def _readings(design: Design) -> dict[str, list[float]]:
    """Each series' value at the origin and any news of it, before gaps are filled."""
    readings = defaultdict(list)
    for name, value in zip(design.columns, design.known.predictors[-1, design.used].tolist(), strict=True):
        readings[name].append(value)
    return readings


def in_hindsight(forecast: Forecast, sample: Sample, origins: Iterable[pd.Period]) -> dict[pd.Period, Split]:
    """Its fit, read at earlier origins with today's slopes, trend and volatility. These are no forecasts."""
    now = split_level(forecast, sample)
    terms = terms_of(forecast, sample)
    splits = {}
    for origin in origins:
        series = added(term.share * term.by_series(term.design.x_at(origin)) for term in terms)
        others = now.others | _known_part(sample, origin)
        splits[origin] = Split(sample, series.sum() + sum(others.values()), series, others)
    return splits


@lru_cache(maxsize=4)
def past_splits(backtest: Backtest) -> dict[pd.Period, Split]:
    """The figure's split by origin, each from the fit that made that origin's forecast."""
    sample = backtest.sample
    return {forecast.origin: split_level(forecast, sample) for forecast in backtest.forecasts}


def through_time(splits: Mapping[pd.Period, Split]) -> pd.DataFrame:
    """A row for each origin that adds up to its figure. The columns' order does not depend on the data."""
    return _in_order(pd.DataFrame([split.by_group() for split in splits.values()], list(splits)))


def driver_columns(backtest: Backtest) -> pd.DataFrame:
    """By origin, `driver_<group>` for each group, volatility and the remainder. They add up to `gar`."""
    rows = [
        split.by_group(_told_apart(backtest.sample.view(origin).panel.driver_groups))  # that vintage's series
        for origin, split in past_splits(backtest).items()
    ]
    table = _in_order(pd.DataFrame(rows, backtest.origins), (*DRIVER_GROUPS, VOLATILITY, REMAINDER))
    headings = ["driver_" + re.sub(r"\W+", "_", name.lower()).strip("_") for name in table]
    return table.T.groupby(headings, sort=False).sum().T


def _in_order(table: pd.DataFrame, always: Sequence[str] = ()) -> pd.DataFrame:
    last = (OTHER, VOLATILITY, REMAINDER)
    present = {*table.columns, *always}
    order = [*DRIVER_GROUPS, *sorted(present - {*DRIVER_GROUPS, *last}), *last]
    return table.reindex(columns=[name for name in order if name in present]).fillna(0)


def effect_intervals(posteriors: Sequence[FittedModel], sample: Sample) -> pd.DataFrame:
    """Posterior mean and 90% interval by level and series, in the outcome's units per standard deviation."""
    settings = sample.settings
    weights = sample.quarter_weights if sample.uses_paths else [sample.quarter_weights.sum()]
    by_fit = [
        (weight, posterior.design, posterior.slope_draws())
        for weight, posterior in zip(weights, posteriors, strict=True)
    ]
    tables = {}
    for place, level in enumerate(settings.quantiles):
        parts = [by_series(weight * draws[place], design) for weight, design, draws in by_fit]
        slopes = added(part.iloc[:, : min(other.shape[1] for other in parts)] for part in parts)
        low, high = np.quantile(slopes, CREDIBLE, axis=1)
        tables[level] = pd.DataFrame(
            {"mean": slopes.to_numpy().mean(axis=1), "low": low, "high": high}, slopes.index
        )
    return pd.concat(tables, names=["level", "code"])


def slopes_at_level(forecast: Forecast, sample: Sample) -> pd.Series:
    return added(term.by_series(1) for term in terms_of(forecast, sample))


def filled_in(forecast: Forecast, sample: Sample) -> pd.Series:
    """How far each series that is missing at the origin typically moves the figure, largest first."""
    stakes = added(term.by_series(term.design.doubt_at_origin()) for term in terms_of(forecast, sample)).abs()
    return stakes[stakes > 0].sort_values(ascending=False)


def at_risk(forecast: Forecast, sample: Sample) -> float:
    return float(forecast.distribution.quantile(sample.settings.level))


def terms_of(forecast: Forecast, sample: Sample) -> list[Term]:
    """The terms behind a forecast. Paths have one for each quarter."""
    if forecast.paths is None:
        return [_term(forecast, sample, 1)]
    weighted = zip(forecast.paths.quarters, sample.quarter_weights, strict=True)
    return [_term(quarter, sample.single(step), weight) for step, (quarter, weight) in enumerate(weighted, 1)]


def by_series(values: np.ndarray, design: Design) -> pd.Series:
    """Rows by predictor become rows by series: its quarter and its news are added up."""
    names, places = _grouping(design)
    sums = np.zeros((len(names), *values.shape[1:]))
    quarterly = slice(len(places) - int(design.sample.is_news[design.used].sum()))
    sums[places[quarterly]] = values[quarterly]
    sums[places[quarterly.stop :]] += values[quarterly.stop :]
    return (pd.Series if values.ndim == 1 else pd.DataFrame)(sums, names)


def added(parts: Iterable[pd.Series]) -> pd.Series:
    """The parts' sum by series, which need not be the same in every part."""
    return reduce(lambda total, part: total.add(part, fill_value=0), parts)


@lru_cache(maxsize=8)
def _grouping(design: Design) -> tuple[pd.Index, np.ndarray]:
    places, names = pd.factorize(np.array(design.columns, dtype=object))
    return pd.Index(names, dtype=object), places


def _term(forecast: Forecast, sample: Sample, weight: float) -> Term:
    account = _account(forecast)
    design = build_design(sample, forecast.carried_from or forecast.origin)
    if forecast.carried_from:  # its slopes are on the anchor's scale
        design = design.carried_to(sample.view(forecast.origin), forecast.origin)
    return Term(design, weight * account.slopes, account.share)


def _account(forecast: Forecast) -> Drivers:
    assert forecast.drivers is not None, "a benchmark has no drivers"
    return forecast.drivers
