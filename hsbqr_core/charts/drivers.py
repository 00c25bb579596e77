"""What lies behind Growth-at-Risk: its parts, their history, and the coefficients."""

import textwrap
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hsbqr_core.analysis.drivers import Split, largest
from hsbqr_core.charts.theme import (
    CATEGORY_COLOURS,
    GREY,
    MODEL_COLOURS,
    RISK,
    ZERO_LINE,
    Chart,
    ink,
    new_figure,
    plain,
    translucent,
)
from hsbqr_core.charts.timeline import calm_range, known_recessions, labels, timeline
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import decimals, number, percent, risk_name

_EASES = "#1F7FC1"


def split_chart(title: str, split: Split, total_name: str) -> Chart:
    parts = split.by_group()
    bars = pd.concat([parts, pd.Series({total_name: split.total})])
    neutral = [*split.others, total_name]
    figure = signed_bars(
        bars,
        split.sample.target.unit,
        decimals(split.sample) + 1,
        neutral,
        split.sample.settings.is_upper,
        bold_last=True,
    )
    return Chart(title, figure, split.table())


def series_chart(title: str, split: Split, group: str | None) -> Chart:
    """The largest series, of one group or of all."""
    table = split.table().iloc[: len(split.series)]
    table = table if group is None else table[table["group"] == group]
    parts = largest(table.set_index("part")["contribution"], 8, "All other series")
    sample = split.sample
    figure = signed_bars(parts, sample.target.unit, decimals(sample) + 1, is_upper=sample.settings.is_upper)
    return Chart(title, figure, table)


def signed_bars(
    values: pd.Series,
    unit: str,
    digits: int,
    neutral: Iterable[str] = (),
    is_upper: bool = False,
    bold_last: bool = False,
) -> go.Figure:
    """Horizontal bars: red towards the tail at risk, blue away from it, grey for the names in `neutral`."""
    figure = _rows_figure(values.index, unit)
    is_worse = values > 0 if is_upper else values < 0
    colours = np.where(values.index.isin(list(neutral)), GREY, np.where(is_worse, RISK, _EASES))
    text = [number(value, digits, signed=True) for value in values]
    if bold_last:
        *ticks, last = figure.layout.yaxis.ticktext
        figure.update_yaxes(ticktext=[*ticks, f"<b>{last}</b>"])
        text[-1] = f"<b>{text[-1]}</b>"
    figure.add_bar(
        x=values,
        y=list(range(len(values))),
        orientation="h",
        marker_color=colours,
        text=text,
        textposition="outside",
        cliponaxis=False,
        constraintext="none",
        hoverinfo="skip",
    )
    low, high = min(values.min(), 0), max(values.max(), 0)
    margin = 0.25 * (high - low) or 1
    return figure.update_xaxes(range=[low - margin, high + margin])


def history_chart(parts: pd.DataFrame, sample: Sample) -> Chart:
    """`parts` is from `split_through_time`."""
    groups, others = parts.iloc[:, :-1], parts.iloc[:, -1]
    leading = groups.abs().mean().nlargest(len(CATEGORY_COLOURS)).index
    figure = timeline(parts.index, sample.target.unit, known_recessions(sample), 420)
    x = labels(parts.index)
    for name, colour in zip(leading, CATEGORY_COLOURS, strict=False):
        figure.add_bar(x=x, y=groups[name], name=plain(name), marker={"color": colour, "line": {"width": 0}})
    if groups.shape[1] > len(leading):
        figure.add_bar(
            x=x,
            y=groups.drop(columns=leading).sum(axis=1),
            name="Other groups",
            marker={"color": "#AAAAAA", "line": {"width": 0}},
        )
    figure.add_scatter(
        x=x,
        y=others,
        name=others.name,
        mode="lines",
        line={"color": GREY, "dash": "dot", "width": 1.5},
    )
    figure.add_scatter(x=x, y=parts.sum(axis=1), **ink(risk_name(sample)))
    extremes = np.column_stack(
        [groups.clip(lower=0).sum(axis=1), groups.clip(upper=0).sum(axis=1), others, parts.sum(axis=1)]
    )
    figure.update_layout(barmode="relative", bargap=0.1).update_yaxes(
        range=calm_range([(parts.index, extremes)])
    )
    numbers = parts.assign(gar=parts.sum(axis=1)).set_axis(x).rename_axis("origin").reset_index()
    caption = (
        "By the quarter forecast from. The bars and the dotted line add up to the solid line. "
        "Values in 2020 may run off the scale."
    )
    return Chart("The split through time", figure, numbers, caption)


