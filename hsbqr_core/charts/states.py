"""The trend and the volatility through time."""

from dataclasses import replace

import pandas as pd

from hsbqr_core.charts.blocks import band, by_quarter, known_recessions, line, timeline
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import GREY, Axis, Chart
from hsbqr_core.wording.states import trend_sentence, volatility_sentence


def trend_chart(states: pd.DataFrame, sample: Sample) -> Chart:
    """`states` is from `FittedModel.states`, and `sample` is the one that it was fitted on."""
    caption = f"{trend_sentence(states, sample)} It is what to expect with every predictor at its average."
    return _state_chart("The trend", states.filter(regex="trend"), "trend", "Trend", caption, sample)


def volatility_chart(states: pd.DataFrame, sample: Sample) -> Chart:
    caption = f"{volatility_sentence(states, sample)} The grey line allows for each quarter's predictors too."
    title, shown = "The size of a typical surprise", states.filter(regex="volatility|with_conditions")
    chart = _state_chart(title, shown, "volatility", "Recent volatility", caption, sample)
    # With gaps for the quarters that did not train.
    total = states["with_conditions"].reindex(pd.period_range(states.index[0], states.index[-1]))
    y = replace(chart.y, limits=(0, 1.05 * shown.max(axis=None)))
    return replace(chart, series=[*chart.series, line("With conditions", total, GREY, size=1.2)], y=y)


def _state_chart(
    title: str, states: pd.DataFrame, key: str, name: str, caption: str, sample: Sample
) -> Chart:
    colour, y = model_colour(sample.settings.prior), Axis(sample.target.unit)
    shade = band("90% range", states[f"{key}_low"], states[f"{key}_high"], colour)
    series = [shade, line(name, states[key], colour, size=2.4)]
    return timeline(title, series, y, by_quarter(states), caption, known_recessions(sample), 6, height=320)
