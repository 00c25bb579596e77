"""A chart described as plain data, from which Plotly, PowerPoint and Excel each draw their own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

INK, GREY, RISK = "#1B2430", "#8C8C8C", "#D6403A"  # INK stands for the text's colour, on any background

Side = Literal["above", "below", "left", "right"]


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    # "cells" is a block of a heat map: `y` has a row of shares for each of the places in `base`.
    kind: Literal["line", "dots", "band", "bars", "cells"]
    x: Sequence[str] | np.ndarray  # some of the axis's categories, or numbers where it has none
    y: np.ndarray  # NaN where there is no value; of a band, its upper edge
    colour: str = INK
    base: np.ndarray | None = None  # a band's lower edge, or the foot of floating bars; by default zero
    opacity: float = 1
    size: float = 2  # a line's width, or a dot's diameter
    dash: str = "solid"  # or "dot", "dash", "longdash", "dashdot"
    symbol: str = "circle"  # or "diamond", "line-ns" (an upright stroke), "triangle-up" and its like
    labels: Mapping[int, tuple[str, Side]] = field(default_factory=dict)  # by position in `x`
    point_colours: Sequence[str] = ()
    in_legend: bool = True
    is_stepped: bool = False  # a line keeps each value until the next
    hover: bool | np.ndarray = True  # whether pointing shows the value, or a text for each of `y`


@dataclass(frozen=True, eq=False)
class Axis:
    title: str = ""
    limits: tuple[float, float] | None = None  # among categories, by position
    categories: Sequence[str] = ()  # quarters or names, in order; empty for an axis of numbers
    ticks: Sequence[str] | None = None  # the categories that are named; by default all
    is_percent: bool = False  # shares, shown as percentages
    is_log: bool = False
    marks: Mapping[float, str] = field(default_factory=dict)  # an axis of numbers may name its own ticks
    bold: Sequence[int] = ()  # the positions of ticks, such as a total's, that stand out
    asides: Sequence[str] = ()  # a remark for each category of a horizontal chart, on the far side


@dataclass(frozen=True, eq=False)
class Chart:
    """Its text is plain and may hold a user's words, so each renderer escapes it."""

    title: str
    series: Sequence[Series]  # drawn in this order; a fan's bands come widest first
    x: Axis
    y: Axis  # of the values
    numbers: pd.DataFrame  # what is offered for download
    caption: str = ""
    recessions: Sequence[str] = ()  # the categories that are shaded
    is_horizontal: bool = False  # categories run down the side
    is_stacked: bool = False  # bars pile up from zero, each sign its own way
    has_legend: bool = True
    height: int = 360  # pixels, on a page
    legend_columns: int = 0  # on a page; by default as many as fit the longest name
