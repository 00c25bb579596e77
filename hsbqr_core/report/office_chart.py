"""A chart as PowerPoint and Excel both store it: columns of numbers over one list of categories."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from importlib.resources import files

import numpy as np
import pandas as pd
from jinja2 import Environment, StrictUndefined, Template
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from hsbqr_core.report.chart import GREY, INK, RISK, Chart, Series
from hsbqr_core.report.text import printable

_POINTS_PER_TICK = 40
_ARROWS = {"triangle-down": "▼", "triangle-up": "▲"}  # Office's own triangle only points up
_TICKS = "Axis labels"


@dataclass(frozen=True, eq=False)
class OfficeChart:
    chart: Chart
    width: float  # points
    height: float
    size: float  # of its type

    def rows(self) -> list[list[object]]:
        """Its numbers for a worksheet, under a row of headings."""
        columns: list[list[object]] = [[self.chart.x.title, *self._categories[0]]]
        columns += [[each.name, *each.y] for each in self._columns]
        columns += [[f"{each.name}, length", *each.y - each.base] for each in self._floating]
        return [list(row) for row in zip(*columns, strict=True)]

    def xml(self, sheet: str, corner: tuple[int, int], colours: Mapping[str, str], font: str = "") -> bytes:
        """The chart's part, given the row and column where `rows` start. Without `font` it shows its title.

        `colours` replaces the chart's own with others, or with names in the theme.
        """
        (top, left), count = corner, len(self._categories[0])

        def cells(column: int, first: int = 1, last: int = count) -> str:
            span = xl_range_abs(top + first, left + column, top + last, left + column)
            return f"{quote_sheetname(sheet)}!{span}"

        low, high, step = self._scale
        digits = _digits(100 * step if self.chart.y.is_percent else step)
        return (
            _template()
            .render(
                vars(self),
                columns=self._columns,
                floating=self._floating,
                groups=[self._group(each) for each in self._columns],
                categories=self._categories[0],
                ticks=next((each for each in self._columns if each.name is _TICKS), None),
                scale=(low, high, step),
                number_format=number_format(digits) + "%" * self.chart.y.is_percent,
                cells=cells,
                colours=colours,
                font=font,
                INK=INK,
                GREY=GREY,
                RISK=RISK,
            )
            .encode()
        )

    @cached_property
    def _categories(self) -> tuple[list[str], np.ndarray | None, np.ndarray]:
        """Their names, their numbers if they stand for any, and which of them the axis names.

        Only a category axis can carry areas, so an axis of numbers is cut into many small steps.
        """
        axis = self.chart.x
        if names := list(axis.categories):
            return names, None, np.isin(names, names if axis.ticks is None else list(axis.ticks))
        drawn = np.concatenate([np.asarray(each.x, float) for each in self.chart.series])
        low, high = axis.limits or (np.nanmin(drawn), np.nanmax(drawn))
        tick = _round_scale(low, high, self.width / (6 * self.size))[2]
        small, (times, sign) = tick / _POINTS_PER_TICK, (100, "%") if axis.is_percent else (1, "")
        steps = np.arange(round(low / small), round(high / small) + 1)
        is_named = steps % _POINTS_PER_TICK == 0
        digits = _digits(times * tick) + 3 * ~is_named
        names = [f"{times * small * at:z,.{places}f}{sign}" for at, places in zip(steps, digits, strict=True)]
        return names, small * steps, is_named

    @cached_property
    def _series(self) -> list[Series]:
        """With a value, or NaN, for every category."""
        names, grid, _ = self._categories
        found = []
        for each in self.chart.series:
            y = np.asarray(each.y, float)
            if grid is None and list(each.x) == names:  # two bars may have one name
                at = np.arange(len(names))
            elif grid is None:
                at = np.array([names.index(name) if name in names else -1 for name in each.x], int)
            else:
                at = np.abs(grid[:, None] - np.asarray(each.x, float)).argmin(axis=0)
                if each.kind == "line" and len(set(at)) == 1:  # upright
                    each = replace(each, base=np.full(len(y), y.min()))
                    y = np.full(len(y), y.max())

            def spread(values: np.ndarray, each: Series = each, at: np.ndarray = at) -> np.ndarray:
                spread = np.full(len(names) + 1, np.nan)  # the last takes what is not on the axis
                spread[at] = values
                if grid is not None and each.kind in ("line", "band") and len(set(at)) > 1:
                    between = slice(at.min(), at.max() + 1)
                    order = np.argsort(each.x)
                    spread[between] = np.interp(grid[between], np.asarray(each.x)[order], values[order])
                return spread[:-1]

            colours = dict(zip(at, each.point_colours, strict=False))
            each = replace(
                each,
                y=spread(y),
                base=None if each.base is None else spread(np.asarray(each.base, float)),
                labels={int(at[i]): label for i, label in each.labels.items() if at[i] >= 0 and label[0]},
                point_colours=[colours.get(i, each.colour) for i in range(len(names))] if colours else (),
            )
            found.append(each)
        return found

    @cached_property
    def _scale(self) -> tuple[float, float, float]:
        values = [part for each in self._series for part in (each.y, each.base) if part is not None]
        bars = np.nan_to_num([each.y for each in self._series if each.kind == "bars" and each.base is None])
        if len(bars):
            values += [bars.clip(0).sum(0), bars.clip(None, 0).sum(0)] if self.chart.is_stacked else [[0]]
        known = pd.Series(np.concatenate(values)).dropna()
        low, high = (known.min(), known.max()) if len(known) else (0, 0)
        margin = 0.08 * (high - low)
        low, high = self.chart.y.limits or (low - margin * (low != 0), high + margin * (high != 0))
        room = self.width / (9 * self.size) if self.chart.is_horizontal else self.height / (3 * self.size)
        return _round_scale(low, high, room)

    @cached_property
    def _columns(self) -> list[Series]:
        """In the order in which Office draws them: areas, bars, lines."""
        names, _, is_named = self._categories
        low, high, _ = self._scale
        columns = [*self._bands(), *(part for each in self._series for part in self._marks(each))]
        shaded = np.where(np.isin(names, list(self.chart.recessions)), 1, np.nan)
        if np.isfinite(shaded).any():  # bars start at zero, so it takes one going up and one going down
            shade = Series("Recession", "bars", (), shaded * max(high, 0), GREY, opacity=0.22)
            below = replace(shade, name="Recession, below zero", y=shaded * min(low, 0), in_legend=False)
            columns += [shade, below]
        if not (is_named.all() or self.chart.is_horizontal):
            # Unseen dots along the floor. An axis would name odd dates, or pack them edge to edge.
            floor = np.where(is_named, low, np.nan)
            columns.append(Series(_TICKS, "dots", (), floor, opacity=0, in_legend=False))
        return sorted(columns, key=self._group)

    @property
    def _floating(self) -> list[Series]:
        """Drawn as error bars, which alone may overlap and cross zero."""
        return [each for each in self._columns if each.base is not None]

    def _group(self, series: Series) -> str:
        is_bar = self.chart.is_horizontal or (series.kind == "bars" and series.base is None)
        return "area" if series.kind == "band" else "bar" if is_bar else "line"

    def _bands(self) -> Iterator[Series]:
        """Areas can only be stacked: an unseen one leads to each band's lower edge, and its width follows."""
        lines = (each.y for each in self._series if each.kind == "line" and each.colour == INK)
        outcomes, reached = pd.Series(next(lines, []), dtype=float), 0
        for band in (each for each in self._series if each.kind == "band"):
            base = np.zeros(len(band.y)) if band.base is None else band.base
            # Where a band has no width it lies under the outcomes, or it would show as a hairline.
            floor = pd.Series(base).fillna(outcomes).bfill().ffill().fillna(0).to_numpy()
            width, name = np.nan_to_num(band.y - base), f"Step to the foot of {band.name}"
            yield Series(name, "band", (), floor - reached, opacity=0, in_legend=False)
            yield replace(band, y=width, base=None, labels={})
            if band.labels:
                yield replace(band, kind="dots", base=None, opacity=0, in_legend=False)
            reached = floor + width

    def _marks(self, series: Series) -> Iterator[Series]:
        low, high, _ = self._scale
        if series.kind == "dots" and (arrow := _ARROWS.get(series.symbol)) and self.chart.y.limits:
            # These point off the scale, so they keep to its ends when those are rounded.
            shift = low - self.chart.y.limits[0] if arrow == "▼" else high - self.chart.y.limits[1]
            labels = {int(at): (arrow, "centre") for at in np.flatnonzero(np.isfinite(series.y))}
            labels |= {at: (f"{text.strip()} {arrow}", "left") for at, (text, _) in series.labels.items()}
            series = replace(series, y=series.y + shift, opacity=0, labels=labels)  # type: ignore[arg-type]
        elif self.chart.is_horizontal and series.kind != "bars":  # Office has no dots beside bars: slivers do
            series = replace(series, kind="bars", base=series.y - (high - low) / 150)
        if series.kind == "band":
            return
        if series.base is not None and series.in_legend:  # error bars have no key in a legend
            yield replace(series, y=np.full(len(series.y), np.nan), base=None, labels={})
        yield replace(series, in_legend=series.in_legend and series.base is None)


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
    environment.tests["finite"] = math.isfinite
    return environment.from_string(
        files(__package__).joinpath("office_chart.xml").read_text(encoding="utf-8")
    )
