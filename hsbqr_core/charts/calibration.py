"""Do stated chances come true as often as stated?"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hsbqr_core.charts.theme import GREY, MODEL_COLOURS, Chart, ink, model_line, new_figure, translucent
from hsbqr_core.charts.timeline import known_recessions, labels, timeline
from hsbqr_core.evaluation.diagnostics import pit_histogram, pit_qq
from hsbqr_core.evaluation.records import Record
from hsbqr_core.wording.headline import percent


def pit_qq_chart(records: Sequence[Record]) -> Chart:
    """The band is the first record's."""
    points = [pit_qq(record).assign(model=record.name) for record in records]
    band = points[0]
    figure = new_figure("Where it should be if calibrated", "PIT, sorted", 400)
    edge = {"x": band["uniform"], "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
    figure.add_scatter(y=band["lower"], showlegend=False, **edge)
    figure.add_scatter(
        y=band["upper"], showlegend=False, fill="tonexty", fillcolor=translucent(GREY, 0.2), **edge
    )
    figure.add_scatter(x=[0, 1], y=[0, 1], showlegend=False, hoverinfo="skip", **ink("Calibrated", 1))
    for record, each in reversed(list(zip(records, points, strict=True))):
        figure.add_scatter(
            x=each["uniform"], y=each["pit"], **model_line(record.model, 3 if each is band else 1.5)
        )
    figure.update_xaxes(range=[0, 1], tickformat=".0%").update_yaxes(
        range=[0, 1], tickformat=".0%", hoverformat=".0%"
    )
    figure.update_layout(legend_traceorder="reversed", showlegend=True)
    caption = (
        "The PIT is the chance that a forecast gave to an outcome at most as high as the real one. "
        "A calibrated model follows the diagonal and stays in the grey band 95% of the time."
    )
    if records[0].overlap > 1:
        caption += f" Forecasts overlap, so the band is a block bootstrap of {records[0].name}."
    return Chart("PIT against the ideal", figure, pd.concat(points), caption)


def pit_histogram_chart(record: Record) -> Chart:
    bins = pit_histogram(record)
    figure = new_figure("PIT", "Forecasts", 400)
    figure.add_bar(
        x=(bins["left"] + bins["right"]) / 2,
        y=bins["count"],
        name=record.name,
        marker_color=translucent(MODEL_COLOURS[record.model], 0.8),
    )
    figure.add_scatter(x=[0, 1], y=[bins["expected"].iloc[0]] * 2, **ink("If calibrated", 1.5))
    figure.update_xaxes(range=[0, 1], tickformat=".0%").update_layout(bargap=0.06)
    caption = (
        "Flat is calibrated. A hump means forecasts too wide; high ends mean too narrow; a slope means bias."
    )
    return Chart(f"PIT histogram: {record.name}", figure, bins, caption)


def breaches_chart(records: Sequence[Record]) -> Chart:
    first = records[0]
    dates = labels(first.target_dates)
    numbers = pd.DataFrame(
        {"target_date": dates, "On target": first.tail_chance * np.arange(1, len(dates) + 1)}
    )
    figure = timeline(first.target_dates, "Breaches so far", known_recessions(first.sample))
    for record in records:
        numbers[record.name] = np.cumsum(record.breach)
        figure.add_scatter(
            x=dates,
            y=numbers[record.name],
            line_shape="hv",
            **model_line(record.model, 3 if record is first else 1.5),
        )
    figure.add_scatter(x=dates, y=numbers["On target"], **ink("On target", 1))
    side = "above" if first.sample.settings.is_upper else "below"
    caption = (
        f"Each step is an outcome {side} the {percent(first.level)} quantile. "
        "Steps in a cluster mean that a model reacted late."
    )
    return Chart("Breaches over time", figure, numbers, caption)
