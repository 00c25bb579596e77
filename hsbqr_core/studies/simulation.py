"""Fit a prior to repeated data sets of one design, each fit a cached task."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import PRIORS
from hsbqr_core.forecasting.work import Entry, Run, Task, make_key
from hsbqr_core.information.settings import Settings
from hsbqr_core.sampling.posterior import sample_posterior
from hsbqr_core.sampling.scaling import Scaling
from hsbqr_core.sampling.schedule import EFFORTS
from hsbqr_core.studies.designs import LEVELS, PATTERNS, SimulationDesign, check_choice, linear
from hsbqr_core.studies.error_processes import ERRORS
from hsbqr_core.version import source_digest

MOST_REPEATS = 1000


@dataclass(frozen=True, eq=False)
class Simulation:
    """One prior on one design. Arrays have shape (repeats, LEVELS, ...)."""

    design: SimulationDesign
    prior: str
    coefficients: np.ndarray  # posterior means, the intercept first
    coefficient_loss: np.ndarray  # squared error, averaged over the coefficients
    forecast_loss: np.ndarray  # squared error of the fitted quantile, averaged over the test rows
    chain_variance: np.ndarray  # the part of `coefficient_loss` that endless chains would remove

    @property
    def repeats(self) -> int:
        return len(self.coefficients)


def simulation_run(design: SimulationDesign, prior: str, repeats: int, settings: Settings) -> Run[Simulation]:
    """Of `settings`, only the effort and the seed apply. Every prior meets the same data sets."""
    check_choice("prior", prior, PRIORS)
    if not 2 <= repeats <= MOST_REPEATS:
        raise InputError(f"The number of repeats must be from 2 to {MOST_REPEATS}, not {repeats}.")
    version = source_digest("sampling"), source_digest("studies")
    stream = [settings.seed, list(PATTERNS).index(design.pattern), list(ERRORS).index(design.errors)]
    fits = [(design, prior, settings.forecast_effort, [*stream, repeat]) for repeat in range(repeats)]
    tasks = tuple(Task(make_key("simulation", version, *fit), partial(_fit, *fit)) for fit in fits)

    def assemble(found: Mapping[str, Entry]) -> Simulation:
        entries = [found[task.key] for task in tasks]
        stacked = {name: np.array([entry[name] for entry in entries]) for name in entries[0]}
        return Simulation(design, prior, **stacked)

    return Run(f"{PRIORS[prior]} on simulated data", tasks, assemble)


def _fit(design: SimulationDesign, prior: str, effort: str, seed: list[int], threads: int) -> Entry:
    data = design.draw(seed)
    scaling, y = Scaling.of(data.x), (data.y - data.y.mean()) / data.y.std()
    draws = sample_posterior(
        y, scaling.apply(data.x), np.array(LEVELS), prior, EFFORTS[effort], seed, threads=threads
    )
    per_chain = data.y.std() * draws.coefficients.mean(axis=1, dtype=float)
    per_chain[:, 1:] /= scaling.spread
    per_chain[:, 0] += data.y.mean() - (per_chain[:, 1:] * scaling.mean).sum(axis=1)
    by_level = draws.by_level(per_chain)
    estimate = np.array([chains.mean(axis=0) for chains in by_level])
    error = estimate - design.true_coefficients()
    return {
        "coefficients": estimate.astype(np.float32),
        "coefficient_loss": np.square(error).mean(axis=1),
        "forecast_loss": np.square(linear(error, data.x_test)).mean(axis=1),
        "chain_variance": np.array([chains.var(axis=0, ddof=1).mean() / len(chains) for chains in by_level]),
    }
