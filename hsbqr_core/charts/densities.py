"""Forecast densities: several on one axis, or a run of quarters as a ridge plot."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from hsbqr_core.charts.theme import (
    GREY,
    MODEL_COLOURS,
    RISK,
    ZERO_LINE,
    Chart,
    axis_title,
    ink,
    model_line,
    new_figure,
    plain,
    translucent,
)
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import amount, extreme, short_risk_name

_POINTS = 240


@dataclass(frozen=True, eq=False)
class Curve:
    distribution: Distribution
    style: dict[str, Any]

    @classmethod
    def of_model(cls, model: str, distribution: Distribution, name: str | None = None) -> Self:
        return cls(distribution, model_line(model) | ({"name": name} if name else {}))


def density_grid(distributions: Iterable[Distribution], outcomes: Iterable[float] = ()) -> np.ndarray:
    """Wide enough for the densities, and for the outcomes unless they would squash the densities."""
    ends = np.array([distribution.quantile([0.005, 0.995]) for distribution in distributions])
    low, high = ends.min(), ends.max()
    near = [value for value in outcomes if low - (high - low) / 2 < value < high + (high - low) / 2]
    margin = 0.04 * (high - low)
    return np.linspace(min([low, *near]) - margin, max([high, *near]) + margin, _POINTS)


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
    figure = new_figure(axis_title(sample), "How likely", height)
    numbers = pd.DataFrame({"value": grid})
    for curve in curves:
        numbers[curve.style["name"]] = density = _heights(curve.distribution, grid)
        fill = {"fill": "tozeroy", "fillcolor": translucent(curve.style["line"]["color"], 0.14)}
        figure.add_scatter(x=grid, y=density, **curve.style, **(fill if curve is curves[0] else {}))
    top = 1.08 * numbers.iloc[:, 1:].to_numpy().max()
    caption = ""
    if mark_gar:
        level, first = sample.settings.level, curves[0].distribution
        gar = float(first.quantile(level))
        is_upper = sample.settings.is_upper
        tail = np.sort(np.append(grid[grid > gar if is_upper else grid < gar], gar))
        height_at = np.interp(tail, grid, numbers.iloc[:, 1])
        figure.add_scatter(
            x=tail,
            y=height_at,
            mode="none",
            fill="tozeroy",
            fillcolor=translucent(RISK, 0.6),
            showlegend=False,
            hoverinfo="skip",
        )
        # Beside a short tail the label would run into the axis.
        reach = min(42, round(240 * np.ptp(tail) / np.ptp(grid)) - 30)
        figure.add_annotation(
            x=gar,
            y=height_at[0 if is_upper else -1],
            text=f"<b>{short_risk_name(sample)} {plain(amount(gar, sample))}</b>",
            font={"color": RISK},
            arrowcolor=RISK,
            arrowwidth=1,
            ax=reach if is_upper else -reach,
            ay=-52,
        )
        caption = f"The red area is {extreme(sample)} of outcomes."
        if (threshold := sample.settings.threshold) is not None and grid[0] < threshold < grid[-1]:
            figure.add_vline(threshold, line={"color": GREY, "width": 1, "dash": "dash"})
            mark = f"Threshold {threshold:z,.10g}{sample.target.suffix}"
            figure.add_annotation(
                x=threshold, y=top, text=mark, showarrow=False, xanchor="left", yanchor="top"
            )
    if np.isfinite(outcome):
        shown = np.clip(outcome, grid[1], grid[-2])
        name = f"Outcome: {plain(amount(outcome, sample))}" + ("" if shown == outcome else " (off the scale)")
        figure.add_scatter(
            x=[shown, shown],
            y=[0, top],
            hoverinfo="skip",
            **ink(name, 2.5),
            line_dash="solid" if shown == outcome else "dot",
        )
        numbers["outcome"] = outcome
    figure.update_xaxes(range=[grid[0], grid[-1]], hoverformat=".3~r", **ZERO_LINE)
    figure.update_yaxes(range=[0, top], tickformat=".2~g", nticks=5)
    return Chart(title, figure.update_layout(showlegend=True), numbers, caption)


def ridge_chart(
    sample: Sample, rows: Mapping[pd.Period, Mapping[str, Distribution]], outcomes: Mapping[pd.Period, float]
) -> Chart:
    """One row per outcome quarter, the earliest on top, each holding its models' densities."""
    grid = density_grid([each for row in rows.values() for each in row.values()], outcomes.values())
    heights = {
        (quarter, model): _heights(each, grid) for quarter, row in rows.items() for model, each in row.items()
    }
    # Each model has its own scale, or the survey's narrow peaks would flatten the rest.
    peaks = pd.Series({key: values.max() for key, values in heights.items()}).groupby(level=1).max()
    figure = new_figure(axis_title(sample), height=130 + 50 * len(rows))
    base = {quarter: -position for position, quarter in enumerate(rows)}
    named = set()
    for (quarter, model), density in heights.items():
        style = model_line(model, 1.6) | {"legendgroup": model, "hoverinfo": "skip"}
        y = base[quarter] + 1.15 * density / peaks[model]
        area = {"fill": "toself", "fillcolor": translucent(MODEL_COLOURS[model], 0.16), "showlegend": False}
        figure.add_scatter(
            x=[grid[0], *grid, grid[-1]],
            y=[base[quarter], *y, base[quarter]],
            **style | area | {"mode": "none"},
        )
        figure.add_scatter(x=grid, y=y, showlegend=model not in named, **style)
        named.add(model)
    known = {quarter: value for quarter, value in outcomes.items() if np.isfinite(value)}
    values = np.array(list(known.values()))
    shown = np.clip(values, grid[3], grid[-4])
    figure.add_scatter(
        x=shown,
        y=[base[quarter] for quarter in known],
        marker_symbol=np.where(
            shown > values, "triangle-left", np.where(shown < values, "triangle-right", "diamond")
        ),
        marker_size=11,
        cliponaxis=False,
        **ink("Outcome") | {"mode": "markers", "hoverinfo": "skip"},
    )
    horizon = sample.settings.horizon
    results = {quarter: f": {plain(amount(value, sample))}" for quarter, value in known.items()}
    ticks = [f"<b>{quarter}{results.get(quarter, '')}</b><br>origin {quarter - horizon}" for quarter in rows]
    figure.update_yaxes(
        tickvals=list(base.values()),
        ticktext=ticks,
        range=[0.4 - len(rows), 1.25],
        gridcolor=translucent(GREY, 0.3),
    )
    figure.update_xaxes(range=[grid[0], grid[-1]], **ZERO_LINE)
    numbers = pd.concat(
        pd.DataFrame(
            {
                "origin": str(quarter - horizon),
                "target_date": str(quarter),
                "actual": outcomes[quarter],
                "model": MODEL_NAMES[model],
                "value": grid,
                "density": density,
            }
        )
        for (quarter, model), density in heights.items()
    )
    caption = "Each row is a quarter with its outcome. Heights compare within a model only."
    return Chart("The quarters around it", figure, numbers, caption)


def _heights(distribution: Distribution, grid: np.ndarray) -> np.ndarray:
    """The mean density between a point's neighbours, which hides the distribution's joints."""
    step = grid[1] - grid[0]
    return (distribution.cdf(grid + step) - distribution.cdf(grid - step)) / (2 * step)
