"""The Outlook page, and the dashboard's entry point."""

import streamlit as st

from hsbqr_core.charts.fans import backtest_fan
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.sources.publishers.bundled import BUNDLED
from hsbqr_core.sources.stored import stored_panels
from hsbqr_core.wording.outlook import outlook_notes, record_of
from pages.components.briefing import briefing_button
from pages.components.display import literal, notes, show_chart
from pages.components.frame import View, link, run_page
from pages.components.news import show_news
from pages.components.outlook import show_outlook
from pages.components.pull import pull_button
from pages.components.year_ahead import show_year_ahead


def draw(view: View) -> None:
    outlook = Outlook(view.sample, view.data, view.work.get)
    if show_outlook(outlook) is None:
        return
    # Each part keeps its place while others arrive.
    actions = st.container(horizontal=True, vertical_alignment="center")
    year, news, past = st.container(), st.container(), st.container()
    with year:
        show_year_ahead(outlook)
    with news:
        show_news(outlook)
    with past:
        if outlook.backtest is None:
            view.work.preview(outlook.runs.backtest, _draw_backtest)
        else:
            _draw_backtest(outlook.backtest)
        if record := record_of(outlook):
            st.markdown(literal(record.summary))
    notes(outlook_notes(outlook))
    with actions:
        briefing_button(view)
        link("pages/present.py", "Presentation view", ":material/present_to_all:")
        if list(stored_panels()) == [BUNDLED]:
            pull_button(primary=False)


def _draw_backtest(backtest: Backtest) -> None:
    if (finished := backtest.until_first_gap()).forecasts:
        show_chart(backtest_fan(finished))


run_page("Outlook", draw)
