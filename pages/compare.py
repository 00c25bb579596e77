"""The priors side by side. Each appears as soon as it is ready."""

from functools import partial

import streamlit as st

from hsbqr_core.charts.densities import models_density
from hsbqr_core.charts.fans import comparison_fans
from hsbqr_core.charts.priors import coefficient_sizes, shrinkage_factors
from hsbqr_core.charts.records import SCORE_NAMES, cumulative_scores, quantile_paths
from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.records import Period, Record, align
from hsbqr_core.forecasting.models.registry import BLEND, PRIORS, SELECTABLE
from hsbqr_core.runs.plans import forecast_run
from hsbqr_core.topics.outlook import PROVISIONAL
from hsbqr_core.wording.headline import outcome_dates, percent, risk_name, spread_of_views
from hsbqr_core.wording.notes import BLEND_OR_COMBINED
from hsbqr_core.wording.verdict import ranking, scope, which_to_use
from pages.components import choices
from pages.components.display import answer, kept, literal, notes, show_chart, show_charts
from pages.components.frame import View, run_page
from pages.components.outlook import WAITING
from pages.components.scoring import offer_scores, period_controls, ready_backtests, show_scores

_FANS = "The fans share their axes. Bands hold 50%, 70% and 90%, and red dots are breaches."


def draw(view: View) -> None:
    sample = view.sample
    top = st.container()
    models = choices.select_many(
        "priors", "Priors", SELECTABLE, [*PRIORS, BLEND.key], label_visibility="collapsed"
    )
    origin = sample.origins[-1]
    asked = {
        model: view.first_ready(partial(forecast_run, model, sample, view.data, origin)) for model in models
    }
    latest = {model: forecast for model, (forecast, _) in asked.items() if forecast}
    is_provisional = any(provisional for _, provisional in asked.values())
    backtests = ready_backtests(view, models)
    if not latest:
        with top:
            answer(WAITING if models else "Choose at least one prior to compare.")
        return
    left, right = st.columns([2, 3], gap="medium")
    fans = st.container()
    period = period_controls()
    advice = "Scoring their records, to say which to use…" if len(models) > 1 else ""
    if len(backtests) == len(models) > 1:
        try:
            advice = which_to_use(align(backtests, period))
        except InputError:  # the tables say why
            advice = "There is no record to choose a model by."
    with top:
        shown = latest.get(sample.settings.prior) or next(iter(latest.values()))
        lines = [advice, spread_of_views(sample, latest), PROVISIONAL if is_provisional else ""]
        view.answer(*filter(None, lines), forecast=shown)

    with left:
        curves = {model: forecast.distribution for model, forecast in latest.items()}
        show_chart(
            models_density(f"Forecasts for {outcome_dates(sample, origin)}", sample, curves, height=360)
        )
    if backtests:
        identity = (sample, view.data, *(backtest.model for backtest in backtests))
        level = sample.settings.level
        title = f"{risk_name(sample)} ({percent(level)}) through time"
        with right:
            show_chart(kept("paths", identity, partial(quantile_paths, title, backtests, level)))
        with fans:
            show_charts(kept("fans", identity, partial(comparison_fans, backtests)))
            notes([_FANS, BLEND_OR_COMBINED])
    with st.container():
        if backtests:
            _scores(align(backtests, period), period)
    for model in latest:
        view.offer("forecast", sample, prior=model)
    offer_scores(view, models, period)
    if priors := {model: forecast for model, forecast in latest.items() if model in PRIORS}:
        show_charts([shrinkage_factors(list(priors)), coefficient_sizes(priors, sample)])


def _scores(records: list[Record], period: Period) -> None:
    st.markdown(literal(f"{ranking(records)} {scope(records[0], period)}"))
    show_scores(records, count=2)
    if len(records) > 1:
        show_chart(
            cumulative_scores(records, choices.select("score", "Score", SCORE_NAMES, as_segments=True))
        )


run_page("Compare priors", draw)
