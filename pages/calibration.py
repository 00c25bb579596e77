"""Can the forecasts be trusted? Scores and tests against the benchmarks, or month by month."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hsbqr_core.information.settings import HORIZONS
from hsbqr_core.topics import calibration, calibration_by_month, sensitivity
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.scoring import evaluate_call
from pages.components import choices
from pages.components.display import answer, fine_print, notes
from pages.components.frame import View, run_page
from pages.components.real_time import real_time_switch
from pages.components.scoring import WAITING, errors_in_place, model_briefing, period_controls, rival_picker
from pages.components.sections import ask, show_answer, show_sections
from pages.components.validation import validation_button

_VIEWS = {"benchmarks": "Against benchmarks", "months": "Month by month"}


def draw(view: View) -> None:
    top = st.container()
    shown = "benchmarks"
    with (row := st.container(horizontal=True, vertical_alignment="center")):
        if view.has_months:
            shown = choices.select("record", "Record", _VIEWS, as_segments=True, label_visibility="collapsed")
        real_time_switch(view.is_us)
    briefing = model_briefing(view)
    with errors_in_place():
        (_by_month if shown == "months" else _against_benchmarks)(view, briefing, top)
    with row:
        validation_button(view, briefing)


def _against_benchmarks(view: View, briefing: Briefing, top: DeltaGenerator) -> None:
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        rivals = rival_picker(view, "rivals", calibration.usual_rivals(briefing))
    with right:
        period = period_controls()
    with top:
        if (verdict := calibration.answer(briefing, period)) is None:
            answer(WAITING)
            return
        show_answer(verdict)
    evidence = st.container()
    other_choices = st.container()
    others = choices.same(horizon for horizon in HORIZONS if horizon != view.sample.settings.horizon)
    added = choices.select_many(
        "more_horizons", "Add horizons to the tables", others, placeholder="None", width=360
    )
    horizons = list(map(int, added))
    sections = []
    with evidence, errors_in_place():
        sections = calibration.sections(briefing, rivals, period, horizons)
        show_sections(sections[:-1])
    show_sections(sections[-1:])
    for sample, models in calibration.scored_models(briefing, rivals, horizons).items():
        view.calls.append(evaluate_call(sample, models, period))
    with other_choices:
        _sensitivity(view, briefing)
    fine_print(calibration.small_print(briefing))


def _sensitivity(view: View, briefing: Briefing) -> None:
    figures = st.container()
    with_record = choices.switch(
        "choices_record", "Score each choice's record", help="It takes a backtest each."
    )
    with figures:
        if not ask(briefing, sensitivity.needs(briefing)):
            notes(["Fitting other reasonable choices…"])
        show_sections(sensitivity.sections(briefing, with_record))
    view.offer("sensitivity", view.sample, record=with_record)


def _by_month(view: View, briefing: Briefing, top: DeltaGenerator) -> None:
    period = period_controls()
    records = calibration_by_month.ready_records(briefing, period)
    otherwise = WAITING if view.work.pending else "The chosen series bring no monthly news to compare."
    with top:
        show_answer(calibration_by_month.answer(briefing, records, otherwise))
    if records:
        show_sections([calibration_by_month.scores_section(briefing, records, period)])
        view.calls.extend(calibration_by_month.calls(briefing, records, period))


run_page("Calibration", draw, has_real_time=True)
