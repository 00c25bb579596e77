"""The dashboard's figures restated as what Office can draw: series over one list of categories."""

import html
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hsbqr_core.briefing.text import printable
from hsbqr_core.charts.theme import GREY, RISK, Chart
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import decimals, number

INK, MUTED, RULE = "#1B2430", "#56606D", "#D5D9DF"
_POINTS_PER_TICK = 40


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    kind: Literal["area", "shade", "line", "dots", "bar"]
    values: np.ndarray  # NaN where there is none
    colour: str
    opacity: float = 1
    in_legend: bool = True
    labels: Mapping[int, str] = field(default_factory=dict)  # by position
    sides: Mapping[int, str] = field(default_factory=dict)  # of the dots whose label is not "below"
    point_colours: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Plot:
    title: str
    categories: list[str]
    series: list[Series]  # areas, then shades, then the rest: the order in which Office draws them
    limits: tuple[float, float]
    step: float
    value_title: str
    category_title: str = ""
    label_every: int = 1  # 0 where a series of its own carries the labels
    is_stacked: bool = False
    has_legend: bool = True
    positions: np.ndarray | None = None  # where the categories are numbers, and only the round ones are named

    @property
    def number_format(self) -> str:
        return number_format(_digits(self.step))

    @property
    def axis_foot(self) -> str:
        """The category axis's title. A blank one keeps room for labels that are not the axis's own."""
        return self.category_title or ("" if self.label_every else "\u00a0")

    def table(self) -> pd.DataFrame:
        columns = [pd.Series(each.values, name=each.name) for each in self.series]
        if self.positions is not None:
            columns.append(pd.Series(self.positions, name="Value"))
        return pd.concat([pd.Series(self.categories, name=self.axis_foot), *columns], axis=1)


def number_format(digits: int) -> str:
    return f"#,##0.{'0' * digits}".rstrip(".")


def plot_of(chart: Chart, sample: Sample) -> Plot:
    return bar_plot(chart) if chart.figure.data[0].type == "bar" else fan_plot(chart, sample)


def fan_plot(chart: Chart, sample: Sample, ticks: int = 8) -> Plot:
    """The bands are widths stacked on an invisible lowest quantile, which may be negative."""
    figure, axis = chart.figure, chart.figure.layout.xaxis
    quarters = list(axis.categoryarray)
    limits, step = _round_axis(figure.layout.yaxis.range or _span(figure), ticks)

    def values(trace: go.Scatter) -> np.ndarray:
        return pd.Series(trace.y, trace.x, dtype=float).reindex(quarters).to_numpy()

    bands = [(low, high) for low, high in pairwise(figure.data) if high.fill == "tonexty"]
    edges = [values(low) for low, _ in bands] + [values(high) for _, high in reversed(bands)]
    colour = bands[0][1].line.color
    outcomes = next(figure.select_traces({"meta": "ink"}), None)
    # Before the fan opens its floor follows the outcomes, or a hairline would rise to it from zero.
    floor = np.where(np.isnan(edges[0]), values(outcomes), edges[0]) if outcomes else edges[0]
    series = [Series("Lower edge", "area", floor, colour, opacity=0, in_legend=False)]
    for index, (below, above) in enumerate(pairwise(edges)):
        depth = min(index, len(edges) - 2 - index)
        name = bands[depth][1].name + ("" if index == depth else ", upper part")
        series.append(Series(name, "area", above - below, colour, 0.18 + 0.18 * depth, index == depth))
    series += _recessions(figure, len(quarters), limits)
    for trace in figure.data:
        if trace.showlegend is False or trace.fill or not len(trace.x):
            continue
        if trace.mode == "lines":
            series.append(Series(trace.name, "line", values(trace), trace.line.color))
        else:
            texts = zip(trace.x, trace.text or (), strict=False)
            labels = {quarters.index(quarter): _words(text) for quarter, text in texts if text}
            places = zip(trace.x, trace.textposition or (), strict=False)
            sides = {quarters.index(quarter): "above" for quarter, place in places if "top" in place}
            series.append(
                Series(trace.name, "dots", values(trace), trace.marker.color, labels=labels, sides=sides)
            )
    if outcomes:
        series += _off_scale(values(outcomes), limits, sample)
    series.append(_date_labels(quarters, axis.tickvals, limits[0]))
    return Plot(
        printable(chart.title),
        quarters,
        series,
        limits,
        step,
        _words(figure.layout.yaxis.title.text or ""),
        label_every=0,
        is_stacked=True,
        has_legend=figure.layout.showlegend is not False,
    )


