"""What reading some files has established so far."""

from dataclasses import dataclass, field, fields, replace

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.dated import Label
from hsbqr_core.sources.panel import Panel


class Question(InputError):
    """Something that only the user can settle, with an answer that lets the reading go on meanwhile."""

    def __init__(self, message: str, **answer: str) -> None:
        super().__init__(message)
        ((self.option, self.provisional),) = answer.items()


@dataclass
class Findings:
    """Filled in step by step, so that after a failure it still holds the choices needed to correct it."""

    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    sheets_read: list[str] = field(default_factory=list)
    encoding: str | None = None
    separator: str | None = None
    first_rows: list[list[str]] = field(default_factory=list)  # as they stand in the file
    columns: list[str] = field(default_factory=list)
    date_column: str | None = None
    date_order: str | None = None  # None when the dates do not depend on it
    countries: list[str] = field(default_factory=list)
    country: str | None = None
    dimensions: dict[str, dict[str, Label]] = field(default_factory=dict)  # the labels of each, by code
    series: list[str] = field(default_factory=list)  # before any is left out by name
    decimal: str | None = None
    frequency: str | None = None
    codes: dict[str, int] = field(default_factory=dict)  # of every series, so also the possible targets
    reasons: dict[str, str] = field(default_factory=dict)  # for each code
    target: str | None = None
    target_form: str | None = None
    notes: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)
    asked: list[str] = field(default_factory=list)  # the options that would answer them
    panel: Panel | None = None  # exactly one of `panel` and `problem` is set in the end
    problem: str | None = None

    def copy(self) -> "Findings":
        return replace(self, notes=list(self.notes), questions=list(self.questions), asked=list(self.asked))

    def absorb(self, other: "Findings") -> None:
        """Add what was found in a further file."""
        for name in (each.name for each in fields(self)):
            mine, theirs = getattr(self, name), getattr(other, name)
            adds_up = name in ("sheets", "sheets_read", "columns", "notes", "questions", "asked")
            setattr(self, name, mine + theirs if adds_up else mine or theirs)
