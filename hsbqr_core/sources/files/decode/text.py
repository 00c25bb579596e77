"""Bytes to text, and text to rows of cells."""

import csv
import io
import re

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Row, tidy
from hsbqr_core.sources.files.limits import check_shape

_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")  # the longest marks first
_CODE_PAGES = [*(f"cp{number}" for number in range(1250, 1259)), "cp932", "cp949", "cp950", "gb18030"]
_NOT_A_TABLE = "The file is not a table that can be read. Save it as CSV, TSV, xlsx, xlsm or xls."
# Stripping is enough for plain ASCII, and several times faster.
_NEEDS_TIDYING = re.compile(r"[^\x20-\x7e]|  ")


def as_unicode(content: bytes, encoding: str) -> str:
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(
            f"'{encoding}' is not a text encoding. Use a name such as utf-8 or cp1250."
        ) from None
    except ValueError:
        raise InputError(
            f"The file is not valid {encoding} text. Set the encoding (--encoding) or save it as UTF-8."
        ) from None
    text = text.rstrip("\0").lstrip("\ufeff")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"Line {line} holds a zero byte. {_NOT_A_TABLE}")
    return text


def unicode_encoding(content: bytes) -> str | None:
    for encoding in _MARKED:
        if content.startswith("\ufeff".encode(encoding)):
            return encoding.removesuffix("-le").removesuffix("-be")
    # Digits and separators in UTF-16 have a zero in every other byte.
    start = content[:2000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    try:
        content.decode()
    except UnicodeDecodeError as error:
        beyond_ascii = re.sub(r"[\x00-\x7f]+", "", content.decode(errors="replace"))
        if beyond_ascii.count("\ufffd") > len(beyond_ascii) / 5:
            return None
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"The file is UTF-8 except for line {line}. Retype that line, or set the encoding (--encoding)."
        ) from None
    return "utf-8"


def code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    if b"\0" in content:
        raise InputError(_NOT_A_TABLE)
    # Rows of digits would drown the few letters that tell code pages apart.
    lettered = b"\n".join(line for line in content.splitlines() if not line.isascii())[:20_000]
    matches = from_bytes(lettered, cp_isolation=_CODE_PAGES, threshold=1.0)
    best = matches.best()
    if best is None:
        return "cp1252"
    # A header is too short to tell Latin code pages apart, so the commonest one wins near ties.
    western = any(
        "cp1252" in match.could_be_from_charset and match.chaos <= best.chaos + 0.1 for match in matches
    )
    return "cp1252" if western else best.encoding


def split_rows(text: str) -> tuple[list[Row], str]:
    """The rows, and the separator between their cells."""
    if text.lstrip().startswith("<"):
        raise InputError(
            "The file is a web page, not a table. Download the data file itself, or save it as CSV."
        )
    if text.lstrip().startswith(("%PDF", "{", "[{")):
        raise InputError(_NOT_A_TABLE)
    separator = _separator(text)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    rows: list[Row] = []
    width = 0
    try:
        for number, cells in enumerate(reader, start=1):
            if len(cells) > width or number % 100 == 1:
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
    return rows, separator


def _separator(text: str) -> str:
    if declared := re.match(r'"?sep=(.)', text):
        return declared[1]
    lines = [line for line in re.sub(r'"[^"]*"', "x", text[:500_000]).splitlines() if line.strip()]
    # Commas come last because they are also decimal marks; tabs follow semicolons because they also pad.
    for separator in ";\t|":
        holding = [line for line in lines if separator in line.strip(" ")]
        pads = separator == "\t" and all(re.search(r",\t|\t,|,.*\t$", line) for line in holding[:1])
        outnumbers = sum(line.count(separator) - line.count(",") for line in lines) > 0  # titles have neither
        is_in_labels = separator == "|" and not outnumbers and bool(lines) and lines[0].count(",") > 1
        if is_in_labels and separator not in lines[0]:  # as in "Model|Region", under a header with commas
            continue
        if (len(holding) > len(lines) / 2 or outnumbers) and not pads:
            return separator
    return ","
