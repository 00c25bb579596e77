"""What charts over time share: the quarter axis, recession shading, and an axis that 2020 cannot flatten."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from hsbqr_core.charts.theme import GREY, ZERO_LINE, Chart, ink, new_figure, translucent
from hsbqr_core.information.sample import PANDEMIC, Sample
from hsbqr_core.sources.panel import Spans
from hsbqr_core.wording.headline import decimals, number

Range = tuple[float, float]
_RECENT, _LONG, _DATING = 40, 60, 7  # quarters


def labels(quarters: Iterable[object]) -> list[str]:
    return [str(quarter) for quarter in quarters]


def timeline(
    quarters: pd.PeriodIndex, y_title: str, recessions: Spans, height: int = 360, ticks: int = 8
) -> go.Figure:
    """An empty figure over the span of `quarters`. Its traces take `labels` as x."""
    span = pd.period_range(quarters.min(), quarters.max())
    figure = new_figure(y_title=y_title, height=height)
    figure.update_xaxes(
        type="category",
        categoryorder="array",
        categoryarray=labels(span),
        tickvals=_ticks(span, ticks),
        tickangle=0,
        ticks="outside",
        tickcolor=GREY,
        range=[-0.5, len(span) - 0.5],
    )
    figure.update_yaxes(**ZERO_LINE)
    # Plotly drops categories that no trace uses, which would close up the gaps in a series.
    figure.add_scatter(x=labels(span), y=[None] * len(span), showlegend=False, hoverinfo="skip")
    _shade_recessions(figure, span, recessions)
    return figure


def known_recessions(sample: Sample) -> Spans:
    """As of a past month, only those that had been dated by then. The NBER has taken up to 21 months."""
    month, spans = sample.settings.as_of, sample.target.recessions
    return spans if month is None else tuple(span for span in spans if span[1] + _DATING < month.asfreq("Q"))


def is_long(chart: Chart) -> bool:
    """Whether it runs over so many years that the last ten are worth a closer look."""
    axis = chart.figure.layout.xaxis
    return axis.type == "category" and len(axis.categoryarray or ()) > _LONG


def last_ten_years(chart: Chart) -> Chart:
    """Narrows a long chart's time axis, in place. Its scale and its numbers stay whole."""
    if is_long(chart):
        axis = chart.figure.layout.xaxis
        count, recent = len(axis.categoryarray), pd.PeriodIndex(axis.categoryarray[-_RECENT:], freq="Q")
        axis.update(range=[count - _RECENT - 0.5, count - 0.5], tickvals=_ticks(recent, 8))
    return chart


def _ticks(span: pd.PeriodIndex, most: int) -> list[str]:
    step = next((step for step in (1, 2, 4, 8, 20, 40, 80) if len(span) <= step * (most + 1)), 200)
    return labels(span[(span.year * 4 + span.quarter - 1) % step == 0])


def _shade_recessions(figure: go.Figure, span: pd.PeriodIndex, recessions: Spans) -> None:
    first, colour = span[0].ordinal, translucent(GREY, 0.22)
    style = {
        "type": "rect",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "layer": "below",
        "line": {"width": 0},
        "fillcolor": colour,
    }
    shapes = [
        style | {"x0": peak.ordinal - first + 0.5, "x1": trough.ordinal - first + 0.5}
        for peak, trough in recessions
        if trough >= span[0] and peak < span[-1]
    ]
    if shapes:
        shapes[0] |= {"name": "Recession", "showlegend": True}
        figure.update_layout(shapes=shapes)


def calm_range(
    series: Sequence[tuple[pd.PeriodIndex, np.ndarray]], always: ArrayLike = (), zero: bool = True
) -> Range:
    """A range that holds `always`, zero if asked, and every value but those that the pandemic put far out."""
    quarters = np.concatenate(
        [np.repeat(dates.asi8, np.size(values) // max(len(dates), 1)) for dates, values in series]
    )
    values = np.concatenate([np.ravel(values) for _, values in series])
    known = np.isfinite(values)
    calm = known & ((quarters < PANDEMIC[0].ordinal) | (quarters > PANDEMIC[1].ordinal + 2))
    core = values[calm if calm.any() else known]
    reach = np.ptp(core) / 10
    shown = np.append(
        values[known & (values >= core.min() - reach) & (values <= core.max() + reach)],
        [*[0] * zero, *np.ravel(always)],
    )
    margin = 0.08 * np.ptp(shown) or 1
    return shown.min() - margin, shown.max() + margin


def add_outcomes(
    figure: go.Figure,
    quarters: pd.PeriodIndex,
    values: np.ndarray,
    limits: Range,
    sample: Sample,
    digits: int | None = None,
) -> None:
    figure.add_scatter(x=labels(quarters), y=values, **ink("Outcome", 1.8))
    places = decimals(sample) if digits is None else digits
    add_off_scale_marks(figure, quarters, values, limits, lambda value: number(value, places))


def add_off_scale_marks(
    figure: go.Figure,
    quarters: pd.PeriodIndex,
    values: np.ndarray,
    limits: Range,
    write: Callable[[float], str],
) -> None:
    """Set the axis to `limits` and mark the values beyond it, the furthest with its number."""
    figure.update_yaxes(range=limits)
    inset = 0.03 * (limits[1] - limits[0])
    for beyond, edge, symbol in (
        (limits[0] - values, limits[0] + inset, "down"),
        (values - limits[1], limits[1] - inset, "up"),
    ):
        outside = np.flatnonzero(beyond > 0)
        if len(outside):
            furthest = np.nanargmax(beyond)
            text = [f"{write(values[i])} " if i == furthest else "" for i in outside]
            style = ink("Off the scale") | {"mode": "markers+text", "showlegend": False, "hoverinfo": "skip"}
            figure.add_scatter(
                x=labels(quarters[outside]),
                y=[edge] * len(outside),
                text=text,
                textposition="middle left",
                marker_symbol=f"triangle-{symbol}",
                marker_size=11,
                **style,
            )
