"""Any accepted file as grids of cells, recognised by content and not by name."""

import gzip
import io
import zlib
from collections.abc import Iterator

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Row, as_text, choose
from hsbqr_core.sources.files.decoding import decode
from hsbqr_core.sources.files.delimited import split_rows
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.limits import MAX_BYTES, check_size
from hsbqr_core.sources.files.stata import is_stata, stata_rows
from hsbqr_core.sources.files.workbook import Workbook, is_workbook, text_members
from hsbqr_core.sources.options import ReadOptions

PREVIEW_ROWS, PREVIEW_COLUMNS = 12, 40


def grids(content: bytes, options: ReadOptions, found: Findings) -> Iterator[list[Row]]:
    """The non-empty rows of a file, or of each chosen sheet. The text files in a zip count as its sheets."""
    content = _unpacked(content)

    def text_rows(text: bytes) -> list[Row]:
        return split_rows(decode(text, options.encoding, found), found)

    if is_workbook(content):
        members = text_members(content)
        book = None if members else Workbook(content)
        found.sheets = book.sheets if book else list(members)
        chosen = [choose(name, found.sheets, "sheet") for name in options.sheets] or found.sheets
        for found.sheet in dict.fromkeys(chosen):
            yield _previewed(book.rows(found.sheet) if book else text_rows(members[found.sheet]), found)
    elif options.sheet:
        raise InputError("The file has no sheets. Leave the sheet (--sheet) unset.")
    else:
        yield _previewed(stata_rows(content) if is_stata(content) else text_rows(content), found)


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


def _previewed(rows: list[Row], found: Findings) -> list[Row]:
    rows = [row for row in rows if row.cells.count("") < len(row.cells)]
    shown = [[as_text(cell) for cell in row.cells[:PREVIEW_COLUMNS]] for row in rows[:PREVIEW_ROWS]]
    width = max(map(len, shown), default=0)
    found.first_rows = [cells + [""] * (width - len(cells)) for cells in shown]
    return rows
