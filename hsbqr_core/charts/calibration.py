"""Do stated chances come true as often as stated?"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hsbqr_core.charts.blocks import (
    UNLISTED,
    band,
    bars,
    by_quarter,
    known_recessions,
    line,
    model_line,
    timeline,
)
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.evaluation.diagnostics import pit_histogram, pit_qq
from hsbqr_core.evaluation.records import Record
from hsbqr_core.report.chart import GREY, Axis, Chart
from hsbqr_core.wording.headline import percent, side


def pit_qq_chart(records: Sequence[Record]) -> Chart:
    """The band is the first record's."""
    points = [pit_qq(record).assign(model=record.name) for record in records]
    first = points[0].set_index("uniform")
    series = [
        band("Calibrated", first["lower"], first["upper"], GREY, **UNLISTED),
        line("Calibrated", pd.Series([0, 1]), size=1, **UNLISTED),
    ]
    for record, each in zip(records, points, strict=True):
        series.append(
            model_line(record.model, each.set_index("uniform")["pit"], 3 if each is points[0] else 1.5)
        )
    caption = (
        "The PIT is the chance that a forecast gave to an outcome at most as high as the real one. "
        "A calibrated model follows the diagonal and stays in the grey band 95% of the time."
    )
    if records[0].overlap > 1:
        caption += f" Forecasts overlap, so the band is a block bootstrap of {records[0].name}."
    x, y = (
        Axis(name, (0, 1), is_percent=True) for name in ("Where it should be if calibrated", "PIT, sorted")
    )
    return Chart("PIT against the ideal", series, x, y, pd.concat(points), caption, height=400)


def pit_histogram_chart(record: Record) -> Chart:
    bins = pit_histogram(record)
    counts = bins["count"].set_axis((bins["left"] + bins["right"]) / 2)
    series = [
        bars(record.name, counts, model_colour(record.model), opacity=0.8),
        line("If calibrated", pd.Series(bins["expected"].iloc[0], [0, 1]), size=1.5),
    ]
    caption = (
        "Flat is calibrated. A hump means forecasts too wide; high ends mean too narrow; a slope means bias."
    )
    x = Axis("PIT", (0, 1), is_percent=True)
    return Chart(f"PIT histogram: {record.name}", series, x, Axis("Forecasts"), bins, caption, height=400)


def breaches_chart(records: Sequence[Record]) -> Chart:
    first = records[0]
    counts = pd.DataFrame({each.name: np.cumsum(each.breach) for each in records}, first.target_dates)
    counts.insert(0, "On target", first.tail_chance * np.arange(1, len(counts) + 1))
    series = [
        model_line(each.model, counts[each.name], 3 if each is first else 1.5, is_stepped=True)
        for each in records
    ]
    series.append(line("On target", counts["On target"], size=1))
    caption = (
        f"Each step is an outcome {side(first.sample)} the {percent(first.level)} quantile. "
        "Steps in a cluster mean that a model reacted late."
    )
    y, numbers = Axis("Breaches so far"), by_quarter(counts, "target_date")
    return timeline("Breaches over time", series, y, numbers, caption, known_recessions(first.sample))
