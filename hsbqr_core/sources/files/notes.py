"""What a stage has to say, beside the value that it returns."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import listing

Value = TypeVar("Value")


class Note(NamedTuple):
    text: str
    subject: object = None  # takes the place of {}, in a list with those of other notes of the same text
    asks: str = ""  # the option that answers it; meanwhile the stage goes on with a guess
    is_warning: bool = False  # whether it must stand beside the headline


Notes = tuple[Note, ...]


def noted(text: str, subjects: Iterable[object]) -> Notes:
    return tuple(Note(text, each) for each in subjects)


def sentences(notes: Iterable[Note]) -> tuple[str, ...]:
    subjects: dict[str, dict[object, None]] = defaultdict(dict)
    for note in notes:
        subjects[note.text][note.subject] = None
    return tuple(text.replace("{}", listing(each), None not in each) for text, each in subjects.items())


def placed(place: str, notes: Iterable[Note]) -> Notes:
    return tuple(note._replace(text=f"{place}: {note.text}") for note in notes)


def settled(value: Value, notes: Notes) -> Value:
    """For a caller that cannot go on with a guess."""
    for question in (note for note in notes if note.asks):
        raise InputError(question.text)
    return value
