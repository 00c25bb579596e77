"""Do the priors find coefficients that are known? One of the paper's designs, run live."""

import streamlit as st

from hsbqr_core.forecasting.models.registry import PRIORS
from hsbqr_core.information.settings import Settings
from hsbqr_core.studies.designs import PATTERNS, SIZES, SimulationDesign
from hsbqr_core.studies.error_processes import ERRORS
from hsbqr_core.studies.simulation import Simulation, simulation_run
from hsbqr_core.studies.simulation_scores import score_simulations
from hsbqr_core.topics.simulation import (
    chain_warning,
    simulated_profile,
    simulated_slopes,
    simulation_verdict,
)
from hsbqr_core.topics.study_tables import SIMULATION_NOTES, simulation_tables
from pages.components import choices
from pages.components.display import answer, notes, show_chart, show_charts, show_table, warnings
from pages.components.frame import View, run_page

_REPEATS = (10, 20, 50, 100)
_SIDEBAR = "These data are simulated, so the sidebar's settings do not apply, except Effort and Seed."
_PROFILES = "A line flatter than the truth understates the spread of outcomes; a steeper one overstates it."


def draw(view: View) -> None:
    top = st.container()
    design, repeats = _controls()
    notes([" ".join(design.explanation), _SIDEBAR])
    settings = Settings.from_text({name: choices.stored().get(name) for name in ("effort", "seed")})
    asked = [view.work.get(simulation_run(design, prior, repeats, settings)) for prior in PRIORS]
    simulations = [simulation for simulation in asked if simulation]
    with top:
        if not simulations:
            answer("Fitting the priors to simulated data…", "Each appears as soon as it is ready.")
            return
        sentence, detail = simulation_verdict(simulations)
        answer(sentence, detail if all(asked) else "That is so far: more priors are still being fitted.")
    _results(simulations)
    flags = {"design": design.pattern, "errors": design.errors, "size": design.size, "repeats": repeats}
    view.offer("simulate", None, **flags, effort=settings.forecast_effort, seed=settings.seed)


def _controls() -> tuple[SimulationDesign, int]:
    patterns = {key: pattern.name for key, pattern in PATTERNS.items()}
    processes = {key: process.name for key, process in ERRORS.items()}
    with st.container(horizontal=True):
        pattern = choices.select("design", "Design", patterns, strict=True)
        errors = choices.select("errors", "Errors", processes, strict=True)
        size = choices.select("size", "Training rows", choices.same(SIZES), strict=True)
        fresh = "How many fresh data sets each prior is fitted to."
        repeats = choices.select("repeats", "Repeats", choices.same(_REPEATS), help=fresh)
    return SimulationDesign.from_text(pattern, errors, size), int(repeats)


def _results(simulations: list[Simulation]) -> None:
    titles = ("Intercept across quantiles", "First slope across quantiles")
    show_charts([simulated_profile(title, simulations, index) for index, title in enumerate(titles)])
    notes([_PROFILES])
    show_chart(simulated_slopes(simulations))
    scores = score_simulations(simulations)
    for table in simulation_tables(scores):
        show_table(table.title, table.frame, table.text)
    notes(SIMULATION_NOTES)
    warnings([chain_warning(scores)])


run_page("Simulation", draw, own_source="Simulated data")
