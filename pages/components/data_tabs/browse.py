"""Look at any series, see how the model uses it, and choose the predictors."""

import streamlit as st

from hsbqr_core.charts.series import series_charts
from hsbqr_core.sources.publishers.months import one_series
from hsbqr_core.wording.notes import data_note, data_use
from pages.components import choices
from pages.components.display import notes, show_chart, show_grid
from pages.components.frame import View
from pages.components.sidebar import predictor_picker, series_labels


def draw(view: View) -> None:
    sample = view.sample
    panel, origin = sample.panel, sample.origins[-1]
    left, right = st.columns(2, gap="medium")
    with left:
        code = choices.select("browse", "Series", series_labels(panel), sample.target.column)
    with right:
        predictor_picker(panel, place="page")
    for column, chart in zip(
        st.columns(2, gap="medium"), series_charts(one_series(panel, code), code), strict=True
    ):
        with column:
            show_chart(chart)
    use = data_use(sample, origin).sort_values(
        ["Status", "Missing at origin"], ascending=[True, False], kind="stable"
    )
    show_grid(f"How each series is used at {origin}", use.reset_index())
    notes([data_note(sample, origin), *panel.notes])
