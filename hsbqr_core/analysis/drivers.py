"""Why Growth-at-Risk is where it is, and why it moved.

A model's `Drivers` split its figure into a starting point and one term, slope × standardised value, per
series. Any gap between that figure and the number on screen is a remainder, which the model names.
"""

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

LEVEL = "Growth-at-Risk"
STARTING_POINT = "Starting point"
TREND, WIDTH, LATEST_VALUE = "Trend", "Width at recent volatility", "Latest value"
RE_ESTIMATION = "Re-estimating the model"
LEVEL_MOVED = "The latest value itself"
CREDIBLE = (0.05, 0.95)
_LONG_NAME = 40


@dataclass(frozen=True, eq=False)
class Split:
    """`series` and `others` add up to `total`."""

    sample: Sample
    total: float
    series: pd.Series  # by column
    others: dict[str, float]

    @property
    def groups(self) -> pd.Series:
        """By predictor group; by series' subject where the data have no groups to speak of."""
        panel = self.sample.panel
        labels = panel.groups if len(set(panel.groups.values())) > 1 else _subjects(panel.names)
        sums: dict[str, float] = defaultdict(float)
        for column, value in zip(self.series.index.tolist(), self.series.tolist(), strict=True):
            sums[labels[column]] += value
        return pd.Series(sums, dtype=float)

    def by_group(self) -> pd.Series:
        """The largest groups, the rest of them, and the other parts: short, and still whole."""
        return pd.concat([largest(self.groups, 6, "All other predictors"), pd.Series(self.others)])

    def table(self) -> pd.DataFrame:
        panel = self.sample.panel
        rows = [(panel.groups[code], panel.names[code], code, value) for code, value in self.series.items()]
        rows += [(name, name, "", value) for name, value in self.others.items()]
        return pd.DataFrame(rows, columns=["group", "part", "code", "contribution"])


def _subjects(names: Mapping[str, str]) -> Mapping[str, str]:
    """A long description names its subject before a colon, and a subject's measures count as one."""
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
    terms, gar, account = terms_of(forecast, sample), at_risk(forecast, sample), _account(forecast)
    parts = [term.by_series(term.design.x_at(forecast.origin)) for term in terms]
    start = account.value - sum(part.sum() for part in parts)
    series = added(term.share * part for term, part in zip(terms, parts, strict=True))
    others = {STARTING_POINT: start}
    if model_of(sample.settings).has_trend:
        others = (
            {LATEST_VALUE: sample.level_at(forecast.origin)} if sample.settings.outcome == "level" else {}
        )
        others |= {TREND: account.centre, WIDTH: start - account.centre - sum(others.values())}
    return _closed(sample, gar, series, others)


def _closed(sample: Sample, total: float, series: pd.Series, others: dict[str, float]) -> Split:
    """With the model's remainder, if it has one."""
    if remainder := model_of(sample.settings).remainder(sample.settings):
        others = others | {remainder[0]: total - series.sum() - sum(others.values())}
    return Split(sample, total, series, others)


def split_change(forecast: Forecast, previous: Forecast, sample: Sample) -> Split:
    """Each series' term is its own movement, weighed by today's coefficient."""
    terms = terms_of(forecast, sample)
    series = added(
        term.share * term.by_series(term.design.x_at(forecast.origin) - term.design.x_at(previous.origin))
        for term in terms
    )
    others = {}
    if sample.settings.outcome == "level":
        others[LEVEL_MOVED] = sample.level_at(forecast.origin) - sample.level_at(previous.origin)
    moved = terms[0].share * (_account(forecast).value - _account(previous).value - sum(others.values()))
    total = at_risk(forecast, sample) - at_risk(previous, sample)
    return _closed(sample, total, series, others | {RE_ESTIMATION: moved - series.sum()})


def named_splits(latest: Forecast, previous: Forecast | None, sample: Sample) -> dict[str, Split]:
    """Growth-at-Risk and, if there is a previous forecast, its change, by the name of the total."""
    change = {f"Change since {previous.origin}": split_change(latest, previous, sample)} if previous else {}
    return {LEVEL: split_level(latest, sample)} | change


def split_through_time(backtest: Backtest) -> pd.DataFrame:
    """One row per origin, adding up to its Growth-at-Risk: the groups, then all other parts as one."""
    splits = [split_level(forecast, backtest.sample) for forecast in backtest.forecasts]
    groups = pd.DataFrame([split.groups.to_dict() for split in splits], backtest.origins).fillna(0)
    name = "Trend and width" if TREND in splits[0].others else "Starting point and remainder"
    groups.insert(
        groups.shape[1], name, [sum(split.others.values()) for split in splits], allow_duplicates=True
    )
    return groups


def effect_intervals(posteriors: Sequence[FittedModel], sample: Sample) -> pd.DataFrame:
    """Posterior mean and 90% interval by level and series, in the outcome's units per standard deviation."""
    settings = sample.settings
    weight = (settings.horizon if settings.outcome == "level" else 1) / len(posteriors)
    by_level = [(each.design, each.slope_draws()) for each in posteriors]
    tables = {}
    for place, level in enumerate(settings.quantiles):
        parts = [by_series(weight * draws[place], design) for design, draws in by_level]
        slopes = added(part.iloc[:, : min(each.shape[1] for each in parts)] for part in parts)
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
    """Paths have one for each quarter."""
    if forecast.paths is None:
        return [_term(forecast, sample, 1)]
    weight = 1 if sample.settings.outcome == "level" else 1 / sample.settings.horizon
    return [_term(each, sample.single(step), weight) for step, each in enumerate(forecast.paths.quarters, 1)]


def by_series(values: np.ndarray, design: Design) -> pd.Series:
    """Rows by predictor become rows by series: its quarter and its news are added up."""
    names, places = _grouping(design)
    sums = np.zeros((len(names), *values.shape[1:]))
    own = slice(len(places) - int(design.sample.is_news[design.used].sum()))
    sums[places[own]] = values[own]
    sums[places[own.stop :]] += values[own.stop :]
    return (pd.Series if values.ndim == 1 else pd.DataFrame)(sums, names)


def added(parts: Iterable[pd.Series]) -> pd.Series:
    """By series, which need not be the same in every part."""
    return reduce(lambda total, part: total.add(part, fill_value=0), parts)


@lru_cache(maxsize=8)
def _grouping(design: Design) -> tuple[pd.Index, np.ndarray]:
    places, names = pd.factorize(np.array(design.columns, dtype=object))
    return pd.Index(names, dtype=object), places


def _term(forecast: Forecast, sample: Sample, weight: float) -> Term:
    account = _account(forecast)
    return Term(build_design(sample, forecast.origin), weight * account.slopes, account.share)


def _account(forecast: Forecast) -> Drivers:
    assert forecast.drivers is not None, "a benchmark has no drivers"
    return forecast.drivers
