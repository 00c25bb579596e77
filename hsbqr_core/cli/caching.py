"""`hsbqr precompute` and `hsbqr cache`."""

from typing import Annotated

import typer

from hsbqr_core.api.reporter import Reporter, with_progress
from hsbqr_core.api.request import Request
from hsbqr_core.cli.options import Scheduler, with_shared_flags
from hsbqr_core.forecasting.models import BENCHMARKS, MODEL_NAMES
from hsbqr_core.forecasting.models.base import runnable
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.runs.cache import MEGABYTE, user_cache
from hsbqr_core.runs.outlook import outlook_runs
from hsbqr_core.runs.plans import backtest_run, draws_run
from hsbqr_core.sources.stored import load_benchmark_data


@with_shared_flags(several=True)
def precompute(request: Request, scheduler: Scheduler = None) -> None:
    """Fill the cache before a meeting: latest forecasts, their draws, backtests and benchmarks."""
    data, reporter = load_benchmark_data(), Reporter()
    reporter.describe(request.sample)
    keys: set[str] = set()
    for sample in request.samples:  # one at a time, so that memory does not grow with the grid
        runs = [*outlook_runs(sample, data).every(), draws_run(sample, sample.origins[-1])]
        runs += [backtest_run(model, sample, data) for model in runnable(BENCHMARKS, sample, data)]
        label = f"{MODEL_NAMES[sample.settings.prior]}, horizon {sample.settings.horizon}"
        keys |= with_progress(Run(label, joined(runs).tasks, set), scheduler)
    lost = sum(not user_cache().is_saved(key) for key in keys)
    if lost:
        reporter.warn(f"{lost} results could not be kept. Raise HSBQR_CACHE_MB or free some disk space.")
    print(f"{len(keys) - lost} results are ready.", _usage())


def cache(clear: Annotated[bool, typer.Option("--clear", help="Delete all cached results.")] = False) -> None:
    """Show the result cache, or clear it. Stored data are not touched."""
    if clear:
        user_cache().clear()
    print(_usage())


def _usage() -> str:
    cached = user_cache()
    return (
        f"The cache in {cached.folder} holds {cached.size() / MEGABYTE:.0f} of "
        f"{cached.limit / MEGABYTE:.0f} MB."
    )
