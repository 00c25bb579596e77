"""`hsbqr evaluate`: the Calibration page's tables."""

from typing import Annotated

import typer

from hsbqr_core.cli.options import Request, listed, with_shared_flags
from hsbqr_core.cli.output import (
    Format,
    FormatFlag,
    describe_data,
    note,
    print_numbers,
    print_table,
    with_progress,
)
from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.records import Period, align
from hsbqr_core.evaluation.summary import summarise
from hsbqr_core.evaluation.tables import score_tables
from hsbqr_core.evaluation.verdict import scope, verdict
from hsbqr_core.forecasting.models import BENCHMARKS
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.runs.plans import absences, backtest_run, runnable
from hsbqr_core.runs.work import joined
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_benchmark_data
from hsbqr_core.sources.quarters import parse_quarter

_BENCHMARKS_HELP = f"none, or some of {', '.join(BENCHMARKS)}. Default: all whose data is stored."


@with_shared_flags(several=True)
def evaluate(
    request: Request,
    benchmarks: Annotated[str | None, typer.Option(metavar="NAMES", help=_BENCHMARKS_HELP)] = None,
    score_from: Annotated[
        str | None, typer.Option(metavar="QUARTER", help="The first outcome to score.")
    ] = None,
    score_to: Annotated[
        str | None, typer.Option(metavar="QUARTER", help="The last outcome to score.")
    ] = None,
    score_2020: Annotated[bool, typer.Option("--score-2020", help="Score the outcomes of 2020 too.")] = False,
    output: FormatFlag = Format.table,
) -> None:
    """Score backtests on their common dates."""
    first, last = (text and parse_quarter(text) for text in (score_from, score_to))
    period, data = Period(first, last, score_2020), load_benchmark_data()
    describe_data(request.sample)
    by_horizon = {sample.settings.horizon: sample for sample in request.samples}
    runs = [backtest_run(sample.settings.prior, sample, data) for sample in request.samples]
    runs += [
        backtest_run(model, sample, data)
        for sample in by_horizon.values()
        for model in _chosen(benchmarks, sample, data)
    ]
    records = align(with_progress(joined(runs, "Backtests")), period)
    summary = summarise(records)
    if output != Format.table:
        print_numbers(summary, output)
        return

    for horizon in by_horizon:
        same = [record for record in records if record.horizon == horizon]
        print(f"Horizon {horizon}. {scope(same[0], period)}", verdict(same), "", sep="\n")
    for table in score_tables(summary):
        print_table(table.title, table.text, notes=table.notes)


def _chosen(names: str | None, sample: Sample, data: BenchmarkData) -> list[str]:
    if names is None:
        note(*absences(BENCHMARKS, sample, data))
        return runnable(BENCHMARKS, sample, data)
    chosen = [name for name in listed([names]) if name != "none"]
    if unknown := [name for name in chosen if name not in BENCHMARKS]:
        raise InputError(f"Unknown benchmark '{unknown[0]}'. Give {_BENCHMARKS_HELP}")
    return chosen
