"""Progress, notes and warnings. They go to standard error, which a notebook shows too."""

import sys
from collections.abc import Iterable

from hsbqr_core.forecasting.work import Result, Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.execute import execute
from hsbqr_core.wording.news import seen
from hsbqr_core.wording.notes import sample_warnings
from hsbqr_core.wording.real_time import record_basis


class Reporter:
    """Says each thing once, and keeps it for a caller that returns it with the numbers."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def note(self, *lines: str | None) -> None:
        self._say(lines, self.notes, "")

    def warn(self, *lines: str | None) -> None:
        self._say(lines, self.warnings, "Warning: ")

    def describe(self, sample: Sample) -> None:
        settings, label = sample.settings, sample.panel.label
        if settings.real_time:
            self.note(f"Data: FRED-MD vintages. {sample.target.definition}", *record_basis(sample))
        else:
            extent = f"to {sample.quarters[-1]}" if sample.edge.used is None else seen(sample)
            self.note(f"Data: {label}, {extent}. {sample.target.definition}", *sample.panel.notes)
            self.note(*(record_basis(sample) if settings.as_of else ()))
        self.warn(*sample_warnings(sample))

    @staticmethod
    def _say(lines: Iterable[str | None], said: list[str], prefix: str) -> None:
        for line in lines:
            if line and line not in said:
                said.append(line)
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
        self._label, self._total, self._shown = run.label, len(run.tasks), -1
        self._is_live = sys.stderr.isatty() or "ipykernel" in sys.modules

    def update(self, done: int) -> None:
        is_first, is_last = self._shown < 0, done == self._total
        if (is_first and is_last) or not (self._is_live or is_first or is_last):
            return
        self._shown = done
        filled = "#" * (self._WIDTH * done // self._total)
        line = f"{self._label} [{filled:.<{self._WIDTH}}] {done}/{self._total}"
        print(f"\r{line}" if self._is_live else f"{line}\n", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._is_live and self._shown >= 0:
            print(file=sys.stderr)
