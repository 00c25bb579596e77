"""The two units of work: a task, which is cached, and a run, which joins tasks into a result."""

import hashlib
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Generic, TypeVar

import numpy as np

Entry = dict[str, np.ndarray]
Result = TypeVar("Result")
Other = TypeVar("Other")


@dataclass(frozen=True, eq=False)
class Task:
    """One fit with the origins that carry it on, or a benchmark's forecasts for some years."""

    key: str  # covers everything that the entry depends on
    compute: Callable[[int], Entry]  # takes a number of threads, which must not change the entry
    is_past: bool = True  # one among many, as in a backtest
    holds_gil: bool = False  # it runs in Python throughout, so a second core does not speed up two such


@dataclass(frozen=True, eq=False)
class Run(Generic[Result]):
    """A result that is not computed yet: its tasks, and how to assemble their entries."""

    label: str  # for a progress bar
    tasks: tuple[Task, ...]
    assemble: Callable[[Mapping[str, Entry]], Result]  # from entries by task key

    @cached_property
    def key(self) -> str:
        return make_key(*(task.key for task in self.tasks))

    @cached_property
    def is_short(self) -> bool:
        """It waits for no backtest, so it gets every core and goes first."""
        return len(self.tasks) == 1 or not any(task.is_past for task in self.tasks)

    def then(self, finish: Callable[[Result], Other], label: str = "") -> "Run[Other]":
        """The same tasks, with `finish` applied to the result."""
        return Run(label or self.label, self.tasks, lambda entries: finish(self.assemble(entries)))

    def remembered(self, identity: Hashable) -> "Run[Result]":
        """For a slow assembly that pages repeat. `identity` covers what it reads besides the entries."""

        def assemble(entries: Mapping[str, Entry]) -> Result:
            if any(task.key not in entries for task in self.tasks):
                return self.assemble(entries)
            slot = _slot(self.key, identity)
            if not slot:
                slot.append(self.assemble(entries))
            return slot[0]

        return Run(self.label, self.tasks, assemble)


@lru_cache(maxsize=48)
def _slot(key: str, identity: Hashable) -> list[Any]:
    return []


def joined(runs: Sequence[Run[Result]], label: str = "") -> Run[list[Result]]:
    """Several runs as one. A task that they share is done once."""
    tasks = {task.key: task for run in runs for task in run.tasks}
    return Run(label, tuple(tasks.values()), lambda entries: [run.assemble(entries) for run in runs])


def make_key(*parts: object) -> str:
    """A digest of the parts' `repr`, which must be the same in every process."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
