"""Carry out runs and wait for them: on this machine's cores, or on a Dask cluster."""

import pickle
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from itertools import islice

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.work import Entry, Result, Run, Task
from hsbqr_core.runs.cache import user_cache
from hsbqr_core.sampling.threads import CORES, in_threads
from hsbqr_core.version import source_digest

_CONNECT_SECONDS = 10
_IN_FLIGHT = 256  # each task carries its data, so a long grid is not sent all at once
_CODE_THAT_TASKS_RUN = ("sampling", "information", "forecasting", "sources", "studies")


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
        ending = in_threads(lambda task: task.compute(threads), in_working_order(missing), CORES)
    with closing(ending):
        for task, entry in ending:
            cache.write(task.key, entry)
            entries[task.key] = entry
            on_progress(len(entries))
    return run.assemble(entries)


def in_working_order(tasks: Sequence[Task]) -> list[Task]:
    """An order that keeps every core busy to the end.

    The long single forecasts go first, and tasks that hold the GIL are spread among the samplers'.
    """
    past = [[task for task in tasks if task.is_past and task.holds_gil == holds] for holds in (False, True)]
    place = {task: (index + 1) / len(kind) for kind in past for index, task in enumerate(kind)}
    return sorted(tasks, key=lambda task: place.get(task, 0))


def on_cluster(tasks: Sequence[Task], address: str) -> Generator[tuple[Task, Entry], None, None]:
    """Each task with its entry, as it ends. They are cached here, so workers need no shared disk."""
    try:
        import cloudpickle
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask. In the checkout, run: pip install ".[dask]"') from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        waiting, by_key = iter(tasks), {task.key: task for task in tasks}
        finishing, compute = distributed.as_completed(loop=client.loop, with_results=True), _checked_compute()

        def send(count: int) -> None:
            for task in islice(waiting, count):
                finishing.add(client.submit(compute, cloudpickle.dumps(task.compute), key=task.key))

        send(_IN_FLIGHT)
        for future, entry in finishing:
            if entry is None:
                raise InputError(
                    f"A Dask worker at {address} lacks hsbqr or runs another version of it, so it was given "
                    "no work. Install this version on every worker, and restart them."
                )
            yield by_key[future.key], entry
            send(1)


def _checked_compute() -> Callable[[bytes], Entry | None]:
    """Every task checks its worker, since one can join at any time. None says that its code differs.

    A nested function travels whole, and the task travels as bytes, so the check needs none of our code.
    """
    expected = {name: source_digest(name) for name in _CODE_THAT_TASKS_RUN}

    def compute(task: bytes) -> Entry | None:
        try:
            from hsbqr_core import version
        except ImportError:
            return None
        is_same = all(version.source_digest(name) == digest for name, digest in expected.items())
        return pickle.loads(task)(1) if is_same else None

    return compute
