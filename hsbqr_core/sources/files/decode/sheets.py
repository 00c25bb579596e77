"""Any accepted file as sheets of cells, recognised by content and not by name."""

import gzip
import io
from collections.abc import Callable, Sequence
from pathlib import PureWindowsPath
from typing import NamedTuple

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Row, as_text, folded, listing, padded, tidy
from hsbqr_core.sources.files.decode import text, workbook
from hsbqr_core.sources.files.decode.archives import open_archive
from hsbqr_core.sources.files.limits import MAX_BYTES, check_size, explaining
from hsbqr_core.sources.files.notes import Note, Notes
from hsbqr_core.sources.options import ReadOptions

_TEXT = (".csv", ".tsv")


class File(NamedTuple):
    name: str
    content: bytes

    @property
    def bare_name(self) -> str:
        return tidy(PureWindowsPath(self.name).name)

    @property
    def stem(self) -> str:
        return self.bare_name.partition(".")[0]


class Sheet(NamedTuple):
    name: str  # empty for a file that has no sheets
    rows: list[Row]  # without the empty ones
    separator: str | None = None
    encoding: str | None = None
    notes: Notes = ()
    problem: InputError | None = None  # why it has no rows. That matters only if it is needed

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
        rows, separator = text.split_rows(text.as_unicode(content, guess))
        return Sheet(name, rows, separator, guess, () if encoding else (Note(note),))

    def chosen(names: Sequence[str]) -> list[str]:
        wanted = (name for wanted in options.sheets for name in names if folded(name) == folded(wanted))
        return list(dict.fromkeys(wanted)) or list(names)

    content = unpacked(content)
    names = []
    if archive := open_archive(content):
        names = archive.ending(*_TEXT)
        check_size(sum(archive.sizes[name] for name in names), "Once unpacked, the archive")
        sheets = _read_apart(chosen(names), lambda name: from_text(name, archive.read(name, MAX_BYTES)))
    elif workbook.is_workbook(content):
        book = workbook.Workbook(content)
        names = book.sheets
        sheets = _read_apart(chosen(names), lambda name: Sheet(name, book.read(name)))
    else:
        sheets = [
            Sheet("", workbook.stata_rows(content)) if workbook.is_stata(content) else from_text("", content)
        ]
    sheets = sheets or [Sheet("", [])]
    return [sheet._replace(rows=[row for row in sheet.rows if not row.is_empty]) for sheet in sheets], names


def _read_apart(names: Sequence[str], read: Callable[[str], Sheet]) -> list[Sheet]:
    """A sheet that cannot be read keeps its fault to itself, unless no other has any rows."""
    sheets = []
    for name in names:
        try:
            sheets.append(read(name))
        except InputError as error:
            sheets.append(Sheet(name, [], problem=error))
    problems = [sheet.problem for sheet in sheets if sheet.problem]
    if problems and not any(sheet.rows for sheet in sheets):
        raise problems[0]
    return sheets


def unpacked(content: bytes) -> bytes:
    """What a gzip file holds, or the one workbook in a ZIP without text files. Anything else as it is."""
    check_size(len(content))
    if content.startswith(b"\x1f\x8b"):
        with explaining("The gzip file is damaged or cut off. Get a fresh copy."):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
        check_size(len(content), "Once unpacked, the file")
    if (archive := open_archive(content)) and not archive.ending(*_TEXT):
        books = archive.ending(".xlsx", ".xlsm", ".xls", ".dta")
        if len(books) != 1:
            holds = f"several workbooks: {listing(books)}" if books else "no CSV file and no workbook"
            raise InputError(f"The archive holds {holds}. Unpack it, and give the files that you need.")
        check_size(archive.sizes[books[0]], "Once unpacked, the file")
        content = archive.read(books[0], MAX_BYTES)
    if not content.strip():
        raise InputError("The file is empty. Choose one with a column of dates and a column for each series.")
    return content