def density_plot(chart: Chart) -> Plot:
    """Only a category axis can carry areas, so the curves are read off at round values."""
    figure = chart.figure
    (low, high), tick = _round_axis(figure.layout.xaxis.range, ticks=8)
    grid = np.linspace(low, high, round((high - low) / tick) * _POINTS_PER_TICK + 1)

    def heights(trace: go.Scatter) -> np.ndarray:
        return np.interp(grid, trace.x, trace.y, left=np.nan, right=np.nan)

    *curves, tail = figure.data
    series = [
        Series("Shading", "area", heights(curves[0]), curves[0].line.color, 0.14, in_legend=False),
        Series(_words(figure.layout.annotations[0].text), "area", heights(tail), RISK, 0.6),
        *(Series(curve.name, "line", heights(curve), curve.line.color) for curve in curves),
    ]
    ticks = ["" if at % _POINTS_PER_TICK else number(value, _digits(tick)) for at, value in enumerate(grid)]
    return Plot(
        printable(chart.title),
        ticks,
        series,
        *_round_axis(figure.layout.yaxis.range, ticks=6),
        "Density",
        _words(figure.layout.xaxis.title.text),
        _POINTS_PER_TICK,
        positions=grid,
    )


def bar_plot(chart: Chart) -> Plot:
    (bars,), layout = chart.figure.data, chart.figure.layout
    labels = dict(enumerate(map(_words, bars.text)))
    values, colours = np.array(bars.x), tuple(bars.marker.color)
    return Plot(
        printable(chart.title),
        [_words(tick) for tick in layout.yaxis.ticktext],
        [Series("Contribution", "bar", values, GREY, in_legend=False, labels=labels, point_colours=colours)],
        *_round_axis(layout.xaxis.range, ticks=5),
        _words(layout.xaxis.title.text),
        has_legend=False,
    )


def _recessions(figure: go.Figure, count: int, limits: tuple[float, float]) -> list[Series]:
    """Columns start at zero, so it takes one going up and one going down."""
    positions, shaded = np.arange(count), np.full(count, np.nan)
    for shape in figure.layout.shapes:
        shaded[(positions > shape.x0) & (positions < shape.x1)] = 1
    if np.isnan(shaded).all():
        return []
    return [
        Series("Recession", "shade", shaded * limits[1], GREY, 0.22),
        Series("Recession, below zero", "shade", shaded * limits[0], GREY, 0.22, in_legend=False),
    ]


def _date_labels(quarters: list[str], ticks: Sequence[str], floor: float) -> Series:
    """Unseen dots along the floor. An axis would label odd dates, and LibreOffice packs them edge to edge."""
    labels = {quarters.index(tick): tick for tick in ticks}
    return Series(
        "Date labels", "dots", np.where(np.isin(quarters, ticks), floor, np.nan), INK, 0, False, labels
    )


def _off_scale(outcomes: np.ndarray, limits: tuple[float, float], sample: Sample) -> list[Series]:
    low, high = limits
    inset = 0.04 * (high - low)
    marks = np.select([outcomes < low, outcomes > high], [low + inset, high - inset], np.nan)
    labels = {int(at): "▼" if outcomes[at] < low else "▲" for at in np.flatnonzero(np.isfinite(marks))}
    for furthest in labels.keys() & {int(np.nanargmin(outcomes)), int(np.nanargmax(outcomes))}:
        labels[furthest] = f"{number(outcomes[furthest], decimals(sample))} {labels[furthest]}"
    return (
        [Series("Off the scale", "dots", marks, INK, 0, False, labels, dict.fromkeys(labels, "left"))]
        if labels
        else []
    )


def _span(figure: go.Figure) -> tuple[float, float]:
    """For a figure that leaves its range to Plotly."""
    values = np.concatenate([[0], *(np.array(trace.y, dtype=float) for trace in figure.data)])
    return np.nanmin(values), np.nanmax(values)


def _round_axis(span: tuple[float, float], ticks: int) -> tuple[tuple[float, float], float]:
    """Office counts ticks from the axis's end, so the ends must be round too."""
    low, high = span
    rough = (high - low) / ticks
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= 0.8 * rough)
    return (math.floor(low / step) * step, math.ceil(high / step) * step), step


def _digits(step: float) -> int:
    return max(0, -math.floor(math.log10(step)))


def _words(label: str) -> str:
    """A Plotly label as plain text. Its tags are the chart's own, since a user's are escaped."""
    return printable(html.unescape(re.sub("</?b>", "", label.replace("<br>", " "))))
