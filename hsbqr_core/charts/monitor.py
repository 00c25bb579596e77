"""The Monitor's charts: a small fan for each risk, and the heat map of risk through time."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hsbqr_core.analysis.standing import risk_by_horizon
from hsbqr_core.charts.fans import FAN_LEVELS, outlook_fan
from hsbqr_core.charts.theme import (
    GREY,
    MODEL_COLOURS,
    RISK,
    ZERO_LINE,
    Chart,
    axis_title,
    new_figure,
    plain,
    translucent,
)
from hsbqr_core.charts.timeline import labels, timeline
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.wording.fans import fan_name, usual_fan
from hsbqr_core.wording.headline import amount, decimals, percent, risk_name, short_risk_name
from hsbqr_core.wording.monitor import standings
from hsbqr_core.wording.outlook import rank_phrase

# Translucent, so that low risk fades into a light page and a dark one alike.
_HEAT = [
    (0, translucent(GREY, 0.06)),
    (0.5, translucent(RISK, 0.14)),
    (0.8, translucent(RISK, 0.5)),
    (1, RISK),
]
_ROW_HEIGHT = 12


def small_fan(outlook: Outlook, height: int = 170) -> Chart | None:
    if (chart := outlook_fan(outlook, height=height, history=8, ticks=3)) is None:
        return None
    figure = chart.figure.update_layout(showlegend=False, margin={"t": 4, "b": 4, "r": 12})
    name, unit = fan_name(outlook.sample, usual_fan(outlook.sample)), figure.layout.yaxis.title.text
    figure.update_yaxes(title_text="", nticks=7)
    figure.update_traces(mode="markers", text=None, selector={"marker_color": RISK})
    return Chart(f"{name} ({unit})", figure, chart.numbers)


def heat_map(backtests: Mapping[str, Mapping[int, Backtest | None]]) -> Chart | None:
    """A block of rows for each risk, one row per horizon. A backtest that is not ready leaves a blank row."""
    ready = {
        risk: found for risk, each in backtests.items() if (found := {h: b for h, b in each.items() if b})
    }
    if not ready:
        return None
    numbers = pd.concat([risk_by_horizon(each).assign(risk=risk) for risk, each in ready.items()])
    span = pd.period_range(numbers["origin"].min(), numbers["origin"].max())
    rows = sum(len(each) + 0.5 for each in backtests.values()) - 0.5
    figure = timeline(span, "", (), height=round(40 + _ROW_HEIGHT * max(rows, 7)))
    top = 0.0
    ticks: dict[float, str] = {}
    for risk, each in backtests.items():
        places = [top + row for row in range(len(each))]
        ticks |= {place: f"{horizon}Q" for place, horizon in zip(places, each, strict=True)}
        figure.add_annotation(
            text=risk.capitalize(),
            x=0,
            xref="paper",
            xanchor="right",
            xshift=-34,
            y=top + (len(each) - 1) / 2,
        )
        top += len(each) + 0.5
        if risk in ready:
            sample = next(iter(ready[risk].values())).sample
            table = numbers[numbers["risk"] == risk].pivot(index="horizon", columns="origin")
            share, figures = (table[part].reindex(index=list(each), columns=span) for part in ("rank", "gar"))
            shown = f"%{{customdata:,.{decimals(sample)}f}}{sample.target.suffix}"
            figure.add_heatmap(
                x=labels(span),
                y=places,
                z=share.to_numpy(),
                customdata=figures.to_numpy(),
                name=risk.capitalize(),
                coloraxis="coloraxis",
                hoverongaps=False,
                hovertemplate=f"From %{{x}}: {shown}<br>More risk than in %{{z:.0%}} of quarters",
            )
    figure.update_annotations(showarrow=False, font_size=13)
    figure.update_yaxes(
        tickvals=list(ticks), ticktext=list(ticks.values()), range=[rows - 0.5, -0.5], tickfont_size=10
    )
    scale = {
        "thickness": 10,
        "outlinewidth": 0,
        "tickformat": ".0%",
        "tickvals": [0, 0.5, 1],
        "ypad": 8,
        "len": 1,
    }
    figure.update_layout(
        coloraxis={"colorscale": _HEAT, "cmin": 0, "cmax": 1, "colorbar": scale},
        hovermode="closest",
        margin={"l": 136, "t": 4},
        yaxis={"showgrid": False, "zeroline": False},
    )
    caption = (
        "Each row is a horizon in quarters, and each column the quarter that the forecast was made from. "
        "The redder, the higher the risk against the rest of its row."
    )
    numbers = numbers.astype({"origin": str})[["risk", "horizon", "origin", "gar", "rank"]]
    return Chart("Risk by horizon through time", figure, numbers, caption)


def economies_chart(ranked: Mapping[str, Outlook]) -> Chart:
    """One row per economy, in the order given: its bands, median and at-risk figure, and then its rank."""
    numbers, sample = standings(ranked, "economy"), next(iter(ranked.values())).sample
    forecasts = [each.latest for each in ranked.values() if each.latest]
    quantiles = np.array([each.distribution.quantile(FAN_LEVELS) for each in forecasts])
    rows, colour = list(range(len(ranked))), MODEL_COLOURS[sample.settings.prior]
    figure = new_figure(axis_title(sample), height=100 + 28 * len(rows))
    for depth in range(3):
        low, high = quantiles[:, depth], quantiles[:, -1 - depth]
        figure.add_bar(
            y=rows,
            base=low,
            x=high - low,
            name=f"{FAN_LEVELS[-1 - depth] - FAN_LEVELS[depth]:.0%}",
            orientation="h",
            marker={"color": translucent(colour, 0.22 + 0.1 * depth), "line": {"width": 0}},
            hoverinfo="skip",
        )
    median = {"symbol": "line-ns", "size": 13, "line": {"color": colour, "width": 3}}
    figure.add_scatter(x=numbers["median"], y=rows, name="Median", mode="markers", marker=median)
    figure.add_scatter(
        x=numbers["gar"],
        y=rows,
        name=f"{short_risk_name(sample)} ({percent(sample.settings.level)})",
        mode="markers+text",
        marker={"color": RISK, "size": 9},
        text=[f" {plain(amount(value, sample))} " for value in numbers["gar"]],
        textposition="middle right" if sample.settings.is_upper else "middle left",
        textfont={"color": RISK, "weight": "bold"},
    )
    for row, each in enumerate(ranked.values()):
        if each.rank:
            text = rank_phrase(each.rank).capitalize()
            figure.add_annotation(text=text, x=1, xref="paper", xanchor="left", y=row, showarrow=False)
    dates = numbers["target_date"]
    names = numbers["economy"] if dates.nunique() == 1 else numbers["economy"] + ", " + dates
    low, high = min(quantiles.min(), numbers["gar"].min()), max(quantiles.max(), numbers["gar"].max())
    figure.update_xaxes(range=[low - 0.12 * (high - low), high + 0.12 * (high - low)], hoverformat=".3~r")
    figure.update_xaxes(showgrid=True, **ZERO_LINE).update_annotations(font_size=13)
    figure.update_yaxes(
        tickvals=rows, ticktext=list(map(plain, names)), range=[len(rows) - 0.5, -0.5], showgrid=False
    )
    figure.update_traces(hovertemplate="%{x}", selector={"type": "scatter"})
    figure.update_layout(barmode="overlay", bargap=0.4, hovermode="closest", margin_r=320)
    caption = "Each economy has its own model. On the right is its risk today against its own history."
    return Chart(f"{risk_name(sample)} by economy", figure, numbers, caption)
