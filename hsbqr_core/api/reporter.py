"""Progress, notes and warnings. They go to standard error, which a notebook shows too."""

import sys
from collections.abc import Iterable

import pandas as pd

from hsbqr_core.check import Check, Severity, gravest_first
from hsbqr_core.checks import data_checks
from hsbqr_core.forecasting.work import Result, Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.execute import execute
from hsbqr_core.wording.news import seen
from hsbqr_core.wording.real_time import record_basis


class Reporter:
    """Says each thing once, and keeps it for a caller that returns it with the numbers."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.checks: list[Check] = []
        self.subject = ""  # opens each line, where several economies are reported on
        self.shows_notes = True  # those of dozens of economies would bury the warnings

    def note(self, *lines: str | None) -> None:
        self._say(lines, self.notes, "")

    def warn(self, *lines: str | None) -> None:
        self._say(lines, self.warnings, "Warning: ")

    def check(self, *checks: Check | None) -> None:
        """Each is a warning or a note, by its severity."""
        for check in gravest_first(checks):
            (self.note if check.severity == Severity.NOTE else self.warn)(check.sentence)
            if check not in self.checks:
                self.checks.append(check)

    def describe(self, sample: Sample, checks: Iterable[Check] | None = None) -> None:
        """The data, and the `checks` on them: by default, all that need no forecast."""
        settings = sample.settings
        label = sample.panel.label
        if settings.real_time:
            self.note(f"Data: FRED-MD vintages. {sample.target.definition}", *record_basis(sample))
        else:
            extent = f"to {sample.quarters[-1]}" if sample.edge.used is None else seen(sample)
            self.note(f"Data: {label}, {extent}. {sample.target.definition}", *sample.panel.notes)
            self.note(*(record_basis(sample) if settings.as_of else ()))
        self.check(*(data_checks(sample) if checks is None else checks))

    def attach(self, table: pd.DataFrame) -> pd.DataFrame:
        """`table` as the Python functions return it, with all that was said in its `attrs`."""
        table = table.drop(columns="checks", errors="ignore")
        table.attrs.update(
            notes=self.notes, warnings=self.warnings, checks=[check.as_dict() for check in self.checks]
        )
        return table

    def _say(self, lines: Iterable[str | None], said: list[str], prefix: str) -> None:
        for line in filter(None, lines):
            if (line := f"{self.subject}. {line}" if self.subject else line) not in said:
                said.append(line)
                if prefix or self.shows_notes:
                    print(prefix + line, file=sys.stderr)


def with_progress(run: Run[Result], scheduler: str | None = None) -> Result:
    """A run that is wholly cached shows no bar."""
    bar = _Bar(run)
    try:
        return execute(run, bar.update, scheduler)
    finally:
        bar.close()


class _Bar:
    """One line, rewritten in place in a terminal or a notebook. A log gets only its first and last state."""

    _WIDTH = 30

    def __init__(self, run: Run) -> None:
        self._label = run.label
        self._total = len(run.tasks)
        self._shown = -1
        self._is_live = sys.stderr.isatty() or "ipykernel" in sys.modules

    def update(self, done: int) -> None:
        is_first = self._shown < 0
        is_last = done == self._total
        if (is_first and is_last) or not (self._is_live or is_first or is_last):
            return
        self._shown = done
        filled = "#" * (self._WIDTH * done // self._total)
        line = f"{self._label} [{filled:.<{self._WIDTH}}] {done}/{self._total}"
        print(f"\r{line}" if self._is_live else f"{line}\n", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._is_live and self._shown >= 0:
            print(file=sys.stderr)
