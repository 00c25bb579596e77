"""Effective draws of the forecast quantile per second, on one core, for three samplers in one run."""

import os
import time
from importlib.util import find_spec

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.inputs import default_sample
from hsbqr_core.forecasting.design import Design, build_design
from hsbqr_core.forecasting.models import PRIORS
from hsbqr_core.sampling.algorithm_one import run_chain
from hsbqr_core.sampling.diagnostics import effective_size
from hsbqr_core.sampling.posterior import sample_posterior
from hsbqr_core.sampling.priors import load_prior
from hsbqr_core.sampling.schedule import WIDTH, Schedule

REPORTED = (0.05, 0.5, 0.95)
Timed = tuple[np.ndarray, float]  # forecast draws as (chains, draws), and the seconds that they took


def coordinate(design: Design) -> list[Timed]:
    """All 19 levels run together, as in the product. Each is charged for its share of the chains."""
    levels = design.sample.settings.quantiles
    problem = (design.y, design.x, np.array(levels), "horseshoe")
    sample_posterior(*problem, Schedule(1, 1, 1), [0], threads=1)  # compiles
    start = time.perf_counter()
    draws = sample_posterior(*problem, Schedule(1000, 10, 4000, chains_per_level=3), [0], threads=1)
    per_chain = (time.perf_counter() - start) / len(draws.level_of_chain)
    by_level = draws.by_level(draws.fitted(design.x_at(design.origin)))
    return [(chains, per_chain * len(chains)) for chains in (by_level[levels.index(p)] for p in REPORTED)]


def algorithm_one(design: Design, level: float) -> Timed:
    start = time.perf_counter()
    kept = run_chain(
        design.y,
        design.x,
        level,
        load_prior("horseshoe"),
        Schedule(1000, 1, 40_000),
        np.random.SeedSequence(0),
    )
    return (kept @ np.append(1, design.x_at(design.origin)))[None], time.perf_counter() - start


def seconds_per_iteration(rows: int, predictors: int, prior: str) -> float:
    """Of one chain."""
    rng = np.random.default_rng(0)
    problem = (rng.standard_normal(rows), rng.standard_normal((rows, predictors)), np.array([0.5]), prior)
    start = time.perf_counter()
    sample_posterior(*problem, Schedule(1000, 1, 1), [0], threads=1)
    return (time.perf_counter() - start) / 1000 / WIDTH


def report_costs(rows: int, predictors: int) -> None:
    """The cases take turns and each keeps its best time, since other programs only ever add time."""
    cases = {prior: (rows, predictors, prior) for prior in PRIORS}
    cases["ten times the predictors"] = (rows, 10 * predictors, "horseshoe")
    cases["ten times the rows"] = (10 * rows, predictors, "horseshoe")
    best = np.min([[seconds_per_iteration(*case) for case in cases.values()] for _ in range(10)], axis=0)
    for name, seconds in zip(cases, best, strict=True):
        print(
            f"One chain's iteration, {name}: {1e6 * seconds:.1f} µs, {seconds / best[0]:.1f} times the first"
        )


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    threadpool_limits(1)
    design = build_design(default_sample(), pd.Period("2008Q3"))
    runs = {
        "default": coordinate(design),
        "Algorithm 1": [algorithm_one(design, level) for level in REPORTED],
    }
    if find_spec("numpyro"):
        from benchmarks.nuts import run_nuts

        runs["NUTS"] = [run_nuts(design, level) for level in REPORTED]

    rates = pd.DataFrame(
        {name: [effective_size(d) / seconds for d, seconds in timed] for name, timed in runs.items()},
        REPORTED,
    )
    means = pd.DataFrame(
        {name: [design.in_target_units(d).mean() for d, _ in timed] for name, timed in runs.items()}, REPORTED
    )
    rates["ratio"] = rates["default"] / rates["Algorithm 1"]
    print(f"Origin {design.origin}: {len(design.rows)} rows, {len(design.used)} predictors.")
    print(
        "Effective draws per second",
        rates.round(1),
        "Posterior mean of the forecast quantile",
        means.round(2),
        sep="\n",
    )
    print(f"Geometric mean of the ratio: {np.exp(np.log(rates['ratio']).mean()):.1f}")
    report_costs(*design.x.shape)


if __name__ == "__main__":
    main()
