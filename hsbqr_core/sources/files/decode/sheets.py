"""Any accepted file as sheets of cells, recognised by content and not by name."""

import gzip
import io
import zlib
from collections.abc import Sequence
from itertools import starmap
from pathlib import PureWindowsPath
from typing import NamedTuple

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Row, as_text, folded, padded, tidy
from hsbqr_core.sources.files.decode import stata, text, workbook
from hsbqr_core.sources.files.limits import MAX_BYTES, check_size
from hsbqr_core.sources.files.notes import Note, Notes
from hsbqr_core.sources.options import ReadOptions


class File(NamedTuple):
    name: str
    content: bytes

    @property
    def bare_name(self) -> str:
        return tidy(PureWindowsPath(self.name).name)


class Sheet(NamedTuple):
    name: str  # empty for a file that has no sheets
    rows: list[Row]  # without the empty ones
    separator: str | None = None
    encoding: str | None = None
    notes: Notes = ()

    @property
    def corner(self) -> list[list[str]]:
        """The first rows and columns, as text."""
        return [list(map(as_text, row.cells[:40])) for row in padded(self.rows[:12])]


def decode(content: bytes, options: ReadOptions, is_alone: bool = True) -> tuple[list[Sheet], Sequence[str]]:
    """The chosen sheets that it has, or else all, and the names of all. A ZIP's text files are its sheets.

    Beside other files, a chosen encoding is not meant for one that is in Unicode.
    """

    def from_text(name: str, content: bytes) -> Sheet:
        encoding = (is_alone and options.encoding) or text.unicode_encoding(content) or options.encoding
        guess = encoding or text.code_page(content)
        note = f"The text was read as {guess}. If names look wrong, set the encoding (--encoding)."
        return Sheet(
            name, *text.split_rows(text.as_unicode(content, guess)), guess, (Note(note),) * (not encoding)
        )

    content, names = _unpacked(content), []
    if workbook.is_workbook(content):
        members = workbook.text_members(content)
        book = None if members else workbook.Workbook(content)
        names = book.sheets if book else list(members)
        chosen = [name for wanted in options.sheets for name in names if folded(name) == folded(wanted)]
        chosen = list(dict.fromkeys(chosen or names))
        sheets = (
            [*starmap(Sheet, book.read(chosen).items())]
            if book
            else [from_text(name, members[name]) for name in chosen]
        )
        sheets = sheets or [Sheet("", [])]
    else:
        sheets = [Sheet("", stata.stata_rows(content)) if stata.is_stata(content) else from_text("", content)]
    return [each._replace(rows=[row for row in each.rows if not row.is_empty]) for each in sheets], names


def _unpacked(content: bytes) -> bytes:
    check_size(len(content))
    if content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError("The gzip file is damaged or cut off. Get a fresh copy.") from None
        check_size(len(content), "Once unpacked, the file")
    if not content.strip():
        raise InputError("The file is empty. Choose one with a column of dates and a column for each series.")
    return content
