"""The docs' score tables for US GDP, and what a coarse grid does to the tails. Needs the SPF and NFCI."""

import argparse
import itertools

import numpy as np
import pandas as pd

from benchmarks.inputs import default_sample
from benchmarks.tables import cell, records, row
from hsbqr_core.evaluation.records import Period, align
from hsbqr_core.forecasting.models.registry import COMBINED, MODEL_NAMES
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run, event_records_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_benchmark_data, load_panel

WHOLE = Period(last=pd.Period("2019Q4"))
PERIODS = {
    "to 1999": Period(last=pd.Period("1999Q4")),
    "2000-2019": Period(pd.Period("2000Q1"), pd.Period("2019Q4")),
    "from 2021": Period(first=pd.Period("2021Q1"), include_2020=False),
}


def scores(model: str, sample: Sample, data: BenchmarkData, period: Period = WHOLE) -> str:
    return cell(*records([model], sample, data, period))


def models(sample: Sample, data: BenchmarkData) -> None:
    sample = sample.replace(end=WHOLE.last)
    cases = [sample, sample.replace(horizon=4), sample.replace(horizon=4, outcome="average")]
    print("Breaches / tail score / CRPS, to 2019Q4: one quarter ahead, four ahead, four-quarter average")
    for model, name in MODEL_NAMES.items():
        row(name, *(scores(model, case, data) for case in cases))
    row(
        "Horseshoe, paper's recipe",
        *(scores("horseshoe", case.replace(recipe="paper"), data) for case in cases),
    )
    row("Horseshoe, direct average", "", "", scores("horseshoe", cases[-1].replace(averaging="direct"), data))
    row("Combined, no SPF or NFCI", *(scores(COMBINED.key, case, BenchmarkData()) for case in cases))
    row("Model", "Event", "Brier score", "Its past frequency's")
    for prior in ("blend", "horseshoe", COMBINED.key):
        for event, record in execute(event_records_run(sample.replace(prior=prior), data)).items():
            row(MODEL_NAMES[prior], event, f"{record.model:.3f}", f"{record.frequency:.3f}")


def combined(sample: Sample, data: BenchmarkData) -> None:
    print("Combined:", ", ".join(PERIODS))
    for outcome, horizon in itertools.product(("quarter", "average"), range(1, 5)):
        case = sample.replace(horizon=horizon, outcome=outcome)
        row(outcome, horizon, *(scores(COMBINED.key, case, data, period) for period in PERIODS.values()))


def grids(sample: Sample, data: BenchmarkData) -> None:
    print("Grid: mean 5% quantile and mean 90% range against 99 levels, then the scores")
    ends = {}
    for grid in ("99", "39", "19", "9", "5", "3", "0.05,0.25,0.5,0.75,0.95", "0.05,0.5,0.95"):
        case = sample.replace(quantiles=Settings.from_text({"quantiles": grid}).quantiles, end=WHOLE.last)
        low, high = execute(backtest_run("horseshoe", case, data)).quantiles([0.05, 0.95]).mean(axis=0)
        ends[grid] = low, high - low
        shift, widening = low - ends["99"][0], (high - low) / ends["99"][1] - 1
        row(grid, f"{shift:+.2f}", f"{widening:+.0%}", scores("horseshoe", case, data))


def refitting(sample: Sample, data: BenchmarkData) -> None:
    print("The blend's record to 2019Q4, and its gap in Growth-at-Risk to one that is fitted at every date")
    row("Horizon", "Record", "Dates fitted", "Scores", "Mean gap", "Largest gap")
    for horizon in (1, 4):
        when_due = sample.replace(prior="blend", horizon=horizon, end=WHOLE.last)
        cases = {
            "Every date": when_due.replace(effort="quick"),
            "When due": when_due,
            "Every date, another seed": when_due.replace(effort="quick", seed=1),
        }
        backtests = {name: execute(backtest_run("blend", case, data)) for name, case in cases.items()}
        for name, backtest in backtests.items():
            fitted = np.mean([forecast.is_refitted for forecast in backtest.forecasts])
            gaps = np.abs(backtest.quantiles(0.05) - backtests["Every date"].quantiles(0.05))
            scored = scores("blend", cases[name], data)
            row(horizon, name, f"{fitted:.0%}", scored, f"{gaps.mean():.2f}", f"{gaps.max():.2f}")


def on_the_year(sample: Sample, data: BenchmarkData) -> None:
    print("Growth on the year, one quarter ahead: the blend on the bundled data with the latest news")
    row("Target", "Outcomes", "From the quarters", "Regression on the rate")
    for target, level in {"GDPC1": 0.05, "CPIAUCSL": 0.95}.items():
        settings = Settings(target=target, level=level, target_form="year-on-year", months="latest")
        derived = build_sample(load_panel("bundled"), settings)
        cases = (derived, derived.replace(averaging="direct"))
        backtests = [execute(backtest_run("blend", case, data)) for case in cases]
        on_common_dates = align(backtests, Period(last=WHOLE.last))
        row(target, len(on_common_dates[0].pit), *map(cell, on_common_dates))


def main() -> None:
    tables = {table.__name__: table for table in (models, combined, grids, refitting, on_the_year)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=tables)
    only = parser.parse_args().only
    for name in [only] if only else tables:
        tables[name](default_sample(), load_benchmark_data())


if __name__ == "__main__":
    main()
