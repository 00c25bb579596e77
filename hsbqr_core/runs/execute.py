"""Carry out runs and wait for them: on this machine's cores, or on a Dask cluster."""

from collections.abc import Callable
from contextlib import closing

from hsbqr_core.forecasting.work import Result, Run
from hsbqr_core.runs.cache import user_cache
from hsbqr_core.runs.cluster import on_cluster
from hsbqr_core.sampling.cores import CORES
from hsbqr_core.sampling.threads import in_threads


def execute(
    run: Run[Result], on_progress: Callable[[int], None] = lambda done: None, scheduler: str | None = None
) -> Result:
    """Each task is cached as it ends, so a run that is killed resumes where it stopped."""
    cache = user_cache()
    entries = cache.read_all(run.tasks)
    missing = [task for task in run.tasks if task.key not in entries]
    on_progress(len(entries))
    if scheduler and missing:
        ending = on_cluster(missing, scheduler)
    else:
        # A few fits differ in length, so each may use every core. Many keep the cores full anyway.
        threads = CORES if run.is_short or len(missing) < CORES else 1
        ending = in_threads(lambda task: task.compute(threads), missing, CORES)
    with closing(ending):
        for task, entry in ending:
            cache.write(task.key, entry)
            entries[task.key] = entry
            on_progress(len(entries))
    return run.assemble(entries)
