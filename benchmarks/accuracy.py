"""The docs' score tables, and what a coarse grid does to the tails. Needs the SPF and NFCI to be stored."""

import itertools

import pandas as pd

from benchmarks.inputs import default_sample
from hsbqr_core.evaluation.records import Period, align
from hsbqr_core.forecasting.models import COMBINED, MODEL_NAMES
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.forecasting.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_benchmark_data

WHOLE = Period(last=pd.Period("2019Q4"))
PERIODS = {
    "to 1999": Period(last=pd.Period("1999Q4")),
    "2000-2019": Period(pd.Period("2000Q1"), pd.Period("2019Q4")),
    "to 2019": WHOLE,
    "from 2021": Period(first=pd.Period("2021Q1"), include_2020=False),
}


def scores(model: str, sample: Sample, data: BenchmarkData, period: Period = WHOLE) -> str:
    (record,) = align([execute(backtest_run(model, sample, data))], period)
    return f"{record.breach.mean():.1%} / {record.quantile_score.mean():.3f} / {record.crps.mean():.3f}"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def main() -> None:
    sample, data = default_sample(), load_benchmark_data()
    cases = [sample, sample.but(horizon=4), sample.but(horizon=4, outcome="average")]
    print("Breaches / tail score / CRPS, to 2019Q4: one quarter ahead, four ahead, four-quarter average")
    for model, name in MODEL_NAMES.items():
        row(name, *(scores(model, case, data) for case in cases))
    row("Horseshoe, paper's recipe", *(scores("horseshoe", case.but(recipe="paper"), data) for case in cases))
    row("Combined, no SPF or NFCI", *(scores(COMBINED, case, BenchmarkData()) for case in cases))

    print("Combined:", ", ".join(PERIODS))
    for outcome, horizon in itertools.product(("quarter", "average"), range(1, 5)):
        case = sample.but(horizon=horizon, outcome=outcome)
        row(outcome, horizon, *(scores(COMBINED, case, data, period) for period in PERIODS.values()))

    print("Grid: mean 5% quantile and mean 90% range against 99 levels, then the scores")
    ends = {}
    for grid in ("99", "39", "19", "9", "5", "3", "0.05,0.25,0.5,0.75,0.95", "0.05,0.5,0.95"):
        case = sample.but(quantiles=Settings.from_text({"quantiles": grid}).quantiles, end=WHOLE.last)
        low, high = execute(backtest_run("horseshoe", case, data)).quantiles([0.05, 0.95]).mean(axis=0)
        ends[grid] = low, high - low
        row(
            grid,
            f"{low - ends['99'][0]:+.2f}",
            f"{(high - low) / ends['99'][1] - 1:+.0%}",
            scores("horseshoe", case, data),
        )


if __name__ == "__main__":
    main()
