"""Why Growth-at-Risk is where it is, and why it moved.

The regression at the Growth-at-Risk level is linear, so it splits exactly into a starting point and one
term, coefficient × standardised value, per series. The number on screen comes from the whole
distribution instead; the gap between the two is a named remainder.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.design import Design, build_design
from hsbqr_core.forecasting.models import COMBINED
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.sampling.posterior import Draws

LEVEL = "Growth-at-Risk"
STARTING_POINT = "Starting point"
RE_ESTIMATION = "Re-estimating the model"
CREDIBLE = (0.05, 0.95)


@dataclass(frozen=True, eq=False)
class Split:
    """`series` and `others` add up to `total`."""

    sample: Sample
    total: float
    series: pd.Series  # by column
    others: dict[str, float]

    @property
    def groups(self) -> pd.Series:
        """By predictor group; by series' name where the data have no groups to speak of."""
        panel = self.sample.panel
        labels = panel.groups if len(set(panel.groups.values())) > 1 else panel.names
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


def largest(parts: pd.Series, count: int, rest: str) -> pd.Series:
    """The `count` largest parts in size, then the sum of the others under the name `rest`."""
    ordered = parts.sort_values(key=abs, ascending=False)
    if len(ordered) <= count + 1:
        return ordered
    return pd.concat([ordered.iloc[:count], pd.Series({rest: ordered.iloc[count:].sum()})])


def remainder_name(sample: Sample) -> str:
    if sample.settings.prior == COMBINED:
        return "Benchmarks and corrections"
    return "Estimation uncertainty" if sample.settings.recipe == "pooled" else "Kernel smoothing"


def split_level(forecast: Forecast, sample: Sample) -> Split:
    design = build_design(sample, forecast.origin)
    gar, fitted, coefficients, share = _at_level(forecast, sample)
    terms = coefficients * design.x_at(forecast.origin)
    start = fitted - terms.sum()
    others = {STARTING_POINT: start, remainder_name(sample): gar - start - share * terms.sum()}
    return Split(sample, gar, by_series(share * terms, design), others)


def split_change(forecast: Forecast, previous: Forecast, sample: Sample) -> Split:
    """Each series' term is its own movement, weighed by today's coefficient."""
    design = build_design(sample, forecast.origin)
    gar, fitted, coefficients, share = _at_level(forecast, sample)
    old_gar, old_fitted, _, _ = _at_level(previous, sample)
    terms = share * coefficients * (design.x_at(forecast.origin) - design.x_at(previous.origin))
    moved = share * (fitted - old_fitted)
    others = {RE_ESTIMATION: moved - terms.sum(), remainder_name(sample): gar - old_gar - moved}
    return Split(sample, gar - old_gar, by_series(terms, design), others)


def named_splits(latest: Forecast, previous: Forecast | None, sample: Sample) -> dict[str, Split]:
    """Growth-at-Risk and, if there is a previous forecast, its change, by the name of the total."""
    change = {f"Change since {previous.origin}": split_change(latest, previous, sample)} if previous else {}
    return {LEVEL: split_level(latest, sample)} | change


def split_through_time(backtest: Backtest) -> pd.DataFrame:
    """One row per origin, adding up to its Growth-at-Risk: the groups, the starting point, the remainder."""
    splits = [split_level(forecast, backtest.sample) for forecast in backtest.forecasts]
    return pd.DataFrame([split.groups.to_dict() | split.others for split in splits], backtest.origins).fillna(
        0
    )


def coefficient_intervals(design: Design, draws: Draws) -> pd.DataFrame:
    """Posterior mean and 90% interval by level and series, in target units per standard deviation."""
    tables = {}
    for level, chains in zip(
        design.sample.settings.quantiles, draws.by_level(draws.coefficients), strict=True
    ):
        slopes = by_series(design.y_spread * np.concatenate(chains)[:, 1:].T, design)
        low, high = np.quantile(slopes, CREDIBLE, axis=1)
        tables[level] = pd.DataFrame({"mean": slopes.mean(axis=1), "low": low, "high": high})
    return pd.concat(tables, names=["level", "code"])


def slopes_at_level(forecast: Forecast, sample: Sample) -> pd.Series:
    return by_series(_at_level(forecast, sample)[2], build_design(sample, forecast.origin))


def filled_in(forecast: Forecast, sample: Sample) -> pd.Series:
    """How far each series that is missing at the origin typically moves the figure, largest first."""
    stakes = by_series(
        np.abs(_at_level(forecast, sample)[2])
        * (design := build_design(sample, forecast.origin)).doubt_at_origin(),
        design,
    )
    return stakes[stakes > 0].sort_values(ascending=False)


def by_series(values: np.ndarray, design: Design) -> pd.Series:
    """Rows by predictor become rows by series: its quarter and its news are added up."""
    table = pd.Series if values.ndim == 1 else pd.DataFrame
    named = table(values, design.columns, dtype=float)
    return named.groupby(level=0, sort=False).sum() if design.sample.is_news.any() else named


def _at_level(forecast: Forecast, sample: Sample) -> tuple[float, float, np.ndarray, float]:
    """Growth-at-Risk, then the regression's forecast, slopes and weight, interpolated to that level."""
    fit, levels, level = forecast.fit, sample.settings.quantiles, sample.settings.level
    assert fit is not None, "only a Bayesian regression has drivers"
    weights = np.array([np.interp(level, levels, unit) for unit in np.eye(len(levels))])
    return (
        float(forecast.distribution.quantile(level)),
        weights @ fit.means,
        weights @ fit.coefficients,
        fit.share,
    )
