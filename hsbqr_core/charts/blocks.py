"""What charts are built from. Values come as pandas series, whose index is quarters, names or numbers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hsbqr_core.charts.theme import EASES, model_style
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.information.sample import PANDEMIC, Sample
from hsbqr_core.report.chart import GREY, INK, RISK, Axis, Chart, Series, Side
from hsbqr_core.sources.panel import Spans
from hsbqr_core.wording.headline import decimals, number, percent, short_risk_name

Range = tuple[float, float]
FAN_LEVELS = (0.05, 0.15, 0.25, 0.5, 0.75, 0.85, 0.95)
BANDS = "The bands hold 50%, 70% and 90% of the probability."
_RECENT, _LONG, _DATING = 40, 60, 7  # quarters


def labels(quarters: Iterable[object]) -> list[str]:
    """Quarters as an axis names them: "2008Q3"."""
    return [str(quarter) for quarter in quarters]


def _series(kind: Any, name: str, values: pd.Series, colour: str = INK, **style: Any) -> Series:
    index = values.index
    x = index.to_numpy() if pd.api.types.is_numeric_dtype(index) else list(index.astype(str))
    return Series(name, kind, x, values.to_numpy(float), colour, **style)


# Each takes a name, the values, a colour, and any other field of `Series`.
line, dots, bars = partial(_series, "line"), partial(_series, "dots", size=8), partial(_series, "bars")
area = partial(_series, "band", hover=False, in_legend=False)  # down to zero
UNLISTED: dict[str, Any] = {"in_legend": False, "hover": False}  # the style of what only guides the eye


def band(
    name: str, low: ArrayLike, high: pd.Series, colour: str, opacity: float = 0.2, **style: Any
) -> Series:
    """A shaded range from `low` to `high`, whose index gives its places."""
    return _series("band", name, high, colour, base=np.asarray(low, dtype=float), opacity=opacity, **style)


def model_line(model: str, values: pd.Series, size: float = 2.4, name: str = "", **style: Any) -> Series:
    """A line in the model's own colour and dash, and by default with its name."""
    colour, dash = model_style(model)
    return line(name or MODEL_NAMES[model], values, colour, size=size, dash=dash, **style)


def fan_quantiles(distributions: Iterable[Distribution], index: Iterable, level: float) -> pd.DataFrame:
    """A row for each distribution, and a column for each of a fan's levels and for `level`."""
    levels = sorted({*FAN_LEVELS, level})
    return pd.DataFrame([distribution.quantile(levels) for distribution in distributions], index, levels)


def fan_bands(quantiles: pd.DataFrame, colour: str, in_legend: bool = True) -> list[Series]:
    """The 90%, 70% and 50% bands and the median, from a column for each of `FAN_LEVELS`."""
    bands = [
        band(f"{high - low:.0%}", quantiles[low], quantiles[high], colour, opacity, in_legend=in_legend)
        for low, high, opacity in zip(FAN_LEVELS, FAN_LEVELS[::-1], (0.22, 0.32, 0.42), strict=False)
    ]
    return [*bands, line("Median", quantiles[0.5], colour)]


def at_risk_name(sample: Sample) -> str:
    """As in "GaR (5%)"."""
    return f"{short_risk_name(sample)} ({percent(sample.settings.level)})"


def at_risk_dots(values: pd.Series, texts: Sequence[str], limits: Range, sample: Sample) -> Series:
    """Red dots, with each text that is not empty on the side of the tail."""
    room = 0.12 * (limits[1] - limits[0])
    # The zero line through a label would read as a minus sign.
    is_on_top = ~values.between(-room, 0) if sample.settings.is_upper else values.between(0, room)
    named = {at: (text, "above" if is_on_top.iloc[at] else "below") for at, text in enumerate(texts) if text}
    return dots(at_risk_name(sample), values, RISK, labels=named)


def timeline(
    title: str,
    series: Sequence[Series],
    y: Axis,
    numbers: pd.DataFrame,
    caption: str = "",
    recessions: Spans = (),
    ticks: int = 8,
    **layout: Any,
) -> Chart:
    """A chart over every quarter from the series' first to their last. `layout` is for `Chart`."""
    quarters = [quarter for drawn in series for quarter in drawn.x]
    span = pd.period_range(min(quarters), max(quarters), freq="Q")
    shaded = [
        label for peak, trough in recessions for label in labels(span[(span > peak) & (span <= trough)])
    ]
    x = Axis(categories=list(span.astype(str)), ticks=_ticks(span, ticks))
    return Chart(title, series, x, y, numbers, caption, shaded, **layout)


def by_quarter(table: pd.DataFrame, heading: str = "quarter") -> pd.DataFrame:
    """For a chart's numbers: the index of quarters becomes a first column of text."""
    return table.set_axis(labels(table.index)).rename_axis(heading).reset_index()


def known_recessions(sample: Sample) -> Spans:
    """As of a past month, only those that had been dated by then. The NBER has taken up to 21 months."""
    month = sample.settings.as_of
    spans = sample.target.recessions
    return spans if month is None else tuple(span for span in spans if span[1] + _DATING < month.asfreq("Q"))


