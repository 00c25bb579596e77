"""Whether each column writes its decimals with a point or a comma."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice

from hsbqr_core.sources.files.cells import Cell, quoted
from hsbqr_core.sources.files.notes import Note, Notes, noted
from hsbqr_core.sources.files.numbers import parse_number
from hsbqr_core.sources.options import DECIMALS

_VOTES_TO_SETTLE = 3


def decimal_marks(
    columns: Mapping[str, Sequence[Cell]], chosen: str | None, separator: str | None
) -> tuple[dict[str, str], Notes]:
    """A column's own cells decide where they can, and the other columns where they cannot.

    Marks can differ within a file: a spreadsheet saves the columns that it took for text unchanged.
    """
    if chosen:
        return dict.fromkeys(columns, chosen), ()
    texts = {name: [cell for cell in cells if isinstance(cell, str)] for name, cells in columns.items()}
    if separator == "," and not any("," in "".join(cells) for cells in texts.values()):
        return dict.fromkeys(columns, "point"), ()
    polls = {name: _poll(cells) for name, cells in texts.items()}
    settled = {
        name: mark for name, (votes, _) in polls.items() for mark in votes if votes[mark] == _VOTES_TO_SETTLE
    }
    in_use = Counter(settled.values()) or sum((votes for votes, _ in polls.values()), Counter())
    usual = max(DECIMALS, key=in_use.__getitem__)
    marks = {name: settled.get(name, usual) for name in columns}
    for name, (_, doubtful) in polls.items():
        if doubtful and name not in settled and len(in_use) != 1:
            question = (
                f"Column '{name}' has {quoted(doubtful)}, which could be decimals or thousands. "
                "Set the decimal mark (--decimal) to point or comma."
            )
            return marks, (Note(question, asks="decimal"),)
    return marks, noted("Read with a decimal comma: {}.", (name for name in marks if marks[name] == "comma"))


def _poll(cells: list[str]) -> tuple[Counter[str], str | None]:
    """The votes of the cells that fit only one mark, and the first cell, such as 1.234, that fits both."""
    votes: Counter[str] = Counter()
    doubtful = None
    for cell in islice((cell for cell in cells if "." in cell or "," in cell), 300):
        fitting = [mark for mark in DECIMALS if parse_number(cell, mark) is not None]
        if len(fitting) == 1:
            votes.update(fitting)
            if votes[fitting[0]] == _VOTES_TO_SETTLE:
                break
        elif fitting:
            doubtful = doubtful or cell
    return votes, doubtful
