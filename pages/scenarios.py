"""What if? Shock the predictors, and see the forecast beside the baseline."""

import streamlit as st

from hsbqr_core.analysis.scenario import play
from hsbqr_core.charts.scenarios import moves_chart, scenario_density
from hsbqr_core.forecasting.design import build_design
from hsbqr_core.runs.outlook import selected_forecast
from hsbqr_core.runs.plans import draws_run
from hsbqr_core.wording.headline import tiles
from hsbqr_core.wording.scenario import caveats, comparison, explain
from pages.components.display import answer, notes, show_chart, show_table, show_tiles
from pages.components.frame import View, run_page
from pages.components.outlook import WAITING
from pages.components.scenario_editor import edit_scenario, pick_ready


def draw(view: View) -> None:
    sample, top = view.sample, st.container()
    origin = sample.origins[-1]
    design = build_design(sample, origin)
    baseline = view.work.get(selected_forecast(sample, view.data, origin))
    draws = view.work.get(draws_run(sample, origin))
    ready = pick_ready(design)
    left, right = st.columns([2, 3], gap="medium")
    with left:
        scenario = edit_scenario(design, ready)
    if baseline is None or draws is None:
        with top:
            answer(WAITING)
        return

    outcome = play(scenario, design, draws, baseline.distribution, view.data)
    with top:
        view.answer(explain(outcome, design))
        show_tiles(tiles(sample, outcome.scenario, outcome.baseline), "vs baseline", explain=False)
    with right:
        show_chart(scenario_density(outcome, design))
        show_table("The numbers side by side", *comparison(outcome, design))
        if outcome.moves["move"].any():
            show_chart(moves_chart(outcome, design))
        notes(caveats(outcome, design))


run_page("Scenarios", draw)
