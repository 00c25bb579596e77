"""A chart as PowerPoint and Excel both store it: columns of numbers over one list of categories."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from importlib.resources import files
from itertools import pairwise, zip_longest
from typing import Any, Self

import numpy as np
import pandas as pd
from jinja2 import Environment, StrictUndefined, Template
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from hsbqr_core.report.chart import GREY, INK, RISK, Chart, Series
from hsbqr_core.report.text import printable, text_width, wrapped

_POINTS_PER_TICK = 40
_ARROWS = {"triangle-down": "▼", "triangle-up": "▲"}  # Office's own triangle only points up
_GROUPS = {
    "band": "area",
    "bars": "bar",
    "line": "line",
    "dots": "line",
}  # in the order that Office draws them


@dataclass(frozen=True, eq=False)
class _Layer(Series):
    """One of the stacked parts that make up floating bars."""

    point_opacities: Sequence[float] = ()


@dataclass(frozen=True, eq=False)
class OfficeChart:
    chart: Chart
    width: float  # points
    height: float
    size: float  # of its type

    @classmethod
    def of(cls, chart: Chart, width: float, height: float, size: float) -> Self:
        """An area slopes away over one category, so they are cut finer where a band ends in mid-chart."""
        names = list(chart.x.categories)
        is_cut_off = any(
            series.x[end] != names[end] and series.y[end] > series.base[end]
            for series in chart.series
            if names and series.kind == "band" and series.base is not None and len(series.x)
            for end in (0, -1)
        )
        if is_cut_off and len(names) <= 40 and all(series.kind != "bars" for series in chart.series):
            fine = [f"{name} + {part}/8" if part else name for name in names for part in range(8)][:-7]
            shaded = [name for at, name in enumerate(fine) if names[(at + 4) // 8] in chart.recessions]
            x = replace(chart.x, categories=fine, ticks=chart.x.ticks or names)
            chart = replace(chart, x=x, recessions=shaded)
        has_long_legend = chart.has_legend and sum(series.in_legend for series in chart.series) > 7
        return cls(chart, width, height, size * (0.85 if has_long_legend else 1))

    def rows(self) -> list[list[object]]:
        """Its numbers for a worksheet, under a row of headings."""
        columns = [
            [self.chart.x.title, *self._names],
            *([column.name, *column.y] for column in self._columns),
        ]
        return [list(row) for row in zip(*columns, strict=True)]

    def xml(self, sheet: str, corner: tuple[int, int], colours: Mapping[str, str], font: str = "") -> bytes:
        """The chart's part, given the row and column where `rows` start.

        `colours` replaces the chart's own with others, or with names in the theme. A chart with a `font` is
        for a slide, which gives it a title and a background.
        """
        top, left = corner
        is_percent = self.chart.y.is_percent

        def cells(column: int, first: int = 1, last: int = len(self._names)) -> str:
            span = xl_range_abs(top + first, left + column, top + last, left + column)
            return f"{quote_sheetname(sheet)}!{span}"

        text = _template().render(
            {"chart": self.chart, "size": self.size, "cells": cells, "colours": colours, "font": font},
            columns=self._columns,
            groups=[_GROUPS[column.kind] for column in self._columns],
            categories=self._wrapped_names,
            has_own_ticks=bool(self._ticks),
            places=self._places(has_title=not font),
            is_stacked=self.chart.is_stacked or any(isinstance(column, _Layer) for column in self._columns),
            scale=self._scale,
            number_format=number_format(_digits(self._scale[2] * (100 if is_percent else 1)))
            + ("%" if is_percent else ""),
        )
        return text.encode()

    def _places(self, has_title: bool) -> dict[str, tuple[float, ...]]:
        """Of the plot and the legend, as shares of the chart. Office would not allow for our own ticks."""
        chart = self.chart
        size = self.size
        low, high, step = self._scale
        if chart.is_horizontal and has_title:  # a worksheet's names come from its cells, unwrapped
            return {}
        widths = self._key_widths
        top = (3 if has_title else 0.8) * size
        right = self._side_legend or 1.5 * size
        places = {}
        if self._side_legend:
            height = 1.5 * size * len(widths)
            places["legend"] = (self.width - right, (self.height - height) / 3, right, height)
        elif widths:
            rows = (
                1 if sum(widths) <= self.width else math.ceil(len(widths) / max(1, self.width // max(widths)))
            )
            width = min(self.width, 1.15 * sum(widths))
            places["legend"] = ((self.width - width) / 2, top - 0.8 * size, width, (0.4 + 1.4 * rows) * size)
            top += places["legend"][3]
        times = 100 if chart.y.is_percent else 1
        numbers = (f"{times * end:,.{_digits(step)}f}" for end in (low, high))
        left = 1.15 * max(text_width(label, size) for label in numbers) + (3.2 if chart.y.title else 1) * size
        bottom = (4 if chart.x.title else 2) * size
        if not self._ticks and len(self._names) > 2:
            bottom += 1.2 * size
        if chart.is_horizontal:
            lines = "\n".join(self._wrapped_names).splitlines()
            left = 1.18 * max(text_width(line, size) for line in lines) + 1.5 * size
            bottom = (4 if chart.y.title else 2) * size
        places["plot"] = (left, top, self.width - left - right, self.height - top - bottom)
        return {name: tuple(np.divide(box, [self.width, self.height] * 2)) for name, box in places.items()}

    @cached_property
    def _key_widths(self) -> list[float]:
        keys = [series.name for series in self._drawn if series.in_legend and self.chart.has_legend]
        return [1.15 * text_width(name, self.size) + self.size + 34 for name in keys]

    @cached_property
    def _side_legend(self) -> float:
        """The width of a legend that is too long for the top. Otherwise 0."""
        widths = self._key_widths
        is_long = len(widths) > 4 and sum(widths) > self.width
        fits = is_long and max(widths) < 0.36 * self.width and 1.5 * self.size * len(widths) < self.height
        return max(widths) if fits else 0

    @cached_property
    def _grid(self) -> tuple[np.ndarray, float]:
        """Only categories can carry areas, so an axis of numbers is cut into multiples of a step."""
        drawn = np.concatenate([np.asarray(series.x, float) for series in self.chart.series])
        low, high = self.chart.x.limits or (drawn.min(), drawn.max())
        step = _round_scale(low, high, self.width / (5 * self.size))[2] / _POINTS_PER_TICK
        return np.arange(round(low / step), round(high / step) + 1), step

    @cached_property
    def _names(self) -> list[str]:
        """Of the categories. A row's name takes the remarks that Office cannot put beside its bars."""
        axis = self.chart.x
        if not axis.categories:
            multiples, step = self._grid
            times = 100 if axis.is_percent else 1
            at_tick = _digits(times * step * _POINTS_PER_TICK)
            digits = np.where(multiples % _POINTS_PER_TICK == 0, at_tick, at_tick + 3)
            values = zip(times * step * multiples, digits, strict=True)
            suffix = "%" if axis.is_percent else ""
            return [f"{value:z,.{places}f}{suffix}" for value, places in values]
        names = list(axis.categories)
        for series in self._series if self.chart.is_horizontal else ():
            for at, (text, _) in (
                series.labels.items() if series.base is not None or series.kind != "bars" else ()
            ):
                names[at] += f": {text}"
        return [f"{name} ({aside})" if aside else name for name, aside in zip_longest(names, axis.asides)]

    @cached_property
    def _wrapped_names(self) -> list[str]:
        """LibreOffice would squeeze the whole chart to fit a long name."""
        width = 0.36 * self.width if self.chart.is_horizontal else math.inf
        return ["\n".join(map(str.strip, wrapped(printable(name), width, self.size))) for name in self._names]

    @cached_property
    def _ticks(self) -> list[int]:
        """The positions that are named, as many as fit. Empty where the axis can name every category."""
        axis = self.chart.x
        names = self._names
        if axis.categories and axis.ticks is None:
            return []
        named = (
            np.isin(names, list(axis.ticks or ()))
            if axis.categories
            else self._grid[0] % _POINTS_PER_TICK == 0
        )
        ticks = np.flatnonzero(named).tolist()
        room = (self.width - self._side_legend - 5 * self.size) / len(names)
        label = max((text_width(names[at], self.size) for at in ticks), default=0)
        if len(ticks) > 1:
            ticks = ticks[:: -math.ceil((label + self.size) / (room * (ticks[1] - ticks[0])))]
        # One at the very left would run into the other axis's lowest number.
        return [at for at in ticks if (at + 0.5) * room > label / 2 or len(ticks) < 3]

    @cached_property
    def _series(self) -> list[Series]:
        return [self._on_categories(series) for series in self.chart.series if series.kind in _GROUPS]

    def _on_categories(self, series: Series) -> Series:
        """With a value, or NaN, for every category."""
        names = list(self.chart.x.categories)
        x = np.asarray(series.x)
        grid = np.arange(len(names)) if names else np.multiply(*self._grid)
        if not names:
            at = np.abs(grid[:, None] - x).argmin(axis=0)
        elif list(series.x) == names:  # two bars may have one name
            at = grid
        else:
            at = np.array([names.index(name) if name in names else -1 for name in series.x], int)
        if series.kind == "line" and len(x) > 1 and len(set(at)) == 1:  # upright, so a thin bar
            low, high = (np.full(len(x), end(series.y)) for end in (min, max))
            series = replace(series, kind="bars", y=high, base=low)
        elif series.kind == "line" and len(x) == 1:
            series = replace(series, kind="dots", size=5)

        def spread(values: np.ndarray) -> np.ndarray:
            spread = np.full(len(grid) + 1, np.nan)  # the last takes what is not on the axis
            spread[at] = values
            if series.kind in ("line", "band") and len(x) and at.min() >= 0:
                between = slice(at.min(), at.max() + 1)
                order = np.argsort(at if names else x)
                spread[between] = np.interp(grid[between], (at if names else x)[order], values[order])
            return spread[:-1]

        colours = dict(zip(at, series.point_colours, strict=False))
        return replace(
            series,
            y=spread(series.y),
            base=None if series.base is None else spread(series.base),
            labels={int(at[i]): label for i, label in series.labels.items() if at[i] >= 0 and label[0]},
            point_colours=[colours.get(i, series.colour) for i in range(len(grid))] if colours else (),
        )

    @cached_property
    def _scale(self) -> tuple[float, float, float]:
        values = [part for series in self._series for part in (series.y, series.base) if part is not None]
        bars = np.nan_to_num(
            [series.y for series in self._series if series.kind == "bars" and series.base is None]
        )
        if len(bars):
            values += (
                [bars.clip(0).sum(0), bars.clip(None, 0).sum(0)] if self.chart.is_stacked else [np.zeros(1)]
            )
        known = pd.Series(np.concatenate(values)).dropna()
        low, high = (known.min(), known.max()) if len(known) else (0, 0)
        margin = 0.08 * (high - low)
        low, high = self.chart.y.limits or (low - margin if low else 0, high + margin if high else 0)
        room = self.width / (9 * self.size) if self.chart.is_horizontal else self.height / (3 * self.size)
        return _round_scale(low, high, room)

    @cached_property
    def _columns(self) -> list[Series]:
        """With unseen dots along the floor: an axis would name odd dates, or pack them edge to edge."""
        if not self._ticks:
            return self._drawn
        low, high, _ = self._scale
        floor = np.where(np.isin(range(len(self._names)), self._ticks), low + (high - low) / 1e6, np.nan)
        labels: Any = {at: (self._names[at], "below") for at in self._ticks}
        return [
            *self._drawn,
            Series("Axis labels", "dots", (), floor, opacity=0, labels=labels, in_legend=False),
        ]

    @cached_property
    def _drawn(self) -> list[Series]:
        low, high, _ = self._scale
        marks = [self._mark(series) for series in self._series if series.kind != "band"]
        bars, lines = (
            [mark for mark in marks if (mark.kind == "bars") == wanted] for wanted in (True, False)
        )
        if any(bar.base is not None for bar in bars):
            bars = list(self._floating(bars))
        shaded = np.where(np.isin(self._names, list(self.chart.recessions)), 1, np.nan)
        if np.isfinite(shaded).any():  # bars start at zero, so it takes one going up and one going down
            shade = Series("Recession", "bars", (), shaded * max(high, 0), GREY, opacity=0.22)
            bars += [
                shade,
                replace(shade, name="Recession, below zero", y=shaded * min(low, 0), in_legend=False),
            ]
        return [*self._bands(), *bars, *lines]

    def _mark(self, series: Series) -> Series:
        low, high, _ = self._scale
        limits = self.chart.y.limits
        # Office has no dots beside bars, so slivers do.
        if self.chart.is_horizontal and series.kind != "bars":
            half = (high - low) / 250
            return replace(series, kind="bars", y=series.y + half, base=series.y - half)
        if limits and (arrow := _ARROWS.get(series.symbol)):
            # These point off the scale, so they keep to its end when that is rounded.
            labels: Any = {int(at): (arrow, "centre") for at in np.flatnonzero(np.isfinite(series.y))}
            labels |= {at: (f"{text.strip()} {arrow}", "left") for at, (text, _) in series.labels.items()}
            shift = low - limits[0] if arrow == "▼" else 0.0
            return replace(series, y=series.y + shift, opacity=0, labels=labels)
        return series

    def _bands(self) -> Iterator[Series]:
        """Areas can only be stacked: an unseen one leads to each band's lower edge, and its width follows."""
        lines = (series.y for series in self._series if series.kind == "line" and series.colour == INK)
        outcomes = pd.Series(next(lines, []), dtype=float)
        reached = 0
        for band in (series for series in self._series if series.kind == "band"):
            base = np.zeros(len(band.y)) if band.base is None else band.base
            # Where a band has no width it lies under the outcomes, or it would show as a hairline.
            floor = pd.Series(base).fillna(outcomes).bfill().ffill().fillna(0).to_numpy()
            width = np.nan_to_num(band.y - base)
            name = f"Step to the foot of {band.name}"
            yield Series(name, "band", (), floor - reached, opacity=0, in_legend=False)
            yield replace(band, y=width, labels={})
            reached = floor + width

    def _floating(self, bars: Sequence[Series]) -> Iterator[Series]:
        """Bars too are stacked from zero, so they are cut at every edge, and each part is coloured."""
        stacks = []
        for at in range(len(self._names)):
            spans = [(sorted([0 if bar.base is None else bar.base[at], bar.y[at]]), bar) for bar in bars]
            edges = sorted({0, *(end for ends, _ in spans for end in ends if np.isfinite(end))})
            stack = []
            for low, high in sorted(pairwise(edges), key=lambda ends: abs(sum(ends))):
                over = [bar for ends, bar in spans if ends[0] <= low and high <= ends[1]]
                colour = (over[-1].point_colours[at : at + 1] or [over[-1].colour])[0] if over else GREY
                opacity = 1 - math.prod(1 - bar.opacity for bar in over)
                stack.append((math.copysign(high - low, low + high), colour, opacity))
            stacks.append(stack)
        count = 2 * math.ceil(max(map(len, stacks)) / 2)
        for index, layer in enumerate(zip_longest(*stacks, range(count), fillvalue=(np.nan, GREY, 0))):
            # The legend's keys go in the middle, as some programs count them from the end.
            if index == count / 2:
                yield from (
                    replace(bar, y=np.full(len(stacks), np.nan), labels={}) for bar in bars if bar.in_legend
                )
            lengths, colours, opacities = zip(*layer[:-1], strict=True)
            style = {"point_colours": colours, "point_opacities": opacities}
            yield _Layer(
                f"Part {index + 1}", "bars", (), np.array(lengths), opacity=0, in_legend=False, **style
            )


def number_format(digits: int) -> str:
    """Office's code for a number with so many decimals."""
    return f"#,##0.{'0' * digits}".rstrip(".")


def _round_scale(low: float, high: float, most: float) -> tuple[float, float, float]:
    """The ends, and one of about `most` steps. Office counts ticks from the low end, so that is round."""
    low, high = (low, high) if high > low else (low - 1, low + 1)
    rough = (high - low) / np.clip(most, 4, 8)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= 0.75 * rough)
    return math.floor(low / step + 1e-9) * step, high, step


def _digits(step: float) -> int:
    return max(0, -math.floor(math.log10(step) + 1e-9))


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["printable"] = printable
    environment.globals |= {"INK": INK, "GREY": GREY, "RISK": RISK}
    environment.tests["finite"] = math.isfinite
    return environment.from_string(
        files(__package__).joinpath("office_chart.xml").read_text(encoding="utf-8")
    )
