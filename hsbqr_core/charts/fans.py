"""Fan charts: one hue in graded bands, with outcomes in a dark line."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hsbqr_core.analysis.risk import forecast_table, level_column
from hsbqr_core.analysis.year_ahead import LEVEL, Fan, fan, fan_kinds
from hsbqr_core.charts.theme import MODEL_COLOURS, RISK, Chart, translucent
from hsbqr_core.charts.timeline import Range, add_outcomes, calm_range, known_recessions, labels, timeline
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.wording.fans import fan_decimals, fan_name, headline_fan, usual_fan
from hsbqr_core.wording.headline import number, percent, risk_name, short_risk_name, side

FAN_LEVELS = (0.05, 0.15, 0.25, 0.5, 0.75, 0.85, 0.95)


def outlook_fan(outlook: Outlook, kind: str | None = None, **size: int) -> Chart | None:
    """None until its paths are ready. A fan that holds the headline's outcome shows that very number."""
    sample, kind = outlook.sample, kind or usual_fan(outlook.sample)
    paths, latest, horizon = outlook.paths, outlook.latest, sample.settings.horizon
    if paths is None or latest is None:
        return None
    read = fan(sample, paths, kind)
    is_single = kind == fan_kinds(sample.single(1))[0]
    ahead = [each.distribution for each in paths.quarters] if is_single else read.ahead
    caption = ""
    if kind == headline_fan(sample):
        ahead[horizon - 1] = latest.distribution
    elif is_single and sample.settings.outcome == "average":
        caption = " Each quarter stands alone here; the headline is about their average."
    chart = fan_chart(sample, read, ahead, **size)
    return replace(chart, caption=chart.caption + caption)


def fan_chart(
    sample: Sample,
    read: Fan,
    ahead: Sequence[Distribution] | None = None,
    height: int = 290,
    history: int = 12,
    ticks: int = 7,
) -> Chart:
    """`ahead` gives the quarters' distributions where they are known more exactly than from the paths."""
    past, settings, ahead = read.past.iloc[-history:], sample.settings, ahead or read.ahead
    origin, levels = past.index[-1], sorted({*FAN_LEVELS, settings.level})
    dates = pd.period_range(origin, periods=len(ahead) + 1)
    quantiles = pd.DataFrame([each.quantile(levels) for each in ahead], dates[1:], levels)
    # The fan opens from the last outcome.
    opened = quantiles.reindex(dates, fill_value=past.iloc[-1])
    digits = fan_decimals(sample, read)

    figure = timeline(past.index.union(dates), read.unit, known_recessions(sample), height, ticks)
    add_bands(figure, dates, opened[list(FAN_LEVELS)].to_numpy(), settings.prior)
    figure.update_traces(showlegend=False)  # the caption names the bands, and the legend fits one line
    figure.data[-1].showlegend = True
    limits = calm_range([(past.index, past.to_numpy())], always=opened.dropna(), zero=read.kind != LEVEL)
    add_outcomes(figure, past.index, past.to_numpy(), limits, sample, digits)
    gar = quantiles[settings.level]
    texts = [
        number(value, digits) + read.suffix if h == settings.horizon else "" for h, value in enumerate(gar, 1)
    ]
    add_at_risk(figure, gar, texts, limits, sample)
    numbers = pd.concat([past.rename("actual"), quantiles.rename(columns=level_column)], axis=1)
    return Chart(
        f"{fan_name(sample, read.kind)}: forecast from {origin}",
        figure,
        numbers.rename_axis("quarter").reset_index().astype({"quarter": str}),
        "The bands hold 50%, 70% and 90% of the probability.",
    )


