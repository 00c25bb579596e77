"""Effective draws of the forecast quantile per second of CPU, for each sampler at three origins in one run.

python -m benchmarks.sampler [--nuts]
"""

import sys
import time

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import hsbqr_core
from benchmarks.inputs import default_sample
from hsbqr_core.forecasting.models.registry import PRIORS
from hsbqr_core.information.design import Design, build_design
from hsbqr_core.sampling.algorithm_one import run_chain
from hsbqr_core.sampling.diagnostics import effective_size
from hsbqr_core.sampling.posterior import sample_posterior
from hsbqr_core.sampling.priors import load_prior
from hsbqr_core.sampling.schedule import WIDTH, Schedule
from hsbqr_core.sampling.stochastic_volatility import sample_stochastic_volatility

ORIGINS = ("2008Q3", "2011Q2", "2019Q3")
REPORTED = (0.05, 0.5, 0.95)
Timed = tuple[np.ndarray, float]  # forecast draws as (chains, draws), and the seconds that they took


def coordinate(design: Design) -> list[Timed]:
    """All 19 levels run together, as in the product. Each is charged for its share of the chains."""
    levels = design.sample.settings.quantiles
    problem = (design.y, design.x, np.array(levels), "horseshoe")
    sample_posterior(*problem, Schedule(1, 1, 1), [0], threads=1)  # compiles
    start = time.process_time()
    draws = sample_posterior(*problem, Schedule(300, 4, 3000, chains_per_level=3), [0], threads=1)
    per_chain = (time.process_time() - start) / len(draws.level_of_chain)
    by_level = draws.by_level(draws.fitted(design.x_at(design.origin)))
    return [(chains, per_chain * len(chains)) for chains in (by_level[levels.index(p)] for p in REPORTED)]


def through_fit(design: Design) -> list[Timed]:
    """One call fits the three levels, and each is charged a third of it."""
    start = time.process_time()
    posterior = hsbqr_core.fit(design.y, design.x, REPORTED, draws=20_000)
    draws = posterior.predict_draws(design.x_at(design.origin))
    return [(each[None], (time.process_time() - start) / len(REPORTED)) for each in draws]


def algorithm_one(design: Design, level: float) -> Timed:
    start, schedule = time.process_time(), Schedule(600, 1, 10_000 if level == 0.5 else 26_000)
    kept = run_chain(design.y, design.x, level, load_prior("horseshoe"), schedule, np.random.SeedSequence(0))
    return (kept @ np.append(1, design.x_at(design.origin)))[None], time.process_time() - start


def measure(design: Design) -> pd.DataFrame:
    runs = {
        "default": coordinate(design),
        "fit": through_fit(design),
        "Algorithm 1": [algorithm_one(design, level) for level in REPORTED],
    }
    if "--nuts" in sys.argv:
        from benchmarks.nuts import run_nuts

        runs["NUTS"] = [run_nuts(design, level) for level in REPORTED]
    columns = {}
    for name, timed in runs.items():
        columns["rate", name] = [effective_size(draws) / seconds for draws, seconds in timed]
        columns["mean", name] = [design.in_target_units(draws).mean() for draws, _ in timed]
    return pd.DataFrame(columns, REPORTED)


def seconds_per_iteration(rows: int, predictors: int, prior: str) -> float:
    """Of one chain."""
    rng = np.random.default_rng(0)
    problem = (rng.standard_normal(rows), rng.standard_normal((rows, predictors)), np.array([0.5]), prior)
    start = time.process_time()
    sample_posterior(*problem, Schedule(300, 1, 1), [0], threads=1)
    return (time.process_time() - start) / 300 / WIDTH


def seconds_per_joint_fit(rows: int, predictors: int) -> float:
    y, f, x = np.split(np.random.default_rng(0).standard_normal((rows, 4 + predictors)), [1, 4], axis=1)
    start = time.process_time()
    sample_stochastic_volatility(y[:, 0], x, f, np.arange(rows), None, "quick", [0], threads=1)
    return time.process_time() - start


def report_costs(rows: int, predictors: int) -> None:
    """The cases take turns and each keeps its best time, since other programs only ever add time."""
    cases = {prior: (rows, predictors, prior) for prior in PRIORS}
    cases["ten times the predictors"] = (rows, 10 * predictors, "horseshoe")
    cases["ten times the rows"] = (10 * rows, predictors, "horseshoe")
    best = np.min([[seconds_per_iteration(*case) for case in cases.values()] for _ in range(5)], axis=0)
    for name, seconds in zip(cases, best, strict=True):
        print(
            f"One chain's iteration, {name}: {1e6 * seconds:.1f} µs, {seconds / best[0]:.1f} times the first"
        )
    widths = (predictors, 10 * predictors)
    narrow, wide = np.min([[seconds_per_joint_fit(rows, each) for each in widths] for _ in range(5)], axis=0)
    print(
        f"A quick joint fit: {1e3 * narrow:.0f} ms; ten times the predictors, {wide / narrow:.1f} times that"
    )


def main() -> None:
    threadpool_limits(1)
    sample = default_sample()
    designs = {origin: build_design(sample, pd.Period(origin)) for origin in ORIGINS}
    table = pd.concat({origin: measure(design) for origin, design in designs.items()})
    ratios = np.log(table["rate"][["default", "fit"]].div(table["rate", "Algorithm 1"], axis=0))
    by_level = pd.concat([ratios.groupby(level=1).mean(), ratios.mean().to_frame("all").T])
    # `fit` standardises the clipped predictors once more, which makes its posterior a slightly different one.
    means = table["mean"].drop(columns="fit")
    print("Effective draws per second", table["rate"].round(), sep="\n")
    print("Times Algorithm 1's", np.exp(ratios).round(), sep="\n")
    print("Their geometric means", np.exp(by_level).round(), sep="\n")
    print("Posterior mean of the forecast quantile", means.round(2), sep="\n")
    report_costs(*designs[ORIGINS[0]].x.shape)


if __name__ == "__main__":
    main()
