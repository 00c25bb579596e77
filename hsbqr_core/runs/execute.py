"""Carry out runs and wait for them: on this machine's cores, or on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.work import Entry, Result, Run, Task
from hsbqr_core.runs.cache import user_cache
from hsbqr_core.sampling.cores import CORES

_CONNECT_SECONDS = 10
_IN_FLIGHT = 256  # each task carries its data, so a long grid is not sent all at once


def execute(
    run: Run[Result], on_progress: Callable[[int], None] = lambda done: None, scheduler: str | None = None
) -> Result:
    """Each task is cached as it ends, so a run that is killed resumes where it stopped."""
    cache = user_cache()
    entries = {task.key: entry for task in run.tasks if (entry := cache.read(task.key)) is not None}
    missing = [task for task in run.tasks if task.key not in entries]
    on_progress(len(entries))
    for task, entry in _on_cluster(missing, scheduler) if scheduler and missing else _on_cores(missing):
        cache.write(task.key, entry)
        entries[task.key] = entry
        on_progress(len(entries))
    return run.assemble(entries)


def _on_cores(tasks: Sequence[Task]) -> Iterator[tuple[Task, Entry]]:
    pool = ThreadPoolExecutor(CORES)
    try:
        futures = {pool.submit(task.compute, max(1, CORES // len(tasks))): task for task in tasks}
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _on_cluster(tasks: Sequence[Task], address: str) -> Iterator[tuple[Task, Entry]]:
    """Results come back here to be cached, so workers need no shared disk."""
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask. In the checkout, run: pip install ".[dask]"') from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        waiting, by_key = iter(tasks), {task.key: task for task in tasks}
        finishing = distributed.as_completed(loop=client.loop, with_results=True)

        def send(count: int) -> None:
            for task in islice(waiting, count):
                finishing.add(client.submit(task.compute, 1, key=task.key))

        send(_IN_FLIGHT)
        for future, entry in finishing:
            yield by_key[future.key], entry
            send(1)
