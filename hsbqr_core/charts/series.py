"""One series, as published and as the model sees it."""

import pandas as pd

from hsbqr_core.charts.theme import Chart, ink
from hsbqr_core.charts.timeline import add_off_scale_marks, calm_range, labels, timeline
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.panel import TRANSFORMS, Panel, Spans


def series_charts(panel: Panel, code: str) -> list[Chart]:
    recessions = () if code in panel.foreign else panel.recessions
    raw, transformed = panel.values[code], panel.transformed[code]
    before = _line(f"{panel.names[code]}, as in the data", raw, "Own units", recessions)
    after = _line("As the model sees it", transformed, TRANSFORMS[panel.codes[code]].capitalize(), recessions)
    if transformed.count() > 1 and panel.codes[code] not in (1, 4):
        values = transformed.to_numpy()
        add_off_scale_marks(
            after.figure,
            transformed.index,
            values,
            calm_range([(transformed.index, values)]),
            "{:.3g}".format,
        )
    return [before, after]


def target_chart(sample: Sample) -> Chart:
    values = sample.target.values.loc[sample.quarters]
    chart = _line("As it is forecast", values, sample.target.unit, sample.target.recessions)
    limits = calm_range([(sample.quarters, values.to_numpy())])
    add_off_scale_marks(chart.figure, sample.quarters, values.to_numpy(), limits, "{:.3g}".format)
    chart.figure.update_layout(height=190)
    return chart


def _line(title: str, series: pd.Series, unit: str, recessions: Spans) -> Chart:
    figure = timeline(series.index, unit, recessions, height=300, ticks=4)
    figure.add_scatter(x=labels(series.index), y=series, **ink("Value", 1.5))
    figure.update_layout(showlegend=False, margin_t=6)
    return Chart(title, figure, pd.DataFrame({"quarter": labels(series.index), "value": series.to_numpy()}))
