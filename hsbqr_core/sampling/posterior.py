"""Run all the chains of one regression, with either sampler, on standardised data."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hsbqr_core.sampling.priors import load_prior
from hsbqr_core.sampling.priors.base import Prior
from hsbqr_core.sampling.schedule import WIDTH, Schedule, assign_chains
from hsbqr_core.sampling.threads import CORES, run_all, use_one_blas_thread


@dataclass(frozen=True, eq=False)
class Draws:
    coefficients: np.ndarray  # (chains, draws, 1 + predictors), the intercept first
    level_of_chain: np.ndarray  # an index into the levels

    def fitted(self, x: np.ndarray) -> np.ndarray:
        """Draws of the fitted quantile at `x`, as (chains, draws)."""
        # Not matmul: BLAS may add in an order that depends on the number of cores.
        return np.einsum("cdk,k->cd", self.coefficients, np.append(1, x).astype(np.float32)).astype(float)

    def by_level(self, per_chain: np.ndarray) -> list[np.ndarray]:
        """Splits an array whose first axis is the chain into one for each level."""
        return np.split(per_chain, np.flatnonzero(np.diff(self.level_of_chain)) + 1)

    def mean_coefficients(self) -> np.ndarray:
        """Shape (levels, 1 + predictors)."""
        per_chain = self.coefficients.mean(axis=1, dtype=float)
        return np.array([chains.mean(axis=0) for chains in self.by_level(per_chain)])


def sample_posterior(
    y: np.ndarray,
    x: np.ndarray,
    levels: np.ndarray,
    prior: str,
    schedule: Schedule,
    seed: list[int],
    sampler: str = "coordinate",
    threads: int = CORES,
) -> Draws:
    """Each piece of work has its own random stream, so `threads` does not change the draws."""
    sample = _with_coordinates if sampler == "coordinate" else _with_algorithm_one
    return sample(y, x, levels, load_prior(prior), schedule, seed, threads)


def _with_coordinates(
    y: np.ndarray,
    x: np.ndarray,
    levels: np.ndarray,
    prior: Prior,
    schedule: Schedule,
    seed: list[int],
    threads: int,
) -> Draws:
    from hsbqr_core.sampling.coordinate import QuantileChains, Regressors

    level_of_chain = assign_chains(levels, schedule.chains_per_level)
    coefficients = np.empty((len(level_of_chain), schedule.kept, x.shape[1] + 1), np.float32)
    regressors, quantiles = Regressors(x), np.quantile(y, levels)

    def run(group: int) -> None:
        lanes = slice(group * WIDTH, (group + 1) * WIDTH)
        streams = np.random.SeedSequence(seed, spawn_key=[group])
        chains = QuantileChains(y, regressors, levels[level_of_chain[lanes]], prior, streams)
        chains.find_start(quantiles[level_of_chain[lanes]])
        chains.advance(schedule, coefficients[lanes])

    run_all(run, len(level_of_chain) // WIDTH, threads)
    return Draws(coefficients, level_of_chain)


def _with_algorithm_one(
    y: np.ndarray,
    x: np.ndarray,
    levels: np.ndarray,
    prior: Prior,
    schedule: Schedule,
    seed: list[int],
    threads: int,
) -> Draws:
    from hsbqr_core.sampling.algorithm_one import run_chain

    use_one_blas_thread()
    # Its iterations cost far more, so it runs one chain a level. It starts cold, and so burns in for longer.
    schedule = replace(schedule, burn=4 * schedule.burn, thin=math.ceil(1.1 * schedule.thin))
    coefficients = np.empty((len(levels), schedule.kept, x.shape[1] + 1), np.float32)

    def run(chain: int) -> None:
        stream = np.random.SeedSequence(seed, spawn_key=[chain])
        coefficients[chain] = run_chain(y, x, levels[chain], prior, schedule, stream)

    run_all(run, len(levels), threads)
    return Draws(coefficients, np.arange(len(levels)))
