"""What a stage has to say, beside the value that it returns."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from hsbqr_core.check import Check, Severity
from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.panel import GUESSED_FORM, JOINED_ECONOMIES, RIVAL_TARGETS

Value = TypeVar("Value")

# Every warning that reading can give, and its cause as an audience is told it.
_CAUSES = {
    RIVAL_TARGETS: "several series could be the one to forecast",
    GUESSED_FORM: "what the data measure was guessed",
    "guessed-time-zone": "the time zone of the dates was guessed",
    "dated-by-release": "the data may be dated a quarter late",
    "first-table-only": "only part of the file was read",
    "gdp-sheet-left-out": "only part of the file was read",
    JOINED_ECONOMIES: "data of several economies were joined",
    "two-copies": "the archive holds two versions of a series",
    "unadjusted-copy": "the euro-area data are not seasonally adjusted, and must be downloaded again",
    "flagged-break": "a series has a break in it",
    "saved-choices-lapsed": "some saved choices no longer fit the data",
    "saved-data-changed": "the saved data are not read as they were saved",
}


class Note(NamedTuple):
    text: str
    subject: object = None  # takes the place of {}, in a list with those of other notes of the same text
    asks: str = ""  # the option that answers it; meanwhile the stage goes on with a guess
    code: str = ""  # of its check, if it must stand beside the headline


Notes = tuple[Note, ...]


def noted(text: str, subjects: Iterable[object]) -> Notes:
    return tuple(Note(text, subject) for subject in subjects)


def warning(code: str, detail: str, remedy: str = "", subject: str = "") -> Check:
    """A check of the reading. `subject` is a series' column, if it matters only while that is used."""
    plain = f"This figure may be wrong: {_CAUSES[code]}."
    return Check(code, Severity.WARNING, subject, detail, plain, remedy)


def checks(notes: Notes) -> tuple[Check, ...]:
    """The notes that have a code, as warnings."""
    alike = ((code, (note for note in notes if note.code == code)) for code in _CAUSES)
    return tuple(warning(code, text) for code, coded in alike for text in sentences(coded))


def sentences(notes: Iterable[Note]) -> tuple[str, ...]:
    subjects: dict[str, dict[object, None]] = defaultdict(dict)
    for note in notes:
        subjects[note.text][note.subject] = None
    return tuple(text.replace("{}", listing(named), None not in named) for text, named in subjects.items())


def placed(place: str, notes: Iterable[Note]) -> Notes:
    return tuple(note._replace(text=f"{place}: {note.text}") for note in notes)


def settled(value: Value, notes: Notes) -> Value:
    """The value, or the first question raised, for a caller that cannot go on with a guess."""
    for question in (note for note in notes if note.asks):
        raise InputError(question.text)
    return value
