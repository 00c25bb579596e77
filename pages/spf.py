"""The model beside the Survey of Professional Forecasters."""

import streamlit as st

from hsbqr_core.charts.densities import Curve, density_chart
from hsbqr_core.charts.paths import chances_of_fall, quantile_paths
from hsbqr_core.evaluation.records import align
from hsbqr_core.forecasting.models import MODEL_NAMES, survey
from hsbqr_core.forecasting.models.base import runnable
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.runs.outlook import selected_forecast
from hsbqr_core.runs.plans import absences
from hsbqr_core.wording.headline import amount, outcome_dates, outcome_name, percent
from hsbqr_core.wording.verdict import explain_brier, scope, verdict
from pages.components import choices
from pages.components.display import answer, literal, notes, show_chart
from pages.components.frame import View, run_page
from pages.components.pull import pull_button
from pages.components.scoring import WAITING, period_controls, ready_backtests, show_scores

_SURVEYS = ("spf-errors", "spf")
_READING = """
**The survey has a head start.** A forecast from one quarter is set beside the survey of the next, whose
respondents have seen the same GDP release and about six more weeks of news.

**Disagreement is not uncertainty.** *SPF respondents* is the spread of people's best guesses, which can
be narrow when all of them are unsure. *SPF plus past errors* puts the survey's own past misses around its
median.
"""


def draw(view: View) -> None:
    sample = view.sample
    if reason := survey.mismatch(sample):
        answer("The survey cannot be set beside this forecast.", reason)
        return
    surveys = runnable(_SURVEYS, sample, view.data)
    if not surveys:
        answer("The Survey of Professional Forecasters is not stored yet.", "It is free, and needs no key.")
        pull_button()
        st.markdown(_READING)
        return

    theirs, own = ready_backtests(view, surveys), ready_backtests(view, [sample.settings.prior])
    if not theirs:
        answer(WAITING if view.work.pending else "The stored surveys do not reach this sample's dates.")
        return
    _latest(view, theirs)
    if own:
        _through_time(view, [*own, *theirs])
    notes(absences(_SURVEYS, sample, view.data))


def _latest(view: View, theirs: list[Backtest]) -> None:
    sample, top = view.sample, st.container()
    left, right = st.columns([3, 2], gap="medium")
    with right:
        origins = sorted({origin for backtest in theirs for origin in backtest.origins}, reverse=True)
        offered = {str(origin): f"{origin + 1} (origin {origin})" for origin in origins}
        origin = origins[list(offered).index(choices.select("survey_origin", "Survey", offered))]
        st.markdown(_READING)
        notes(
            f"{MODEL_NAMES[each.model]}: stored up to the survey of {each.origins[-1] + 1}."
            for each in theirs
        )
    forecast = view.work.get(selected_forecast(sample, view.data, origin))
    found = {each.model: known.distribution for each in theirs if (known := each.at(origin))}
    if forecast is None:
        with top:
            answer(f"Fitting the forecast from {origin}…")
        return
    median = survey.median(sample, view.data, origin) or 0.0
    with top:
        answer(
            f"The survey's median for {outcome_name(sample, origin)} is {amount(median, sample)}; "
            f"the model's is {amount(forecast.distribution.median, sample)}."
        )
    with left:
        curves = [
            Curve.of_model(*pair) for pair in ({sample.settings.prior: forecast.distribution} | found).items()
        ]
        title = f"Forecasts for {outcome_dates(sample, origin)}"
        show_chart(density_chart(title, sample, curves, sample.outcome[sample.row(origin)], height=400))


def _through_time(view: View, backtests: list[Backtest]) -> None:
    level = view.sample.settings.level
    show_chart(quantile_paths("Medians through time", backtests[:2], 0.5))
    show_chart(quantile_paths(f"The {percent(level)} tail through time", backtests, level))
    if survey.chances_of_fall(view.sample, view.data) is not None:
        show_chart(chances_of_fall(backtests[0], view.data))
    else:
        notes(
            [
                (
                    "The survey's own chance of a fall needs its file prob.xlsx, "
                    "and a single quarter as the outcome."
                )
            ]
        )
    period = period_controls()
    records = align(backtests, period)
    st.markdown(
        literal(f"{verdict(records)} {explain_brier(records[0], view.data)} {scope(records[0], period)}")
    )
    show_scores(records, count=3)


run_page("SPF", draw)
