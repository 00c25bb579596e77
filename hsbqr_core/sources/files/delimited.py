"""Text to rows of cells."""

import csv
import io
import re

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Row, tidy
from hsbqr_core.sources.files.decoding import NOT_A_TABLE
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.limits import check_shape

# Stripping is enough for plain ASCII, and several times faster.
_NEEDS_TIDYING = re.compile(r"[^\x20-\x7e]|  ")


def split_rows(text: str, found: Findings) -> list[Row]:
    if text.lstrip().startswith("<"):
        raise InputError(
            "The file is a web page, not a table. Download the data file itself, or save it as CSV."
        )
    if text.lstrip().startswith(("%PDF", "{", "[{")):
        raise InputError(NOT_A_TABLE)
    found.separator = _separator(text)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=found.separator, skipinitialspace=True)
    rows: list[Row] = []
    width = 0
    try:
        for number, cells in enumerate(reader, start=1):
            check_shape(number, width := max(width, len(cells)))
            joined = "".join(cells)
            if joined.count("\n") > 5:
                raise csv.Error
            clean = tidy if _NEEDS_TIDYING.search(joined) else str.strip
            rows.append(Row(number, list(map(clean, cells))))
    except csv.Error:
        raise InputError(
            f"Row {len(rows) + 1} has a quotation mark that is never closed, or an overlong cell. Correct it."
        ) from None
    return rows


def _separator(text: str) -> str:
    if declared := re.match(r'"?sep=(.)', text):
        return declared[1]
    lines = [line for line in re.sub(r'"[^"]*"', "x", text[:500_000]).splitlines() if line.strip()]
    # Commas come last because they are also decimal marks; tabs follow semicolons because they also pad.
    for separator in ";\t|":
        holding = [line for line in lines if separator in line.strip(" ")]
        pads = separator == "\t" and all(re.search(r",\t|\t,|,.*\t$", line) for line in holding[:1])
        if len(holding) > len(lines) / 2 and not pads:
            return separator
    return ","
