"""The Outlook page, and the dashboard's entry point."""

from functools import partial

import streamlit as st

from hsbqr_core.charts.fans import backtest_fan
from hsbqr_core.forecasting.models.registry import BLEND, HORSESHOE
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.sources.publishers.bundled import BUNDLED
from hsbqr_core.sources.stored import stored_panels
from hsbqr_core.wording.members import BLEND_OR_COMBINED
from hsbqr_core.wording.news import unused_news
from hsbqr_core.wording.notes import forecast_notes
from hsbqr_core.wording.outlook import record_of
from pages.components import choices
from pages.components.briefing import briefing_button
from pages.components.display import fine_print, fold, kept, notes, show_chart
from pages.components.frame import View, link, run_page
from pages.components.keeping import chosen_outlook, compare_menu, keep_button, show_move
from pages.components.news import fold_news
from pages.components.outlook import show_outlook
from pages.components.pull import pull_button
from pages.components.year_ahead import show_year_ahead


def draw(view: View) -> None:
    outlook = chosen_outlook(view)
    if (row := show_outlook(outlook)) is None:
        return
    with row:
        _actions(view, outlook)
    show_move(outlook)
    fold("The year ahead", lambda: show_year_ahead(outlook))
    fold_news(outlook)
    with st.container():  # it keeps its place while the backtest fills in
        if outlook.backtest is None:
            view.work.preview(outlook.runs.backtest, _draw_backtest)
        else:
            show_chart(kept("backtest", outlook.backtest, partial(backtest_fan, outlook.backtest)))
    _small_print(outlook)


def _actions(view: View, outlook: Outlook) -> None:
    briefing_button(view, outlook)
    keep_button(view)
    compare_menu()
    link("pages/present.py", "Presentation view", ":material/present_to_all:")
    is_blend = outlook.sample.settings.prior == BLEND.key
    st.button(
        "Use the paper's horseshoe" if is_blend else "Use the blend",
        on_click=choices.choose,
        kwargs={"prior": HORSESHOE.key if is_blend else BLEND.key},
        type="tertiary",
        icon=":material/swap_horiz:",
    )


def _draw_backtest(backtest: Backtest) -> None:
    if (finished := backtest.until_first_gap()).forecasts:
        show_chart(backtest_fan(finished))


def _small_print(outlook: Outlook) -> None:
    assert outlook.latest
    sample, record = outlook.sample, record_of(outlook)
    notes([BLEND_OR_COMBINED, unused_news(sample)])
    about_record = [record.summary, record.caveats] if record else []
    fine_print([*about_record, *forecast_notes(outlook.latest, sample)])
    if list(stored_panels()) == [BUNDLED]:
        pull_button(primary=False)


run_page("Outlook", draw)
