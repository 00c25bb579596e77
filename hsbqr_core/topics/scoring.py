"""What the topics that score several models share: their backtests, their tables and their command."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from hsbqr_core.evaluation.records import Period, Record
from hsbqr_core.evaluation.summary import summarise
from hsbqr_core.forecasting.models.registry import BENCHMARKS, MODEL_NAMES
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.section import Table
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.wording.calls import Call
from hsbqr_core.wording.headline import decimals, listing
from hsbqr_core.wording.score_tables import score_tables


def backtest_runs(
    briefing: Briefing, models: Iterable[str], sample: Sample | None = None
) -> list[Run | None]:
    """One for each model, on the briefing's sample unless another is given."""
    return [_backtest_run(model, sample or briefing.sample, briefing.data) for model in models]


def ready_backtests(
    briefing: Briefing, models: Iterable[str], sample: Sample | None = None
) -> list[Backtest]:
    """Those that are finished and hold a forecast. The rest are asked for."""
    asked = [briefing.model.result(run) for run in backtest_runs(briefing, models, sample)]
    return [backtest for backtest in asked if backtest and backtest.forecasts]


@lru_cache(maxsize=32)
def _backtest_run(model: str, sample: Sample, data: BenchmarkData) -> Run[Backtest]:
    return backtest_run(model, sample, data).remembered((model, sample))


def tables_of(records: Sequence[Record], with_shape: bool = True) -> list[Table]:
    """The score tables, whose tests are against the first record."""
    digits = decimals(records[0].sample) + 2
    return [replace(table, digits=digits) for table in score_tables(summarise(records, with_shape))]


def why_fewer_dates(backtests: Sequence[Backtest], shared: Record, alone: Record) -> str:
    """Why the `shared` dates are fewer than those of the first model `alone`. Empty if they are not."""
    if len(shared.origins) == len(alone.origins):
        return ""
    causes = []
    for backtest in backtests[1:]:
        dates = backtest.target_dates[np.isfinite(backtest.actual)]
        name = MODEL_NAMES[backtest.model]
        if dates[0] > alone.target_dates[0]:
            causes.append(f"{name} starts in {dates[0]}")
        if dates[-1] < alone.target_dates[-1]:
            causes.append(f"{name} ends in {dates[-1]}")
    return (
        f"{alone.name} alone has {len(alone.origins)} outcomes, which its verdict counts. These are the "
        f"{len(shared.origins)} that all the models share: {listing(causes) or 'some skip a quarter'}."
    )


def evaluate_call(sample: Sample, models: Sequence[str], period: Period) -> Call:
    """The command that scores these models."""
    flags = {
        "prior": ",".join(model for model in models if model not in BENCHMARKS),
        "benchmarks": ",".join(model for model in models if model in BENCHMARKS) or "none",
        "score_from": period.first,
        "score_to": period.last,
        "score_2020": period.include_2020,
    }
    return Call("evaluate", sample, flags)
