"""The Outlook page, and the dashboard's entry point."""

import streamlit as st

from hsbqr_core.charts.fans import backtest_fan
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.sources.load import stored_panels
from hsbqr_core.sources.publishers.bundled import BUNDLED
from hsbqr_core.wording.notes import forecast_notes
from pages.components.briefing import briefing_button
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
    if shown.record:
        st.markdown(literal(shown.record.summary))
    notes(forecast_notes(shown.latest, sample))


def _draw_backtest(backtest: Backtest) -> None:
    if (finished := backtest.until_first_gap()).forecasts:
        show_chart(backtest_fan(finished))


run_page("Outlook", draw)
