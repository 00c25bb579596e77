"""Where a table whose dates run down is, among titles, metadata and footnotes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, Row, as_text, column_letter, padded, quoted
from hsbqr_core.sources.files.date_spellings import is_date
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.dates import same_periods
from hsbqr_core.sources.files.notes import Note, Notes
from hsbqr_core.sources.files.numbers import is_missing, is_number
from hsbqr_core.sources.files.table.date_column import NoTableError, find_dates
from hsbqr_core.sources.files.table.header import described, find_header

_CODES = re.compile(r"(transform(ation)?s?( codes?)?|t-?codes?):?", re.IGNORECASE)
_REMARK = re.compile(r"[#*]|(sources?|notes?|(grand |sub)?total|sum|average|mean)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    row_numbers: list[int]
    dates: list[Cell]
    series: Mapping[str, DatedSeries]  # every column but the dates; a repeated name gets its column's letter
    short_rows: list[int]  # rows that end before the header does
    notes: Notes

    @property
    def columns(self) -> dict[str, Sequence[Cell]]:
        return {name: each.cells for name, each in self.series.items()}


def find_table(rows: Sequence[Row], date_column: str | None = None) -> Table:
    if len(rows) < 2:
        raise NoTableError("There are no rows of data. The file needs a header row and a row for each date.")
    lengths, rows = {row.number: len(row.cells) for row in rows}, padded(rows)
    positions, cells = find_dates(rows, date_column)
    date_of = dict(zip(lengths, cells, strict=True))
    others = [at for at in range(len(rows[0].cells)) if at not in positions]

    # A title or a footnote may be a bare date, so the table runs between the dated rows that hold numbers.
    dated = [row for row in rows if is_date(date_of[row.number])]
    first, last = (
        next((row for row in order if any(is_number(row.cells[at]) for at in others)), None)
        for order in (dated, dated[::-1])
    )
    if first is None or last is None:
        what = f"Column '{date_column}' does not hold dates" if date_column else "No dated row holds a number"
        raise NoTableError(f"{what}. The file needs a column of dates and a column for each series.")
    undated = [row for row in rows if not is_date(date_of[row.number])]
    end = next((row.number for row in undated if row.number > last.number), rows[-1].number + 1)
    sample = [first, *dated[:: max(1, len(dated) // 10)], last]
    numeric = [at for at in others if _holds_values(sample, at, date_of)]
    numeric = [at for at in numeric if at > positions[0]] or numeric or others
    # What a row of metadata holds is said at the outer edge, on the side of the dates.
    stub = range(numeric[0]) if numeric[0] > positions[0] else range(len(rows[0].cells) - 1, numeric[-1], -1)
    header = find_header([row for row in undated if row.number < first.number], positions[0], others, numeric)
    data = [row for row in dated if header.number < row.number < end]
    names = [as_text(cell) or f"Column {column_letter(at)}" for at, cell in enumerate(header.cells)]
    date_column = " and ".join(names[at] for at in positions)
    filled = [at for at in others if header.cells[at] != "" or _is_unnamed_text(header, data, at)]

    about, codes, notes = [], [""] * len(names), []
    for row in (row for row in undated if row is not header):
        key = next((as_text(row.cells[at]) for at in stub if row.cells[at] != ""), "")
        is_data = any(is_number(row.cells[at]) for at in filled) and not _is_remark(
            row, row.number > last.number
        )
        # Under the header, numbers are a row of data with a bad date unless a word in front explains them.
        is_explained = re.search(r"[^\W\d_]", key) and not re.search(
            r"\d\d|^[Qq]\d$", f"{key}{date_of[row.number]}"
        )
        if is_data and _CODES.fullmatch(as_text(row.cells[positions[0]])):
            codes = row.cells
            continue
        if row.number < header.number or (
            row.number < data[0].number and (not is_data or (is_explained and key not in first.cells))
        ):
            about.append((key, row))
        elif is_data:
            cell = date_of[row.number]
            fault = f"{quoted(cell)} is not a date" if cell != "" else "the date is missing"
            raise InputError(
                f"Row {row.number} has numbers, but {fault} in column '{date_column}'. "
                "Write it like 2008Q3 or 2008-09-30, or remove the row."
            )
        notes.append(Note("Rows that are titles, descriptions, totals or remarks, not data: {}.", row.number))
    notes += [Note("Left out for only counting the rows: column A.")] * (
        numeric[0] > 0 and 0 in others and 0 not in filled and is_number(first.cells[0])
    )
    short = [row.number for row in data if lengths[row.number] <= max(filled, default=0)]
    notes += [
        Note("Rows with fewer cells than the header, read as ending in blanks: {}.", row) for row in short
    ]

    numbers, dates = [row.number for row in data], [date_of[row.number] for row in data]
    columns = list(zip(*(row.cells for row in data), strict=True))
    series = {
        at: DatedSeries(names[at], dates, columns[at], numbers, code=codes[at], date_column=date_column)
        for at in filled
    }
    series |= described(
        {at: series[at] for at in filled if at not in stub and _opens_with_number(columns[at])}, header, about
    )
    keyed: dict[str, DatedSeries] = {}
    for at, each in series.items():
        keyed[f"{each.name} ({column_letter(at)})" if each.name in keyed else each.name] = each
    return Table(numbers, dates, keyed, short, tuple(notes))


def _holds_values(rows: Sequence[Row], at: int, date_of: Mapping[int, Cell]) -> bool:
    cells = [row.cells[at] for row in rows]
    return any(map(is_number, cells)) and not same_periods(cells, [date_of[row.number] for row in rows])


def _opens_with_number(cells: Sequence[Cell]) -> bool:
    return is_number(next((cell for cell in cells if not is_missing(cell)), ""))


def _is_unnamed_text(header: Row, data: Sequence[Row], at: int) -> bool:
    """Numbers under no name count the rows, or else are a sign that the columns have slipped."""
    numeric = [row for row in data if is_number(row.cells[at])]
    counts = {as_text(row.cells[at]) for row in numeric}
    if numeric and not (at == 0 and all(map(str.isdigit, counts)) and len(counts) == len(data)):
        raise InputError(
            f"Row {numeric[0].number} has {quoted(numeric[0].cells[at])} in column {column_letter(at)}, "
            f"which has no name in the header (row {header.number}). Name the column, or look in that row "
            "for a stray separator or an unquoted comma."
        )
    return not numeric and not all(is_missing(row.cells[at]) for row in data)


def _is_remark(row: Row, is_below: bool) -> bool:
    """A footnote's commas can cut a number out of its prose."""
    opening = next(as_text(cell) for cell in row.cells if cell != "")
    return bool(_REMARK.match(opening)) or (is_below and len(opening.split()) > 3)