def strongest_chart(intervals: pd.DataFrame, level: float, sample: Sample) -> Chart:
    """`intervals` is from `coefficient_intervals`."""
    ranked = intervals.loc[level].sort_values("mean", key=abs, ascending=False)
    top, names = ranked.head(10), sample.panel.names
    figure = _rows_figure([names[code] for code in top.index], "Effect of one standard deviation")
    colour = MODEL_COLOURS[sample.settings.prior]
    for row, ends in enumerate(top[["low", "high"]].to_numpy()):
        figure.add_scatter(
            x=ends, y=[row, row], mode="lines", line={"color": translucent(colour, 0.5), "width": 4}
        )
    figure.add_scatter(
        x=top["mean"], y=list(range(len(top))), mode="markers", marker={"color": colour, "size": 10}
    )
    figure.update_traces(hovertemplate="%{x:.3~r}<extra></extra>")
    caption = (
        "Dots are posterior means and lines 90% credible intervals. Where a line spans zero, "
        "the sign is uncertain."
    )
    return Chart(
        f"Strongest predictors of the {percent(level)} quantile", figure, _named(ranked, names), caption
    )


def profile_chart(intervals: pd.DataFrame, code: str, sample: Sample) -> Chart:
    profile = intervals.xs(code, level="code").reset_index()
    figure = band_figure(profile, MODEL_COLOURS[sample.settings.prior], "Effect of one standard deviation")
    caption = (
        "Posterior mean and 90% credible interval. "
        "A slope means that the series moves the tails more than the middle."
    )
    return Chart(f"{sample.panel.names[code]} across quantiles", figure, profile, caption)


def band_figure(profile: pd.DataFrame, colour: str, y_title: str) -> go.Figure:
    """A line through `mean` in a band from `low` to `high`, against `level`."""
    figure = new_figure("Quantile", y_title)
    edge = {"x": profile["level"], "mode": "lines", "line": {"width": 0, "color": colour}}
    figure.add_scatter(y=profile["low"], name="Lower", **edge)
    figure.add_scatter(
        y=profile["high"], name="Upper", fill="tonexty", fillcolor=translucent(colour, 0.2), **edge
    )
    figure.add_scatter(
        x=profile["level"], y=profile["mean"], name="Mean", mode="lines+markers", line_color=colour
    )
    return figure.update_xaxes(tickformat=".0%").update_yaxes(**ZERO_LINE).update_layout(showlegend=False)


def _rows_figure(names: Iterable[str], x_title: str) -> go.Figure:
    """Rows are numbered and then labelled, so that two series with one name stay apart."""
    ticks = ["<br>".join(map(plain, textwrap.wrap(name, 30, max_lines=2, placeholder="…"))) for name in names]
    figure = new_figure(x_title, height=80 + 31 * len(ticks))
    figure.update_yaxes(
        tickvals=list(range(len(ticks))),
        ticktext=ticks,
        range=[len(ticks) - 0.5, -0.5],
        showgrid=False,
        tickfont_size=12,
    )
    figure.update_xaxes(showgrid=True, nticks=5, tickangle=0, **ZERO_LINE)
    return figure.update_layout(showlegend=False, hovermode="closest", margin_t=6)


def _named(table: pd.DataFrame, names: Mapping[str, str]) -> pd.DataFrame:
    return table.assign(name=table.index.map(names)).reset_index()
