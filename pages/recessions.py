"""What each model expected around a recession, or any other quarter."""

import pandas as pd
import streamlit as st

from hsbqr_core.analysis.episodes import episodes, outcome_quarters
from hsbqr_core.charts.densities import Curve, density_chart, density_grid, ridge_chart
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models.base import runnable
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.runs.plans import absences, forecast_run
from hsbqr_core.wording.episodes import hindsight
from hsbqr_core.wording.headline import outcome_dates
from pages.components import choices
from pages.components.display import answer, info, notes, show_chart
from pages.components.frame import View, run_page
from pages.components.scoring import rival_picker

_HORIZONS = (1, 2, 3, 4)
_AROUND = 4


def draw(view: View) -> None:
    sample, top = view.sample, st.container()
    own, horizon = sample.settings.prior, sample.settings.horizon
    with st.container(horizontal=True, vertical_alignment="bottom"):
        quarter = _pick_quarter(sample)
        models = [own, *rival_picker(view, "beside", runnable(["spf"], sample, view.data) or ["historical"])]

    samples = sample.at_horizons(sorted({*_HORIZONS, horizon}, key=lambda h: h != horizon))
    by_horizon = {h: _distributions(view, models, each, quarter) for h, each in samples.items()}
    around = [each for each in outcome_quarters(sample) if abs(each.ordinal - quarter.ordinal) <= _AROUND]
    rows = {each: _distributions(view, models, sample, each) for each in around}
    with top:
        if own not in by_horizon[horizon]:
            answer(f"Fitting the forecast for {quarter}…")
            return
        answer(*hindsight(sample, quarter, by_horizon[horizon][own]))

    _show_horizons(samples, by_horizon, quarter)
    ready = {each: row for each, row in rows.items() if row}
    show_chart(ridge_chart(sample, ready, {each: sample.outcome_dated(each) for each in ready}))
    notes(["The origin is the last quarter of data that a forecast could see. The outcome comes later."])
    if sample.target.is_us_gdp:
        notes(
            [
                (
                    "The SPF has a head start of about six weeks, and its curve shows disagreement, "
                    "not uncertainty."
                )
            ]
        )
        notes(absences(["spf"], sample, view.data))


def _pick_quarter(sample: Sample) -> pd.Period:
    offered, quarters = episodes(sample), outcome_quarters(sample)
    episode = choices.select(
        "episode", "Episode", {str(q): name for q, name in offered.items()}, resets=["quarter"], width=250
    )
    quarter = pd.Period(
        choices.select("quarter", "Outcome quarter", choices.same(quarters), episode, width=125)
    )
    for step, label, icon in (
        (-1, "Earlier", ":material/chevron_left:"),
        (1, "Later", ":material/chevron_right:"),
    ):
        moved = quarter + step
        st.button(
            label,
            icon=icon,
            on_click=choices.choose,
            kwargs={"quarter": str(moved)},
            disabled=moved not in quarters,
        )
    return quarter


def _distributions(
    view: View, models: list[str], sample: Sample, quarter: pd.Period
) -> dict[str, Distribution]:
    """The finished forecasts of `quarter`, by model."""
    origin = quarter - sample.settings.horizon
    usable = runnable(models, sample, view.data) if origin in sample.origins else []
    asked = {model: view.work.get(forecast_run(model, sample, view.data, origin)) for model in usable}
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
                curves = [Curve.of_model(model, each) for model, each in found[h].items()]
                show_chart(density_chart(title, sample, curves, outcomes[h], grid=grid, height=320))
            elif quarter - h not in sample.origins:
                info(
                    f"{title}. There is no forecast from that origin: the first is from {sample.origins[0]}."
                )


run_page("Recessions", draw)
