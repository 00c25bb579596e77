"""`hsbqr precompute` and `hsbqr cache`."""

from typing import Annotated

import typer

from hsbqr_core.api.reporter import Reporter, with_progress
from hsbqr_core.api.request import Request
from hsbqr_core.cli.options import Scheduler, with_shared_flags
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.runs.cache import MEGABYTE, user_cache
from hsbqr_core.runs.likely_next import on_a_fresh_visit
from hsbqr_core.sources.stored import load_benchmark_data
from hsbqr_core.topics.meeting import meeting_runs, monitor_runs


@with_shared_flags(lists=("prior", "horizon"))
def precompute(request: Request, scheduler: Scheduler = None) -> None:
    """Fill the cache before a meeting: forecasts, their draws, backtests, benchmarks and the Monitor."""
    data, reporter = load_benchmark_data(), Reporter()
    reporter.describe(request.sample)
    keys: set[str] = set()

    def fill(label: str, runs: list[Run]) -> None:
        keys.update(with_progress(Run(label, joined(runs).tasks, set), scheduler))

    opening = on_a_fresh_visit(request.sample)
    for sample in dict.fromkeys([*request.samples, *map(on_a_fresh_visit, request.samples)]):
        # One at a time, so that memory does not grow with the grid.
        settings = sample.settings
        news = ", with the latest news" if settings.news == "latest" else ""
        fill(f"{MODEL_NAMES[settings.prior]}, horizon {settings.horizon}{news}", meeting_runs(sample, data))
    if not opening.settings.real_time:
        fill("Monitor", monitor_runs(opening, data))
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
