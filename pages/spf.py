"""The model beside the Survey of Professional Forecasters."""

import streamlit as st

from hsbqr_core.forecasting.models.survey import mismatch
from hsbqr_core.topics import survey
from hsbqr_core.topics.scoring import evaluate_call
from pages.components import choices
from pages.components.display import answer, fine_print, notes
from pages.components.frame import View, run_page
from pages.components.pull import pull_button
from pages.components.real_time import real_time_switch
from pages.components.scoring import WAITING, errors_in_place, model_briefing, period_controls
from pages.components.sections import show_answer, show_evidence, show_sections

_NO_MONTHS = "A fair contest needs monthly news, which these data lack. Real time has it."


def draw(view: View) -> None:
    top = st.container()
    with (row := st.container(horizontal=True, vertical_alignment="bottom")):
        real_time_switch(view.is_us)
    briefing = model_briefing(view)
    sample = view.sample
    if not (origins := survey.survey_origins(briefing)):
        with top:
            _explain_absence(view, is_stored=bool(survey.surveys(briefing)))
        return
    with row:
        offered = {str(origin): f"{origin + 1} (origin {origin})" for origin in origins}
        origin = origins[list(offered).index(choices.select("survey_origin", "Survey", offered, width=250))]
        if not view.has_months:
            notes([_NO_MONTHS])
        elif sample.settings.news != "1" and sample.months_seen(origin) != 1:
            _offer_fair_contest()
    if chosen := survey.one_survey(briefing, origin):
        with top:
            show_answer(chosen)
        show_evidence(chosen)
    else:
        with top:
            answer(f"Fitting the forecast from {origin}…")
    period = period_controls()
    with errors_in_place():
        show_sections(survey.past_surveys(briefing, period))
    fine_print(survey.small_print(briefing))
    view.offer("forecast", sample, origin=origin)
    view.calls.append(evaluate_call(sample, [sample.settings.prior, *survey.surveys(briefing)], period))


def _explain_absence(view: View, is_stored: bool) -> None:
    if is_stored:
        answer(WAITING if view.work.pending else "The stored surveys do not reach this sample's dates.")
    elif reason := mismatch(view.sample):
        answer("The survey cannot be set beside this forecast.", reason)
        if view.sample.settings.real_time and view.sample.settings.news in ("none", "0"):
            _offer_fair_contest()
    else:
        answer("The Survey of Professional Forecasters is not stored yet.", "It is free, and needs no key.")
        pull_button()
        notes([survey.READING])


def _offer_fair_contest() -> None:
    st.button(
        "Give the model one month of news",
        on_click=choices.choose,
        kwargs={"months": "1"},
        help="The fair contest. It sets Monthly news in the sidebar.",
    )


run_page("SPF", draw, has_real_time=True)
