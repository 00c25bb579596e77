"""Scores as the rows of the docs' tables."""

from collections.abc import Iterable

from hsbqr_core.evaluation.records import Period, Record, align
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData


def records(models: Iterable[str], sample: Sample, data: BenchmarkData, period: Period) -> list[Record]:
    return align([execute(backtest_run(model, sample, data)) for model in models], period)


def cell(record: Record) -> str:
    return f"{record.breach.mean():.1%} / {record.quantile_score.mean():.3f} / {record.crps.mean():.3f}"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
