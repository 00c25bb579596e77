"""Forecast densities, one or several on one axis."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from hsbqr_core.charts.blocks import UNLISTED, area, line, padded, target_title
from hsbqr_core.charts.theme import model_style
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models.registry import HISTORICAL, MODEL_NAMES
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import GREY, INK, RISK, Axis, Chart, Series
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.wording.headline import amount, extreme, outcome_dates, short_risk_name

_POINTS = 240


@dataclass(frozen=True, eq=False)
class Curve:
    distribution: Distribution
    name: str
    colour: str = INK
    dash: str = "solid"
    size: float = 2.4

    @classmethod
    def of_model(cls, model: str, distribution: Distribution, name: str | None = None) -> Self:
        return cls(distribution, name or MODEL_NAMES[model], *model_style(model))


def density_grid(distributions: Iterable[Distribution], outcomes: Iterable[float] = ()) -> np.ndarray:
    """Wide enough for the densities, and for the outcomes unless they would squash the densities."""
    ends = np.array([distribution.quantile([0.005, 0.995]) for distribution in distributions])
    low, high = padded(ends, 0.5)
    near = [value for value in outcomes if low < value < high]
    return np.linspace(*padded([*ends.ravel(), *near], 0.04), _POINTS)


def density_chart(
    title: str,
    sample: Sample,
    curves: Sequence[Curve],
    outcome: float = np.nan,
    mark_gar: bool = False,
    grid: np.ndarray | None = None,
    height: int = 340,
) -> Chart:
    """The first curve is filled, and with `mark_gar` its tail is marked."""
    grid = density_grid([curve.distribution for curve in curves], [outcome]) if grid is None else grid
    heights = [density_heights(curve.distribution, grid).rename(curve.name) for curve in curves]
    numbers = pd.concat(heights, axis=1).reset_index(names="value", allow_duplicates=True)
    top = 1.08 * np.max(heights)
    caption = ""
    series = [area(curves[0].name, heights[0], curves[0].colour, opacity=0.14)]
    for curve, values in zip(curves, heights, strict=True):
        series.append(line(curve.name, values, curve.colour, size=curve.size, dash=curve.dash))
    if mark_gar:
        series += _tail(curves[0].distribution, heights[0], top, sample)
        caption = f"The red area is {extreme(sample)} of outcomes."
    if np.isfinite(outcome):
        shown = np.clip(outcome, grid[1], grid[-2])
        remark, dash = ("", "solid") if shown == outcome else (" (off the scale)", "dot")
        name = f"Outcome: {amount(outcome, sample)}{remark}"
        series.append(line(name, pd.Series([0, top], [shown, shown]), size=2.5, dash=dash, hover=False))
        numbers["outcome"] = outcome
    x = Axis(target_title(sample), (grid[0], grid[-1]))
    y = Axis("How likely", (0, top))
    return Chart(title, series, x, y, numbers, caption, height=height)


def _tail(distribution: Distribution, heights: pd.Series, top: float, sample: Sample) -> list[Series]:
    """The red area, a pointer with the at-risk figure, and the user's threshold."""
    settings = sample.settings
    grid = heights.index.to_numpy()
    gar = float(distribution.quantile(settings.level))
    way = 1 if settings.is_upper else -1
    places = np.sort(np.append(grid[way * grid > way * gar], gar))
    tail = pd.Series(np.interp(places, grid, heights), places)
    # Beside a short tail the label would run into the axis.
    aside = np.clip(gar + 0.11 * way * np.ptp(grid), *padded(grid, -0.13))
    pointer = pd.Series([tail[gar], min(tail[gar] + 0.28 * top, 0.85 * top)], [gar, aside])
    text = f"{short_risk_name(sample)} {amount(gar, sample)}"
    series = [
        area(text, tail, RISK, opacity=0.6),
        line(text, pointer, RISK, size=1, labels={1: (text, "above")}, **UNLISTED),
    ]
    if (threshold := settings.threshold) is not None and grid[0] < threshold < grid[-1]:
        text = f"Threshold {threshold:z,.10g}{sample.target.suffix}"
        # Away from the peak, where there is room.
        place = (threshold - grid[0]) / np.ptp(grid)
        is_left = place > 0.7 or (place > 0.3 and threshold < heights.idxmax())
        label = {1: (text, "left" if is_left else "right")}
        upright = pd.Series([0, 0.95 * top], [threshold, threshold])
        series.append(line(text, upright, GREY, size=1, dash="dash", labels=label, **UNLISTED))
    return series


def models_density(
    title: str, sample: Sample, by_model: Mapping[str, Distribution], outcome: float = np.nan, **options: Any
) -> Chart:
    """A curve for each model. `options` are for `density_chart`."""
    return density_chart(
        title, sample, [Curve.of_model(model, curve) for model, curve in by_model.items()], outcome, **options
    )


def latest_density(sample: Sample, latest: Forecast, height: int = 290) -> Chart:
    """The latest density over the historical one."""
    sample = sample.view(latest.origin)
    first = sample.quarters[sample.training_rows(latest.origin)[0]]
    history = HISTORICAL.forecast(sample, BenchmarkData(), latest.origin).distribution
    curves = [
        Curve.of_model(sample.settings.prior, latest.distribution, "Forecast"),
        Curve.of_model(HISTORICAL.key, history, f"History since {first.year}"),
    ]
    title = f"{outcome_dates(sample, latest.origin)} against history"
    return density_chart(title, sample, curves, mark_gar=True, height=height)


def density_heights(distribution: Distribution, grid: np.ndarray) -> pd.Series:
    """The mean density between a point's neighbours, which hides the distribution's joints."""
    step = grid[1] - grid[0]
    return pd.Series((distribution.cdf(grid + step) - distribution.cdf(grid - step)) / (2 * step), grid)
