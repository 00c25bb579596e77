"""The findings' charts: the dashboard's, pared down to what an audience can take in at a glance."""

import pandas as pd

from hsbqr_core.analysis.drivers import Split
from hsbqr_core.charts.drivers import signed_bars
from hsbqr_core.charts.fans import backtest_range, outlook_fan
from hsbqr_core.charts.theme import MODEL_COLOURS, RISK, Chart, translucent
from hsbqr_core.charts.timeline import add_outcomes, known_recessions, labels, timeline
from hsbqr_core.evaluation.records import Record
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.wording.findings import CENTRAL, bad_case, plain_unit
from hsbqr_core.wording.headline import decimals

_HEIGHT, _NAMED_BARS = 280, 4
_REST, _WHOLE = "Smaller pushes together", "Whole change"


def plain_fan(outlook: Outlook) -> Chart:
    chart = outlook_fan(outlook, height=_HEIGHT, history=8)
    assert chart is not None, "a briefing waits for its paths"
    figure = chart.figure.update_traces(name=CENTRAL, selector={"name": "Median"})
    figure.data[-1].name = bad_case(outlook.sample)
    figure.update_yaxes(title_text=plain_unit(figure.layout.yaxis.title.text))
    return Chart("The quarters ahead", figure, chart.numbers, chart.caption)


def move_bars(change: Split) -> Chart:
    """The longest bars, among them the longest each way, which the sentence beside them names."""
    sample, parts = change.sample, change.by_group()
    parts = parts[parts.index.isin([*change.groups.index, *change.others])]
    is_named = (parts == parts.max()) | (parts == parts.min())
    shown = pd.concat([parts[is_named], parts[~is_named].sort_values(key=abs, ascending=False)])
    shown = shown.iloc[:_NAMED_BARS].sort_values(key=abs, ascending=False)
    has_rest = len(shown) < len(change.groups) + len(change.others)
    totals = ({_REST: change.total - shown.sum()} if has_rest else {}) | {_WHOLE: change.total}
    bars = pd.concat([shown, pd.Series(totals)])
    unit = "percentage points" if sample.target.suffix else plain_unit(sample.target.unit)
    unit += ", annualised" * sample.target.is_annualised
    figure = signed_bars(bars, unit, decimals(sample) + 1, totals, sample.settings.is_upper, bold_last=True)
    return Chart("What moved it", figure, bars.reset_index())


def record_chart(backtest: Backtest, record: Record) -> Chart:
    """Its dots are the crossings that the record counts."""
    sample, dates, level = backtest.sample, backtest.target_dates, backtest.sample.settings.level
    unit, colour = plain_unit(sample.target.unit), MODEL_COLOURS[backtest.model]
    figure, x = timeline(dates, unit, known_recessions(sample), _HEIGHT), labels(dates)
    low, high = backtest.quantiles(sorted([level, 1 - level])).T
    edge = {"x": x, "mode": "lines", "line": {"width": 0, "color": colour}, "hoverinfo": "skip"}
    figure.add_scatter(y=low, showlegend=False, **edge)
    figure.add_scatter(
        y=high, name="Forecast range", fill="tonexty", fillcolor=translucent(colour, 0.2), **edge
    )
    line = {"color": RISK, "width": 1.5}
    figure.add_scatter(x=x, y=backtest.quantiles(level), name=bad_case(sample), mode="lines", line=line)
    add_outcomes(figure, dates, backtest.actual, backtest_range([backtest]), sample)
    crossed = pd.Series(record.actual, labels(record.target_dates))[record.breach]
    marker = {"color": RISK, "size": 9}
    figure.add_scatter(
        x=list(crossed.index), y=crossed, name="Crossing counted", mode="markers", marker=marker
    )
    return Chart("The record", figure, crossed.reset_index())
