"""One series, as published and as the model sees it."""

from dataclasses import replace

import pandas as pd

from hsbqr_core.charts.blocks import by_quarter, calm_range, line, off_scale_marks, timeline
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import Axis, Chart
from hsbqr_core.sources.panel import TRANSFORMS, Panel, Spans


def series_charts(panel: Panel, code: str) -> list[Chart]:
    """Two charts of one series: as published, and as transformed."""
    recessions, transform = () if code in panel.foreign else panel.recessions, panel.codes[code]
    transformed, unit = panel.transformed[code], TRANSFORMS[transform].capitalize()
    is_clipped = transformed.count() > 1 and transform not in (1, 4)
    meaning = panel.meaning(code)
    raw_unit = meaning.unit if meaning.period else meaning.suffix or meaning.level_unit  # none if unstated
    return [
        _line(f"{panel.names[code]}, as in the data", panel.values[code], raw_unit, recessions, False),
        _line("As the model sees it", transformed, unit, recessions, is_clipped),
    ]


def target_chart(sample: Sample) -> Chart:
    """The target through time, in the units in which it is forecast."""
    target = sample.target
    chart = _line(
        "As it is forecast", target.values.loc[sample.quarters], target.unit, target.recessions, True
    )
    return replace(chart, height=190)


def _line(title: str, values: pd.Series, unit: str, recessions: Spans, is_clipped: bool) -> Chart:
    limits = calm_range(values) if is_clipped else None
    marks = off_scale_marks(values, limits, "{:.3g}".format) if limits else []
    series, numbers = [line("Value", values, size=1.5), *marks], by_quarter(values.to_frame("value"))
    return timeline(
        title, series, Axis(unit, limits), numbers, "", recessions, 4, has_legend=False, height=300
    )
