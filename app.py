"""The Outlook page, and the dashboard's entry point."""

from functools import partial

import streamlit as st

from hsbqr_core.analysis.news import news_samples
from hsbqr_core.charts.fans import backtest_fan
from hsbqr_core.forecasting.models.registry import BLEND, HORSESHOE
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.sources.publishers.bundled import BUNDLED
from hsbqr_core.sources.stored import stored_panels
from hsbqr_core.topics import house_view, news, outlook, year_ahead
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.record import verdict_of
from hsbqr_core.topics.reproduce import small_print
from hsbqr_core.wording.news import step_name, unused_news
from hsbqr_core.wording.notes import BLEND_OR_COMBINED
from pages.components import choices
from pages.components.briefing import briefing_button
from pages.components.display import fine_print, fold, kept, notes, show_chart
from pages.components.frame import View, link, run_page
from pages.components.keeping import chosen_briefing, compare_menu, keep_button, show_move
from pages.components.outlook import show_outlook
from pages.components.pull import pull_button
from pages.components.sections import show_section


def draw(view: View) -> None:
    briefing = chosen_briefing(view)
    if (row := show_outlook(briefing)) is None:
        return
    with row:
        _actions(view, briefing)
    show_move(briefing)
    fold("The year in detail", lambda: _year_ahead(briefing))
    if news_samples(briefing.sample):
        fold("The forecast month by month", lambda: _news(briefing), "step" in choices.stored())
    with st.container():  # it keeps its place while the backtest fills in
        if (backtest := briefing.model.backtest) is None:
            view.work.preview(briefing.model.runs.backtest, _draw_backtest)
        else:
            show_chart(kept("backtest", backtest, partial(backtest_fan, backtest)))
    _small_print(briefing)
    if briefing.year:  # in the order of the answers
        view.offer("year-ahead", briefing.sample, **briefing.flags)
    view.offer("forecast", briefing.sample, **briefing.flags, since=briefing.kept and briefing.kept.name)
    if not briefing.year:
        view.offer("year-ahead", briefing.sample, **briefing.flags)


def _actions(view: View, briefing: Briefing) -> None:
    briefing_button(view, briefing)
    keep_button(view, briefing)
    compare_menu()
    link("pages/present.py", "Presentation view", ":material/present_to_all:")
    is_blend = briefing.sample.settings.prior == BLEND.key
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


def _year_ahead(briefing: Briefing) -> None:
    if briefing.outlook.runs.year_ahead is None:
        notes(["These data are too short to forecast a year ahead."])
    elif section := year_ahead.in_tables(briefing):
        show_section(section, has_title=False)
    else:
        notes(["Fitting the quarters ahead…"])


def _news(briefing: Briefing) -> None:
    if not (steps := briefing.model.news):
        notes(["Fitting each month's forecast…"])
        return
    show_section(news.month_by_month(briefing), has_title=False)
    moves = {str(count): step_name(step) for count, step in enumerate(steps) if count}
    chosen = str(len(moves))
    if len(moves) > 1:
        chosen = choices.select("step", "Step", moves, chosen, as_segments=True, label_visibility="collapsed")
    show_section(news.one_step(steps[: int(chosen) + 1]))


def _small_print(briefing: Briefing) -> None:
    verdict = verdict_of(briefing.model)
    notes([BLEND_OR_COMBINED, unused_news(briefing.sample)])
    about_record = [verdict.statistics, verdict.caveats] if verdict else []
    if briefing.year:  # the two answers leave no room for these
        quarter = outlook.summary(briefing)
        about_record = [f"Next quarter: {outlook.spaced(*quarter.text, *quarter.notes)}", *about_record]
    fine_print([*house_view.how_read(briefing), *about_record, *small_print(briefing)])
    if list(stored_panels()) == [BUNDLED]:
        pull_button(primary=False)


run_page("Outlook", draw)
