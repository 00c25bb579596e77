"""What if? Shock the predictors, and see the forecast beside the baseline."""

from functools import partial

import streamlit as st

from hsbqr_core.analysis.scenario import Scenario, ScenarioResult, centred, play_forecast, play_paths
from hsbqr_core.analysis.year_ahead import YEAR, fan, fan_kinds
from hsbqr_core.charts.scenarios import moves_chart, scenario_density, scenario_fan
from hsbqr_core.information.design import build_design
from hsbqr_core.runs.plans import forecast_run, paths_run, posteriors_run
from hsbqr_core.wording.headline import tiles
from hsbqr_core.wording.scenario import caveats, comparison, explain, why_it_eases
from pages.components.display import answer, notes, show_chart, show_table, show_tiles
from pages.components.frame import View, run_page
from pages.components.outlook import WAITING
from pages.components.provisional import PROVISIONAL, first_ready
from pages.components.scenario_editor import edit_scenario, pick_ready


def draw(view: View) -> None:
    sample, top = view.sample, st.container()
    origin = sample.origins[-1]
    posteriors = view.work.get(posteriors_run(sample, origin))
    baseline, is_provisional = first_ready(
        view.work, partial(forecast_run, sample.settings.prior, sample, view.data, origin)
    )
    design = build_design(sample.single(1), origin)
    ready = pick_ready(design)
    left, right = st.columns([2, 3], gap="medium")
    with left:
        scenario = edit_scenario(design, ready, sample)
    if baseline is None or posteriors is None:
        with top:
            answer(WAITING)
        return

    outcome = play_forecast(scenario, sample, baseline, posteriors, view.data)
    with top:
        surprise = why_it_eases(outcome, sample) if ready and ready.is_like(scenario) else ""
        sentence = f"{surprise} {explain(outcome, sample)}".strip()
        view.answer(sentence, PROVISIONAL if is_provisional else "", forecast=baseline)
        show_tiles(tiles(sample, outcome.scenario, outcome.baseline), "vs baseline", explain=False)
    with right:
        show_chart(scenario_density(outcome, sample))
    left, right = st.columns(2, gap="medium")
    with right:
        with st.container():
            _fan(view, scenario, outcome)
        show_table("The numbers side by side", *comparison(outcome, sample))
    if outcome.moves["move"].any():
        with left:
            show_chart(moves_chart(outcome, sample))
    notes(caveats(outcome, design))


def _fan(view: View, scenario: Scenario, outcome: ScenarioResult) -> None:
    sample, settings = view.sample, view.sample.settings
    origin, kind = sample.origins[-1], fan_kinds(sample)[0]
    length = max(sample.single(1).at_horizons(range(1, max(YEAR, settings.horizon) + 1)))
    posteriors = view.work.get(posteriors_run(sample, origin, length))
    paths, is_provisional = first_ready(
        view.work, lambda final: paths_run(sample, view.data, origin, length, final)
    )
    if paths and posteriors:
        both = (play_paths(scenario, paths, posteriors), paths)
        show_chart(
            scenario_fan(sample, *(fan(sample, centred(each, outcome, sample), kind) for each in both))
        )
        notes([PROVISIONAL if is_provisional else None])


run_page("Scenarios", draw)
