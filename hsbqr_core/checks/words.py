"""What checks have in common: what they put at stake, and how they name a series."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial

from hsbqr_core.check import Check, Severity
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.notes import MOST_NAMED, some_of

UNDERSTATED = "The risk may be understated"
_FEW = 0.05  # of the predictors


def finding(
    severity: Severity, stake: str, code: str, subject: str, cause: str, detail: str, remedy: str = ""
) -> Check:
    """A check whose plain sentence says what is at stake, and then its cause."""
    return Check(code, severity, subject, detail, f"{stake}: {cause}.", remedy)


understated = partial(finding, Severity.GRAVE, UNDERSTATED)
unquotable = partial(finding, Severity.GRAVE, "Do not quote this figure yet")
doubtful = partial(finding, Severity.WARNING, "This figure may be wrong")


def note_unless(matters: object, check: Check) -> Check:
    """What leaves the figure as it is shown is only a note."""
    return check if matters else replace(check, severity=Severity.NOTE)


def weighed(sample: Sample, check: Check, columns: Collection[str], is_recent: bool = False) -> Check:
    """An old fault in a few predictors out of many is a note: the others carry the same signal."""
    is_much = len(set(columns)) >= _FEW * len(sample.series)
    return note_unless(is_recent or is_much or sample.target.column in columns, check)


def named(sample: Sample, column: str | None = None) -> str:
    """A series, by default the target, as its reader knows it and as the data head it."""
    column = column or sample.target.column
    name = sample.panel.names.get(column, column)
    return f"'{column}'" if name == column else f"{name} ('{column}')"


def few(clauses: Sequence[str]) -> str:
    """The first few of several clauses, and how many more there are."""
    more = len(clauses) - MOST_NAMED
    shown = "; ".join(clauses[:MOST_NAMED])
    return f"{shown}; and {more} more" if more > 0 else shown


def some_named(sample: Sample, columns: Iterable[str], most: int = MOST_NAMED) -> str:
    """The first few of several series, by their names."""
    return some_of([sample.panel.names.get(column, column) for column in columns], most)