def is_long(chart: Chart) -> bool:
    """Whether it is a timeline of so many years that the last ten are worth a closer look."""
    return chart.x.ticks is not None and len(chart.x.categories) > _LONG


def last_ten_years(chart: Chart) -> Chart:
    """A long timeline with its time axis narrowed. Its scale and its numbers stay whole."""
    if not is_long(chart):
        return chart
    end = len(chart.x.categories) - 0.5
    recent = pd.PeriodIndex(chart.x.categories[-_RECENT:], freq="Q")
    return replace(chart, x=replace(chart.x, limits=(end - _RECENT, end), ticks=_ticks(recent, 8)))


def _ticks(span: pd.PeriodIndex, most: int) -> list[str]:
    step = next((step for step in (1, 2, 4, 8, 20, 40, 80) if len(span) <= step * (most + 1)), 200)
    return labels(span[(span.year * 4 + span.quarter - 1) % step == 0])


def padded(values: ArrayLike, share: float = 0.08) -> Range:
    """The range of `values`, wider at each end by `share` of it."""
    low = np.nanmin(values)
    high = np.nanmax(values)
    margin = share * (high - low) or 1
    return low - margin, high + margin


def calm_range(*tables: pd.Series | pd.DataFrame, always: ArrayLike = (), zero: bool = True) -> Range:
    """A range that holds `always`, zero if asked, and every value but those that the pandemic put far out."""
    quarters = np.concatenate(
        [np.repeat(table.index.asi8, np.prod(table.shape[1:], dtype=int)) for table in tables]
    )
    values = np.concatenate([np.ravel(table.to_numpy(float)) for table in tables])
    known = np.isfinite(values)
    calm = known & ((quarters < PANDEMIC[0].ordinal) | (quarters > PANDEMIC[1].ordinal + 2))
    core = values[calm if calm.any() else known]
    reach = np.ptp(core) / 10
    near = values[known & (values >= core.min() - reach) & (values <= core.max() + reach)]
    if zero:
        near = np.append(near, 0)
    return padded(np.append(near, always))


def off_scale_marks(values: pd.Series, limits: Range, write: Callable[[float], str]) -> list[Series]:
    """Triangles at the edge for the values beyond `limits`, the furthest each way with its number."""
    low, high = limits
    marks = []
    inset = 0.03 * (high - low)
    for beyond, edge, way in ((low - values, low + inset, "down"), (values - high, high - inset, "up")):
        if len(outside := values[beyond > 0]):
            furthest = int(beyond[beyond > 0].argmax())
            label = {furthest: (write(outside.iloc[furthest]), "left")}
            at_edge = pd.Series(edge, outside.index)
            style = UNLISTED | {"symbol": f"triangle-{way}"}
            marks.append(dots("Off the scale", at_edge, size=11, labels=label, **style))
    return marks


def outcomes(
    values: pd.Series, limits: Range, sample: Sample, digits: int | None = None, size: float = 1.8
) -> list[Series]:
    """The dark line of outcomes, and the marks of those beyond `limits`."""
    write = partial(number, digits=decimals(sample) if digits is None else digits)
    return [line("Outcome", values, size=size), *off_scale_marks(values, limits, write)]


def rows_chart(
    title: str, series: Sequence[Series], y: Axis, numbers: pd.DataFrame, caption: str = "", **rows: Any
) -> Chart:
    """A horizontal chart with a row for each name in the first series. `rows` is for their `Axis`."""
    x = Axis(categories=list(series[0].x), **rows)
    height = 80 + 31 * len(x.categories)
    return Chart(title, series, x, y, numbers, caption, is_horizontal=True, has_legend=False, height=height)


def signed_bars(
    title: str,
    values: pd.Series,
    unit: str,
    digits: int,
    numbers: pd.DataFrame,
    caption: str = "",
    neutral: Iterable[str] = (),
    is_upper: bool = False,
    has_total: bool = False,
) -> Chart:
    """Red towards the tail at risk, blue away from it, grey for `neutral` names and a closing total."""
    is_worse = values > 0 if is_upper else values < 0
    colours = np.where(values.index.isin(list(neutral)), GREY, np.where(is_worse, RISK, EASES)).tolist()
    totals = [len(values) - 1] if has_total else []
    colours = [GREY if at in totals else colour for at, colour in enumerate(colours)]
    texts: dict[int, tuple[str, Side]] = {
        at: (number(value, digits, signed=True), "left" if value < 0 else "right")
        for at, value in enumerate(values)
    }
    drawn = bars("Contribution", values, GREY, labels=texts, point_colours=colours, **UNLISTED)
    return rows_chart(title, [drawn], Axis(unit, padded([0, *values], 0.25)), numbers, caption, bold=totals)


def shortened(text: str, length: int) -> str:
    """At most `length` characters, ending in an ellipsis if it was cut."""
    return text if len(text) <= length else text[: length - 1] + "…"


def target_title(sample: Sample) -> str:
    """For an axis of the target's values: its name and unit."""
    return f"{shortened(sample.target.label, 32)} ({sample.target.unit})"
