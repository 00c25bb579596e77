"""The ranking of economies: for each, a bar from its figure at risk to its median."""

from dataclasses import replace

import pandas as pd

from hsbqr_core.charts import blocks
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import RISK, Axis, Chart, Series, Side
from hsbqr_core.wording.headline import bad_case, number, opening

_ROW_HEIGHT = 21


def ranking_chart(numbers: pd.DataFrame, sample: Sample, subject: str, marked: str = "") -> Chart:
    """A row for each of `numbers`, in their order. The economy that is `marked` is named in bold."""
    names = list(numbers["economy"].where(numbers["warnings"] == "", numbers["economy"] + " *"))
    at_risk = numbers["gar"].to_numpy()
    median = numbers["median"].to_numpy()
    colour = model_colour(sample.settings.prior)
    tail_side: Side = "right" if sample.settings.is_upper else "left"
    median_side: Side = "left" if sample.settings.is_upper else "right"

    def labels(column: str, side: Side) -> dict[int, tuple[str, Side]]:
        return {
            row: (number(value, 1) + sample.target.suffix, side) for row, value in enumerate(numbers[column])
        }

    series = [
        Series("Distance", "bars", names, median, colour, at_risk, opacity=0.3, in_legend=False, hover=False),
        Series(
            opening(bad_case(sample)), "dots", names, at_risk, RISK, size=9, labels=labels("gar", tail_side)
        ),
        Series("Median", "dots", names, median, colour, size=9, labels=labels("median", median_side)),
    ]
    caption = "The longer the bar, the further a bad outcome lies from the median."
    if (numbers["warnings"] != "").any():
        caption += " A figure marked * comes with a warning."
    unit = "%" if sample.target.is_annualised and sample.settings.uses_paths else sample.target.unit
    chart = blocks.rows_chart(
        f"{opening(subject)}, by economy",
        series,
        Axis(unit, blocks.padded([*at_risk, *median], 0.1)),
        numbers,
        caption,
        bold=[row for row, name in enumerate(numbers["economy"]) if name == marked],
        asides=[f"Data to {origin}" for origin in numbers["origin"]]
        if numbers["origin"].nunique() > 1
        else [],
    )
    return replace(chart, has_legend=True, height=110 + _ROW_HEIGHT * max(len(names), 5))
