"""Why Growth-at-Risk is where it is, why it moved, and how both went through time."""

from dataclasses import replace

import streamlit as st

from hsbqr_core.analysis.drivers import effect_intervals
from hsbqr_core.analysis.news import news_samples
from hsbqr_core.charts.drivers import profile_chart, strongest_chart
from hsbqr_core.report.section import Section
from hsbqr_core.runs.plans import news_run, posteriors_run
from hsbqr_core.topics import drivers, term_structure, through_time
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.outlook import PROVISIONAL
from hsbqr_core.wording.headline import percent
from hsbqr_core.wording.news import SAME_QUARTER
from pages.components import choices
from pages.components.display import answer, fold, notes, show_chart
from pages.components.frame import View, run_page
from pages.components.held_scenario import held_view, view_subject
from pages.components.outlook import WAITING
from pages.components.sections import show_section

_MODEL_ALONE = "This page shows the model alone, without the house view."
_CHANGES = {"quarter": "Since a quarter ago", "news": "With the latest news"}


def draw(view: View) -> None:
    sample = view.sample
    top = st.container()
    briefing = Briefing(sample, view.data, view.work.get)
    is_news = (
        bool(news_samples(sample))
        and choices.select("change", "Change", _CHANGES, as_segments=True, label_visibility="collapsed")
        == "news"
    )
    split, is_provisional = _news(view) if is_news else _quarter(briefing)
    with top:
        if split is None:
            answer(WAITING)
            return
        groups = drivers.by_group(split)
        alone = _MODEL_ALONE if held_view(view_subject(sample)).text else ""
        more = (alone, *groups.text, PROVISIONAL if is_provisional else "", SAME_QUARTER if is_news else "")
        view.answer(groups.title, *more, forecast=briefing.model.latest)
    _show(replace(groups, text=()))
    fold("The parts of the remainder", lambda: _show(drivers.remainder(split)))
    if drivers.by_series(split):
        codes = split.level.series.index
        linked = choices.stored().get("group")
        published = {sample.panel.groups[code] for code in codes} & {linked}  # as older links name them
        names = sorted({sample.panel.driver_groups[code] for code in codes} | published)
        group = choices.select("group", "Series in", {"": "All groups"} | choices.same(names), width=360)
        _show(drivers.by_series(split, group or None))
    for part in (_history, _term_structure, lambda shown: _show(drivers.states(shown))):
        with st.container():  # each keeps its place while an earlier one is still being fitted
            part(briefing)
    view.offer("backtest", sample, drivers=True)
    view.offer("forecast", sample, horizon="1-8")
    if not split.level.series.empty:
        fold(
            "The strongest predictors",
            lambda: _coefficients(view),
            bool(choices.stored().keys() & {"at", "series"}),
        )


def _show(section: Section | None) -> None:
    if section:
        show_section(section, has_title=False)


def _history(briefing: Briefing) -> None:
    st.divider()
    with_hindsight = bool(through_time.crises_left_out(briefing.sample)) and st.toggle(
        "Add the years before the record, in hindsight",
        through_time.needs_hindsight(briefing.sample),
        key="hindsight",
    )
    if past := through_time.history(briefing, with_hindsight):
        show_section(through_time.tail(past))
        for section in (through_time.distance(past), through_time.drivers(past)):
            st.divider()
            show_section(section)
    elif briefing.model.backtest is None:
        notes(["Fitting the past forecasts, for the charts through time…"])


def _term_structure(briefing: Briefing) -> None:
    st.divider()
    top = st.container()
    with st.container(horizontal=True):
        averaged = term_structure.averaged(briefing)
        is_single = averaged is not briefing and choices.switch("single", "Single quarters")
        is_quick = term_structure.is_quick_to_test(briefing.sample)
        tests_all = is_quick or st.toggle("Test the record at every horizon (slow)", key="test_horizons")
    with top:
        if section := term_structure.term_structure(briefing if is_single else averaged, tests_all):
            show_section(section)
    st.divider()


def _quarter(briefing: Briefing) -> tuple[drivers.Explained | None, bool]:
    model = briefing.model
    latest = model.latest
    previous = model.previous
    if latest is None or (previous is None and model.runs.previous):
        return None, False
    return drivers.explain_quarter(briefing.sample, latest, previous), model.is_provisional


def _news(view: View) -> tuple[drivers.Explained | None, bool]:
    return view.first_ready(
        lambda corrected: news_run(view.sample, view.data, corrected).then(drivers.explain_news)
    )


def _coefficients(view: View) -> None:
    if (posteriors := view.work.get(posteriors_run(view.sample, view.sample.origins[-1]))) is None:
        notes([WAITING])
        return
    sample = view.sample
    settings = view.sample.settings
    intervals = effect_intervals(posteriors, sample)
    left, right = st.columns(2, gap="medium")
    with left:
        nearest = min(settings.quantiles, key=lambda level: abs(level - settings.level))
        levels = {str(level): percent(level) for level in settings.quantiles}
        level = float(choices.select("at", "Quantile", levels, str(nearest)))
        strongest = strongest_chart(intervals, level, sample)
        show_chart(strongest)
    with right:
        code = choices.select(
            "series", "Series", {code: sample.panel.names[code] for code in strongest.numbers["code"]}
        )
        show_chart(profile_chart(intervals, code, sample))


run_page("Drivers", draw)
