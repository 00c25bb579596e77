"""`hsbqr replicate` and `hsbqr simulate`: the paper's two studies, ours beside the published figures."""

from collections.abc import Iterable
from itertools import product
from typing import Annotated, Any

import typer

from hsbqr_core.api.reporter import Reporter, with_progress
from hsbqr_core.api.request import listed
from hsbqr_core.cli.options import Scheduler
from hsbqr_core.cli.output import Format, FormatFlag, print_numbers, print_table
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import PRIORS
from hsbqr_core.forecasting.work import joined
from hsbqr_core.information.settings import PAPER_VINTAGE, Settings
from hsbqr_core.sampling.schedule import EFFORTS
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.stored import load_benchmark_data, stored_label
from hsbqr_core.studies.designs import PATTERNS, SIZES, SimulationDesign
from hsbqr_core.studies.error_processes import ERRORS
from hsbqr_core.studies.replication import HOW_TO_GET_VINTAGE, departures, paper_sample, replication_run
from hsbqr_core.studies.simulation import Simulation, simulation_run
from hsbqr_core.studies.simulation_scores import score_simulations
from hsbqr_core.topics.simulation import chain_warning, simulation_verdict
from hsbqr_core.topics.study_tables import SIMULATION_NOTES, replication_tables, simulation_tables

_Effort = Annotated[str, typer.Option(metavar="NAME", help=f"{', '.join(EFFORTS)}.")]
_Seed = Annotated[str, typer.Option(metavar="N", help="The same seed gives the same numbers.")]


def _some_of(choices: Iterable[str], default: str = "all", placeholder: str = "NAMES") -> Any:
    return typer.Option(metavar=placeholder, help=f"Some of {', '.join(choices)}. Default: {default}.")


def replicate(
    data: Annotated[
        str, typer.Option(metavar="FILE", help="A FRED-QD file, or a name from `hsbqr data list`.")
    ] = PAPER_VINTAGE,
    effort: _Effort = "quick",
    seed: _Seed = "0",
    output: FormatFlag = Format.table,
    scheduler: Scheduler = None,
) -> None:
    """Run the paper's application to US GDP, and print its two tables beside the published ones."""
    settings = Settings.from_text({"effort": effort, "seed": seed})
    if data == PAPER_VINTAGE and stored_label(data) is None:
        raise InputError(f"The {PAPER_VINTAGE} vintage of FRED-QD is not stored. {HOW_TO_GET_VINTAGE}")
    sample = paper_sample(load_panel(data), settings)
    surveys = load_benchmark_data()
    reporter = Reporter()
    reporter.describe(sample)
    reporter.warn(*surveys.problems, *departures(sample, surveys))
    results = with_progress(replication_run(sample, surveys), scheduler)
    if output != Format.table:
        print_numbers(results, output)
        return
    for table in replication_tables(results):
        print_table(table.title, table.text, notes=table.notes)


def simulate(
    design: Annotated[list[str] | None, _some_of(PATTERNS)] = None,
    errors: Annotated[list[str] | None, _some_of(ERRORS)] = None,
    size: Annotated[list[str] | None, _some_of(SIZES, f"{SIZES[0]} training rows", "ROWS")] = None,
    prior: Annotated[list[str] | None, _some_of(PRIORS)] = None,
    repeats: Annotated[int, typer.Option(metavar="N", help="Data sets drawn for each design.")] = 20,
    effort: _Effort = "standard",
    seed: _Seed = "0",
    output: FormatFlag = Format.table,
    scheduler: Scheduler = None,
) -> None:
    """Run the paper's Monte Carlo designs, where the true coefficients are known. It resumes if stopped."""
    settings = Settings.from_text({"effort": effort, "seed": seed})
    chosen = product(_names(size, [SIZES[0]]), _names(design, PATTERNS), _names(errors, ERRORS))
    designs = [SimulationDesign.from_text(pattern, error, rows) for rows, pattern, error in chosen]
    runs = [
        simulation_run(chosen_design, name, repeats, settings)
        for chosen_design in designs
        for name in _names(prior, PRIORS)
    ]
    simulations = with_progress(joined(runs, "Simulations"), scheduler)
    scores = score_simulations(simulations)
    Reporter().warn(chain_warning(scores))
    if output != Format.table:
        print_numbers(scores, output)
        return
    for chosen_design in designs:
        _print_design([simulation for simulation in simulations if simulation.design == chosen_design])
    print(*SIMULATION_NOTES, sep="\n")


def _names(given: list[str] | None, default: Iterable[str]) -> list[str]:
    return listed([name.lower() for name in given or default])


def _print_design(simulations: list[Simulation]) -> None:
    design = simulations[0].design
    print(design.name, *design.explanation, *simulation_verdict(simulations), "", sep="\n")
    for table in simulation_tables(score_simulations(simulations)):
        print_table(table.title, table.text)
