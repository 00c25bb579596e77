"""The Outlook page's monthly news."""

import streamlit as st

from hsbqr_core.analysis.news import news_samples
from hsbqr_core.charts.news import mover_charts, steps_chart
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.wording.news import NEWS_NARROWS, step_name
from hsbqr_core.wording.outlook import news_summary
from pages.components import choices
from pages.components.display import fold, literal, notes, show_chart


def fold_news(outlook: Outlook) -> None:
    if news_samples(outlook.sample):
        fold("The forecast month by month", lambda: _show_news(outlook), "step" in choices.stored())


def _show_news(outlook: Outlook) -> None:
    if not (steps := outlook.news):
        notes(["Fitting each month's forecast…"])
        return
    show_chart(steps_chart(steps))
    moves = {str(count): step_name(step) for count, step in enumerate(steps) if count}
    chosen = str(len(moves))
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(moves) > 1:
            chosen = choices.select(
                "step", "Step", moves, chosen, as_segments=True, label_visibility="collapsed"
            )
        st.markdown(literal(news_summary(outlook, int(chosen))))
    notes([NEWS_NARROWS])
    for column, chart in zip(st.columns(2, gap="medium"), mover_charts(steps[int(chosen)]), strict=False):
        with column:
            show_chart(chart)
