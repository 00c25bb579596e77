"""What a simulation shows, in sentences. Errors here are RMCB over all levels together."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from hsbqr_core.forecasting.models.registry import PRIORS
from hsbqr_core.studies.simulation import Simulation
from hsbqr_core.studies.simulation_scores import rmcb_of_no_slopes
from hsbqr_core.wording.statistics import decimal

_MOST_CHAIN_NOISE = 0.1  # of the squared error, which is 5% of RMCB


def simulation_verdict(simulations: Sequence[Simulation]) -> tuple[str, str]:
    """The answer and its detail, for priors on one design."""
    best, *others = sorted(simulations, key=_error)
    name, error = PRIORS[best.prior], decimal(_error(best))
    mark = f"Setting every slope to zero would miss by {decimal(rmcb_of_no_slopes(best.design))}."
    if not others:
        return f"{name} misses a typical coefficient by {error}.", mark
    second = others[0]
    gap = "unlikely to be luck" if _is_clear_gap(best, second) else "small enough to be luck"
    return (
        f"{name} comes closest to the truth, missing a typical coefficient by {error}.",
        f"{PRIORS[second.prior]} is next at {decimal(_error(second))}; over {best.repeats} repeats that gap "
        f"is {gap}. {mark}",
    )


def chain_warning(scores: pd.DataFrame) -> str | None:
    """For a frame from `score_simulations`."""
    noise = scores["chain_noise"].max()
    if noise <= _MOST_CHAIN_NOISE:
        return None
    return (
        f"Up to {noise:.0%} of the squared coefficient error is noise from short chains. "
        "More effort would lower it."
    )


def _error(simulation: Simulation) -> float:
    return float(np.sqrt(simulation.coefficient_loss.mean()))


def _is_clear_gap(best: Simulation, second: Simulation) -> bool:
    """A paired t-test at 5%, since both priors met the same data sets."""
    gaps = (second.coefficient_loss - best.coefficient_loss).mean(axis=1)
    return bool(gaps.mean() > stdtrit(len(gaps) - 1, 0.975) * gaps.std(ddof=1) / np.sqrt(len(gaps)))
