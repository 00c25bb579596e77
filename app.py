"""The Outlook page, and the dashboard's entry point."""

import streamlit as st
from pages.components.briefing import briefing_button

from hsbqr_core.charts.fans import backtest_fan
from hsbqr_core.evaluation.track_record import track_record
from hsbqr_core.forecasting.notes import data_note, sampler_report
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.sources.load import stored_panels
from hsbqr_core.sources.us_panels import BUNDLED
from pages.components.display import literal, notes, show_chart
from pages.components.frame import View, link, run_page
from pages.components.outlook import show_outlook
from pages.components.pull import pull_button


def draw(view: View) -> None:
    shown, sample = show_outlook(view), view.sample
    if shown.latest is None:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        briefing_button(view)
        link("pages/present.py", "Presentation view", ":material/present_to_all:")
        if list(stored_panels()) == [BUNDLED]:
            pull_button(primary=False)

    if shown.backtest is None:
        view.work.preview(shown.runs.backtest, _draw_backtest)
    else:
        _draw_backtest(shown.backtest)
    if shown.backtest and shown.historical:
        st.markdown(literal(track_record(shown.backtest, shown.historical).summary))

    notes(
        [
            sample.target.definition,
            data_note(sample, shown.latest.origin),
            sampler_report([shown.latest], sample)[0],
            (
                "The backtest is pseudo out-of-sample: each forecast sees only earlier quarters, "
                "but as revised today."
            ),
        ]
    )


def _draw_backtest(backtest: Backtest) -> None:
    if backtest.forecasts:
        show_chart(backtest_fan(backtest))


run_page("Outlook", draw)
