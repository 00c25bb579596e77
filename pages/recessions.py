"""What each model expected around a recession, or any other quarter."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hsbqr_core.analysis.episodes import MonthForecast, as_of, episodes, month_of, outcome_quarters
from hsbqr_core.charts.densities import density_grid, models_density, ridge_chart
from hsbqr_core.charts.records import forecasts_by_month
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models.registry import model_of, runnable
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.plans import absences, forecast_run
from hsbqr_core.sources.real_time import load_archive
from hsbqr_core.wording.episodes import hindsight
from hsbqr_core.wording.headline import outcome_dates
from hsbqr_core.wording.news import month_name
from hsbqr_core.wording.real_time import record_basis
from pages.components import choices
from pages.components.display import answer, fine_print, info, notes, show_chart
from pages.components.frame import View, run_page
from pages.components.real_time import real_time_switch
from pages.components.scoring import rival_picker

_HORIZONS = (1, 2, 3, 4)
_AROUND, _MONTHS_SHOWN = 4, 11
_STEPS = {"quarter": "By quarter", "month": "By month"}
_ORIGIN = "The origin is the last quarter whose outcome a forecast could see."
_UNLEARNED = (
    "To spare a backtest for every month, these forecasts do not learn from past errors. "
    "As of, in the sidebar, gives one month's forecast that does."
)
_SURVEY = "The SPF sees about six weeks past the origin, and its curve shows disagreement, not uncertainty."


def draw(view: View) -> None:
    top = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        real_time_switch(view.is_us)
        is_monthly = (
            view.sample.settings.real_time
            and choices.select("by", "Step", _STEPS, as_segments=True, label_visibility="collapsed")
            == "month"
        )
    (_by_month if is_monthly else _by_quarter)(view, top)


def _by_quarter(view: View, top: DeltaGenerator) -> None:
    sample = view.sample
    own, horizon = sample.settings.prior, sample.settings.horizon
    with st.container(horizontal=True, vertical_alignment="bottom"):
        quarter = _stepper("quarter", "Outcome quarter", outcome_quarters(sample), _episode(sample))
        models = [own, *rival_picker(view, "beside", runnable(["spf"], sample, view.data) or ["historical"])]

    samples = sample.at_horizons(sorted({*_HORIZONS, horizon}, key=lambda h: h != horizon))
    by_horizon = {h: _distributions(view, models, each, quarter) for h, each in samples.items()}
    around = [each for each in outcome_quarters(sample) if abs(each.ordinal - quarter.ordinal) <= _AROUND]
    rows = {each: _distributions(view, models, sample, each) for each in around}
    with top:
        if own not in by_horizon[horizon]:
            answer(f"Fitting the forecast for {quarter}…")
            return
        view.answer(*hindsight(sample, quarter, by_horizon[horizon][own], sample.outcome_dated(quarter)))

    view.offer("forecast", sample, origin=quarter - horizon)
    _show_horizons(samples, by_horizon, quarter)
    ready = {each: row for each, row in rows.items() if row}
    show_chart(ridge_chart(sample, ready, {each: sample.outcome_dated(each) for each in ready}))
    absent = absences(["spf"], sample, view.data) if sample.target.is_us_gdp else []
    notes([_ORIGIN, _SURVEY if "spf" in models else None, *absent])
    fine_print(record_basis(sample))


def _by_month(view: View, top: DeltaGenerator) -> None:
    record = view.sample.replace(end=None)
    settings, months = record.settings, pd.PeriodIndex(load_archive().months)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = _stepper("month", "Month", months, month_of(_episode(record), settings.horizon))
    steps = {}
    for month in sorted(months, key=lambda each: abs(each.ordinal - chosen.ordinal))[:_MONTHS_SHOWN]:
        then = as_of(record, month)
        quarter = then.origins[-1] + settings.horizon
        if found := _distributions(view, [settings.prior], then, quarter, uses_backtest=False):
            steps[month] = MonthForecast(month, quarter, found[settings.prior], record.outcome_dated(quarter))
    with top:
        if chosen not in steps:
            answer(f"Fitting the forecast as of {month_name(chosen)}…")
            return
        step, then = steps[chosen], as_of(record, chosen)
        view.answer(*hindsight(then, step.quarter, step.distribution, step.actual))
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show_chart(forecasts_by_month([steps[month] for month in sorted(steps)], chosen, record))
    with right:
        curves = {settings.prior: step.distribution}
        title = f"{step.quarter} as of {month_name(chosen)}"
        show_chart(models_density(title, then, curves, step.actual, mark_gar=True, height=380))
    if model_of(settings).needs_backtest:
        notes([_UNLEARNED])
    else:
        view.offer("forecast", then)
    fine_print(record_basis(then))


def _episode(sample: Sample) -> pd.Period:
    """A link's episode is any quarter that has a forecast."""
    offered = {str(quarter): name for quarter, name in episodes(sample).items()}
    if (linked := choices.stored().get("episode")) in choices.same(outcome_quarters(sample)):
        offered.setdefault(linked, linked)
    return pd.Period(choices.select("episode", "Episode", offered, resets=["quarter", "month"], width=250))


def _stepper(name: str, label: str, periods: pd.PeriodIndex, default: pd.Period) -> pd.Period:
    offered = choices.same(periods)
    nearest = periods[abs(periods.asi8 - default.ordinal).argmin()]
    index = list(offered).index(choices.select(name, label, offered, str(nearest), width=125))
    for moved, word, arrow in ((index - 1, "Earlier", "left"), (index + 1, "Later", "right")):
        st.button(
            word,
            icon=f":material/chevron_{arrow}:",
            on_click=choices.choose,
            kwargs={name: str(periods[moved % len(periods)])},
            disabled=not 0 <= moved < len(periods),
        )
    return periods[index]


def _distributions(
    view: View, models: list[str], sample: Sample, quarter: pd.Period, uses_backtest: bool = True
) -> dict[str, Distribution]:
    """The finished forecasts of `quarter`, by model."""
    origin = quarter - sample.settings.horizon
    usable = runnable(models, sample, view.data) if origin in sample.origins else []
    asked = {
        model: view.work.get(forecast_run(model, sample, view.data, origin, uses_backtest))
        for model in usable
    }
    return {model: forecast.distribution for model, forecast in asked.items() if forecast}


def _show_horizons(
    samples: dict[int, Sample], found: dict[int, dict[str, Distribution]], quarter: pd.Period
) -> None:
    outcomes = {h: sample.outcome_dated(quarter) for h, sample in samples.items()}
    grid = density_grid([each for row in found.values() for each in row.values()], outcomes.values())
    cells = [cell for _ in range(0, len(samples), 2) for cell in st.columns(2, gap="medium")]
    for cell, (h, sample) in zip(cells, samples.items(), strict=False):
        title = f"Origin {quarter - h} → outcome {outcome_dates(sample, quarter - h)} ({h} ahead)"
        with cell:
            if found[h]:
                show_chart(models_density(title, sample, found[h], outcomes[h], grid=grid, height=320))
            elif quarter - h not in sample.origins:
                info(
                    f"{title}. There is no forecast from that origin. The first is from {sample.origins[0]}."
                )


run_page("Recessions", draw, has_real_time=True)