def add_at_risk(
    figure: go.Figure, at_risk: pd.Series, texts: Sequence[str], limits: Range, sample: Sample
) -> None:
    settings, room = sample.settings, 0.12 * (limits[1] - limits[0])
    # The zero line through a label would read as a minus sign.
    is_on_top = ~at_risk.between(-room, 0) if settings.is_upper else at_risk.between(0, room)
    figure.add_scatter(
        x=labels(at_risk.index),
        y=at_risk,
        name=f"{short_risk_name(sample)} ({percent(settings.level)})",
        mode="markers+text",
        marker={"color": RISK, "size": 8},
        text=texts,
        textposition=["top center" if above else "bottom center" for above in is_on_top],
        textfont={"color": RISK, "size": 14, "weight": "bold"},
        cliponaxis=False,
    )


def backtest_range(backtests: Sequence[Backtest]) -> Range:
    """One axis for several fans."""
    bands = [
        (each.target_dates, each.quantiles([0.05, 0.95, each.sample.settings.level])) for each in backtests
    ]
    sample = backtests[0].sample
    outcomes = (sample.origins + sample.settings.horizon, _outcomes(sample))
    return calm_range([*bands, outcomes], zero=sample.settings.outcome != "level")


def backtest_fan(backtest: Backtest, limits: Range | None = None, height: int = 380, ticks: int = 8) -> Chart:
    """Every origin's forecast, drawn at the date of its outcome. The backtest may still be filling in."""
    sample, dates = backtest.sample, backtest.target_dates
    settings = sample.settings
    span = sample.origins + settings.horizon
    figure = timeline(span, sample.target.unit, known_recessions(sample), height, ticks)
    add_bands(figure, dates, backtest.quantiles(FAN_LEVELS), backtest.model)
    gar = backtest.quantiles(settings.level)
    if settings.level not in (FAN_LEVELS[0], FAN_LEVELS[-1]):
        figure.add_scatter(
            x=labels(dates),
            y=gar,
            name=f"{short_risk_name(sample)} ({percent(settings.level)})",
            mode="lines",
            line={"color": RISK, "width": 1},
        )
    add_outcomes(figure, span, _outcomes(sample), limits or backtest_range([backtest]), sample)
    breached = backtest.actual > gar if settings.is_upper else backtest.actual < gar
    figure.add_scatter(
        x=labels(dates[breached]),
        y=backtest.actual[breached],
        name="Breach",
        mode="markers",
        marker={"color": RISK, "size": 8},
    )
    caption = (
        f"Each forecast is drawn at the date of its outcome. A breach is an outcome {side(sample)} "
        f"{risk_name(sample, opens_sentence=False)}. Triangles mark outcomes off the scale."
    )
    return Chart(
        "Past forecasts and what happened", figure, forecast_table(backtest.forecasts, sample), caption
    )


def comparison_fan(backtest: Backtest, limits: Range) -> Chart:
    """A small fan, named for its model, to stand beside others."""
    chart = backtest_fan(backtest, limits, height=260, ticks=4)
    chart.figure.update_layout(showlegend=False, margin_t=6)
    chart.figure.update_traces(line_width=1, selector={"name": "Outcome"})
    return Chart(MODEL_NAMES[backtest.model], chart.figure, chart.numbers)


def _outcomes(sample: Sample) -> np.ndarray:
    return sample.outcome[sample.quarters.get_indexer(sample.origins)]


def add_bands(figure: go.Figure, quarters: Iterable[object], quantiles: np.ndarray, model: str) -> None:
    colour, x = MODEL_COLOURS[model], labels(quarters)
    for depth in range(3):
        low, high = FAN_LEVELS[depth], FAN_LEVELS[-1 - depth]
        edge = {"x": x, "mode": "lines", "line": {"width": 0, "color": colour}}
        hover = "%{{y}}<extra>{} quantile</extra>".format
        figure.add_scatter(y=quantiles[:, depth], showlegend=False, hovertemplate=hover(percent(low)), **edge)
        figure.add_scatter(
            y=quantiles[:, -1 - depth],
            name=f"{high - low:.0%}",
            fill="tonexty",
            fillcolor=translucent(colour, 0.22 + 0.1 * depth),
            hovertemplate=hover(percent(high)),
            **edge,
        )
    figure.add_scatter(
        x=x, y=quantiles[:, 3], name="Median", mode="lines", line={"color": colour, "width": 2}
    )
