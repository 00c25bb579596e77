"""The trend and the volatility through time."""

import pandas as pd
import plotly.graph_objects as go

from hsbqr_core.charts.theme import GREY, MODEL_COLOURS, Chart, translucent
from hsbqr_core.charts.timeline import known_recessions, labels, timeline
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.states import trend_sentence, volatility_sentence


def trend_chart(states: pd.DataFrame, sample: Sample) -> Chart:
    """`states` is from `FittedModel.states`, and `sample` is the one that it was fitted on."""
    caption = f"{trend_sentence(states, sample)} It is what to expect with every predictor at its average."
    return Chart("The trend", _band(states, "trend", "Trend", sample), _numbers(states, "trend"), caption)


def volatility_chart(states: pd.DataFrame, sample: Sample) -> Chart:
    figure = _band(states, "volatility", "Recent volatility", sample)
    total = _every_quarter(states)["with_conditions"]
    line = {"color": GREY, "width": 1.2}
    figure.add_scatter(x=labels(total.index), y=total, name="With conditions", mode="lines", line=line)
    figure.update_yaxes(rangemode="tozero")
    numbers = _numbers(states, "volatility|with_conditions")
    caption = f"{volatility_sentence(states, sample)} The grey line allows for each quarter's predictors too."
    return Chart("The size of a typical surprise", figure, numbers, caption)


def _band(states: pd.DataFrame, state: str, name: str, sample: Sample) -> go.Figure:
    colour = MODEL_COLOURS[sample.settings.prior]
    figure = timeline(states.index, sample.target.unit, known_recessions(sample), 320, ticks=6)
    x, edge = (
        labels(states.index),
        {"mode": "lines", "line": {"width": 0, "color": colour}, "hoverinfo": "skip"},
    )
    figure.add_scatter(x=x, y=states[f"{state}_low"], showlegend=False, **edge)
    shade = {"fill": "tonexty", "fillcolor": translucent(colour, 0.2)}
    figure.add_scatter(x=x, y=states[f"{state}_high"], name="90% range", **shade, **edge)
    return figure.add_scatter(
        x=x, y=states[state], name=name, mode="lines", line={"color": colour, "width": 2.4}
    )


def _every_quarter(states: pd.DataFrame) -> pd.DataFrame:
    """With gaps for the quarters that did not train."""
    return states.reindex(pd.period_range(states.index[0], states.index[-1]))


def _numbers(states: pd.DataFrame, columns: str) -> pd.DataFrame:
    return states.filter(regex=columns).set_axis(labels(states.index)).rename_axis("quarter").reset_index()
