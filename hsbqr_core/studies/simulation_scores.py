"""RMCB = √mean (β̂(p) - β(p))² over coefficients and repeats; RMSFE = √mean (x'β̂(p) - x'β(p))² over test
rows and repeats. Each is the root of a mean m, so its standard error is se(m) / (2√m).
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hsbqr_core.studies.designs import LEVELS, SimulationDesign
from hsbqr_core.studies.published import beside_published
from hsbqr_core.studies.simulation import Simulation


def score_simulations(simulations: Sequence[Simulation]) -> pd.DataFrame:
    """One row for each simulation and level."""
    ours = pd.concat(map(_scores, simulations), ignore_index=True)
    return beside_published(ours, "simulation", ["design", "errors", "size", "prior", "level"])


def rmcb_of_no_slopes(design: SimulationDesign) -> float:
    """The mark to beat, over all levels: the true intercept, and zero for every slope."""
    truth = design.true_coefficients()
    return float(np.sqrt(np.square(truth[:, 1:]).sum() / truth.size))


def _scores(simulation: Simulation) -> pd.DataFrame:
    design = simulation.design
    return pd.DataFrame(
        {
            "design": design.pattern,
            "errors": design.errors,
            "size": design.size,
            "prior": simulation.prior,
            "level": LEVELS,
            "repeats": simulation.repeats,
            **_root_mean("rmcb", simulation.coefficient_loss),
            **_root_mean("rmsfe", simulation.forecast_loss),
            "chain_noise": simulation.chain_variance.sum(axis=0) / simulation.coefficient_loss.sum(axis=0),
        }
    )


def _root_mean(name: str, losses: np.ndarray) -> dict[str, np.ndarray]:
    root = np.sqrt(losses.mean(axis=0))
    return {name: root, f"{name}_se": losses.std(axis=0, ddof=1) / np.sqrt(len(losses)) / (2 * root)}
