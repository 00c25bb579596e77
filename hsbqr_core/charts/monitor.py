"""The Monitor's charts: a small fan for each risk, the heat map of risk through time, and economies."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.analysis.standing import risk_by_horizon
from hsbqr_core.charts import blocks
from hsbqr_core.charts.fans import outlook_fan
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.report.chart import RISK, Axis, Chart, Series
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.wording.fans import fan_name, usual_fan
from hsbqr_core.wording.headline import amount, decimals, rank_phrase, risk_name

_ROW_HEIGHT = 12
_RANK = "More risk than in {:.0%} of quarters"


def small_fan(outlook: Outlook, height: int = 170) -> Chart | None:
    """The outlook's fan without legend or labels. None until its paths are ready."""
    if (chart := outlook_fan(outlook, height=height, history=8, ticks=3)) is None:
        return None
    title = f"{fan_name(outlook.sample, usual_fan(outlook.sample))} ({chart.y.title})"
    series = [replace(each, labels={}) if each.colour == RISK else each for each in chart.series]
    return replace(
        chart, title=title, series=series, y=replace(chart.y, title=""), caption="", has_legend=False
    )


def heat_map(backtests: Mapping[str, Mapping[int, Backtest | None]]) -> Chart | None:
    """A block of rows for each risk, one row per horizon. A backtest that is not ready leaves a blank row."""
    ready = {
        risk: found for risk, each in backtests.items() if (found := {h: b for h, b in each.items() if b})
    }
    if not ready:
        return None
    numbers = pd.concat([risk_by_horizon(each).assign(risk=risk) for risk, each in ready.items()])
    span = blocks.labels(pd.period_range(numbers["origin"].min(), numbers["origin"].max()))
    numbers = numbers.astype({"origin": str})[["risk", "horizon", "origin", "gar", "rank"]]
    series, marks, top = [], dict[float, str](), 0.0
    for risk, each in backtests.items():
        places, top = top + np.arange(len(each)), top + len(each) + 0.5
        marks |= {place: f"{horizon}Q" for place, horizon in zip(places, each, strict=True)}
        table = numbers[numbers["risk"] == risk].set_index(["horizon", "origin"])
        table = table.reindex(pd.MultiIndex.from_product([each, span]))
        ranks, hover = table["rank"].to_numpy(float).reshape(len(each), -1), np.full(len(table), "")
        if risk in ready:
            sample = next(iter(ready[risk].values())).sample
            said = f"From {{}}: {{:,.{decimals(sample)}f}}{sample.target.suffix}\n{_RANK}"
            hover = np.array(list(map(said.format, span * len(each), table["gar"], table["rank"])))
        series.append(
            Series(risk.capitalize(), "cells", span, ranks, base=places, hover=hover.reshape(ranks.shape))
        )
    caption = (
        "Each row is a horizon in quarters, and each column the quarter that the forecast was made from. "
        "The redder, the higher the risk against the rest of its row."
    )
    y, height = Axis(limits=(top - 1, -0.5), marks=marks), round(40 + _ROW_HEIGHT * max(top - 0.5, 7))
    return blocks.timeline(
        "Risk by horizon through time", series, y, numbers, caption, has_legend=False, height=height
    )


def economies_chart(ranked: Mapping[str, Outlook], numbers: pd.DataFrame) -> Chart:
    """One row per economy, in the order given: its bands, median and at-risk figure, and then its rank."""
    sample = next(iter(ranked.values())).sample
    dates, settings = numbers["target_date"], sample.settings
    names = list(numbers["economy"] if dates.nunique() == 1 else numbers["economy"] + ", " + dates)
    forecasts = [each.latest.distribution for each in ranked.values() if each.latest]
    quantiles = blocks.fan_quantiles(forecasts, names, settings.level)
    *bands, median = blocks.fan_bands(quantiles, model_colour(settings.prior))
    gar, side = quantiles[settings.level], "right" if settings.is_upper else "left"
    texts = {row: (amount(value, sample), side) for row, value in enumerate(gar)}
    series = [
        *(replace(each, kind="bars") for each in bands),
        replace(median, kind="dots", symbol="line-ns", size=13),
        blocks.dots(blocks.at_risk_name(sample), gar, RISK, size=9, labels=texts),
    ]
    ranks = [rank_phrase(each.rank).capitalize() if each.rank else "" for each in ranked.values()]
    caption = "Each economy has its own model. On the right is its risk today against its own history."
    y = Axis(blocks.target_title(sample), blocks.padded(quantiles, 0.2))
    chart = blocks.rows_chart(f"{risk_name(sample)} by economy", series, y, numbers, caption, asides=ranks)
    return replace(chart, has_legend=True, height=100 + 28 * len(names))
