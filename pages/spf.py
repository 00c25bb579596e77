"""The model beside the Survey of Professional Forecasters."""

import streamlit as st

from hsbqr_core.charts.densities import models_density
from hsbqr_core.charts.records import chances_of_fall, quantile_paths
from hsbqr_core.evaluation.records import align
from hsbqr_core.forecasting.models import survey
from hsbqr_core.forecasting.models.registry import MODEL_NAMES, runnable
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.runs.outlook import selected_forecast
from hsbqr_core.runs.plans import absences
from hsbqr_core.wording.headline import amount, in_full, outcome_dates, outcome_name, percent
from hsbqr_core.wording.months import head_start
from hsbqr_core.wording.real_time import record_basis
from hsbqr_core.wording.verdict import explain_brier, ranking, scope
from pages.components import choices
from pages.components.display import answer, fine_print, literal, notes, show_chart
from pages.components.frame import View, run_page
from pages.components.pull import pull_button
from pages.components.real_time import real_time_switch
from pages.components.scoring import WAITING, offer_scores, period_controls, ready_backtests, show_scores

_SURVEYS = ("spf-errors", "spf")
_NO_MONTHS = "A fair contest needs monthly news, which these data lack. Real time has it."
_READING = """
**Disagreement is not uncertainty.** *SPF respondents* is the spread of people's best guesses, which can
be narrow when all of them are unsure. *SPF plus past errors* puts the survey's own past misses around its
median.
"""


def draw(view: View) -> None:
    top, row = st.container(), st.container(horizontal=True, vertical_alignment="center")
    with row:
        real_time_switch(view.is_us)
    sample = view.sample
    surveys = runnable(_SURVEYS, sample, view.data)
    if not surveys:
        with top:
            _explain_absence(view)
        return

    theirs, own = ready_backtests(view, surveys), ready_backtests(view, [sample.settings.prior])
    if not theirs:
        with top:
            answer(WAITING if view.work.pending else "The stored surveys do not reach this sample's dates.")
        return
    latest, history = st.container(), st.container()
    period = period_controls()
    with latest:
        sentence = _latest(view, theirs)
    records = []
    try:
        records = align([*own, *theirs], period) if own else []
    finally:  # the latest survey stands even if there is nothing to score
        with top:
            view.answer(sentence, f"In the past: {ranking(records)}" if records else "")
    if records:
        with history:
            _through_time(view, [*own, *theirs])
        st.markdown(literal(f"{scope(records[0], period)} {explain_brier(records[0], view.data)}"))
        show_scores(records, count=3)
        offer_scores(view, [each.model for each in (*own, *theirs)], period)
    fine_print([*record_basis(sample), *absences(_SURVEYS, sample, view.data)])


def _explain_absence(view: View) -> None:
    if reason := survey.mismatch(view.sample):
        answer("The survey cannot be set beside this forecast.", reason)
        if view.sample.settings.real_time and view.sample.settings.news in ("none", "0"):
            _offer_fair_contest()
        return
    answer("The Survey of Professional Forecasters is not stored yet.", "It is free, and needs no key.")
    pull_button()
    st.markdown(_READING)


def _offer_fair_contest() -> None:
    st.button(
        "Give the model one month of news",
        on_click=choices.choose,
        kwargs={"months": "1"},
        help="The fair contest. It sets Monthly news in the sidebar.",
    )


def _latest(view: View, theirs: list[Backtest]) -> str:
    """Draws one survey beside the model, and gives the sentence on them."""
    sample = view.sample
    left, right = st.columns([3, 2], gap="medium")
    with right:
        origins = sorted({origin for backtest in theirs for origin in backtest.origins}, reverse=True)
        offered = {str(origin): f"{origin + 1} (origin {origin})" for origin in origins}
        origin = origins[list(offered).index(choices.select("survey_origin", "Survey", offered))]
        st.markdown(head_start(sample, origin))
        if view.has_months and sample.settings.news != "1" and sample.months_seen(origin) != 1:
            _offer_fair_contest()
        notes([None if view.has_months else _NO_MONTHS])
        st.markdown(_READING)
        notes(f"{MODEL_NAMES[each.model]}: up to the survey of {each.origins[-1] + 1}." for each in theirs)
    forecast = view.work.get(selected_forecast(sample, view.data, origin))
    if forecast is None:
        return f"Fitting the forecast from {origin}…"
    view.offer("forecast", sample, origin=origin)
    found = {sample.settings.prior: forecast} | {
        each.model: known for each in theirs if (known := each.at(origin))
    }
    with left:
        curves = {model: each.distribution for model, each in found.items()}
        title = f"Forecasts for {outcome_dates(sample, origin)}"
        show_chart(models_density(title, sample, curves, sample.outcome[sample.row(origin)], height=380))
    median = survey.median(sample, view.data, origin) or 0.0
    return (
        f"The survey's median for {outcome_name(sample, origin)} is {in_full(median, sample)}; "
        f"the model's is {amount(forecast.distribution.median, sample)}."
    )


def _through_time(view: View, backtests: list[Backtest]) -> None:
    level = view.sample.settings.level
    show_chart(quantile_paths("Medians through time", backtests[:2], 0.5))
    show_chart(quantile_paths(f"The {percent(level)} tail through time", backtests, level))
    if survey.chances_of_fall(view.sample, view.data) is not None:
        show_chart(chances_of_fall(backtests[0], view.data))
    else:
        notes(["The survey's own chance of a fall needs its file prob.xlsx, and one quarter as the outcome."])


run_page("SPF", draw, has_real_time=True)
