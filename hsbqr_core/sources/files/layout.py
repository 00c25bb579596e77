"""Where the table is among titles, code rows and footnotes."""

import re
from dataclasses import dataclass

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, Row, as_text, column_letter, listing, quoted
from hsbqr_core.sources.files.date_column import DateCell, NoTableError, find_dates, is_date_name
from hsbqr_core.sources.files.dates import is_date
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.grids import grids
from hsbqr_core.sources.files.numbers import is_missing, is_number
from hsbqr_core.sources.options import ReadOptions

_CODES = re.compile(r"(transform(ation)?s?( codes?)?|t-?codes?):?", re.IGNORECASE)
_FACTORS = re.compile(r"factors:?", re.IGNORECASE)
_REMARK = re.compile(r"[#*]|(sources?|notes?|(grand |sub)?total|sum|average|mean)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    row_numbers: list[int]
    dates: list[Cell]
    columns: dict[str, list[Cell]]  # every column but the dates
    codes: dict[str, Cell]  # from a `transform` row, as in FRED-QD
    short_rows: list[int]  # rows that end before the header does

    def keeping(self, positions: list[int]) -> "Table":
        def pick(cells: list) -> list:
            return [cells[position] for position in positions]

        columns = {name: pick(cells) for name, cells in self.columns.items()}
        return Table(pick(self.row_numbers), pick(self.dates), columns, self.codes, self.short_rows)


def first_table(content: bytes, options: ReadOptions, found: Findings) -> Table:
    """The table of a text file, of the chosen sheet, or of the first sheet that has one."""
    problem = NoTableError("The workbook has no sheet with cells. Choose another file.")
    for rows in grids(content, options, found):
        try:
            table = find_table(rows, options.date_column, found)
        except NoTableError as error:
            problem = error
            continue
        if len(found.sheets) > 1 and not options.sheet:
            found.notes.append(f"Of the sheets {listing(found.sheets)}, '{found.sheet}' was read.")
        return table
    raise problem


def find_table(rows: list[Row], date_column: str | None, found: Findings) -> Table:
    if len(rows) < 2:
        raise NoTableError("There are no rows of data. The file needs a header row and a row for each date.")
    lengths = {row.number: len(row.cells) for row in rows}
    width = max(lengths.values())
    rows = [Row(row.number, row.cells + [""] * (width - len(row.cells))) for row in rows]
    date_positions, date_of = find_dates(rows, date_column)
    others = [position for position in range(width) if position not in date_positions]

    dated = [row for row in rows if is_date(date_of(row))]
    # A title may be a bare date, so the table starts at the first dated row with something beside it.
    start = next((row.number for row in dated if any(is_number(row.cells[at]) for at in others)), None)
    if start is None:
        what = f"Column '{date_column}' does not hold dates" if date_column else "No dated row holds a number"
        raise NoTableError(f"{what}. The file needs a column of dates and a column for each series.")
    header = _header([row for row in rows if row.number < start], date_of, date_positions, others)
    data = [row for row in dated if row.number > header.number]
    names = [as_text(cell) or f"Column {column_letter(at)}" for at, cell in enumerate(header.cells)]
    filled = _named_columns(header, data, others)
    found.columns = [names[position] for position in sorted([*date_positions, *filled])]
    found.date_column = names[date_positions[0]]
    _check_distinct(found.columns)

    code_row = _sort_out(rows, header, data, date_of, date_positions[0], filled, found)
    full_length = max(filled, default=0) + 1
    return Table(
        row_numbers=[row.number for row in data],
        dates=[date_of(row) for row in data],
        columns={names[position]: [row.cells[position] for row in data] for position in filled},
        codes={names[position]: code_row.cells[position] for position in filled} if code_row else {},
        short_rows=[row.number for row in data if lengths[row.number] < full_length],
    )


def _header(above: list[Row], date_of: DateCell, date_positions: list[int], others: list[int]) -> Row:
    """The row with most distinct names; among equals, one that names the dates, then the first."""

    def merit(row: Row) -> tuple[int, bool]:
        names = {
            row.cells[at] for at in others if not (is_missing(row.cells[at]) or is_number(row.cells[at]))
        }
        return len(names), is_date_name(row.cells[date_positions[0]])

    candidates = [row for row in above if not is_date(date_of(row)) and merit(row)[0]]
    if not candidates:
        raise InputError("The file has no header. Add a row above the data with a name for each column.")
    most = max(merit(row)[0] for row in candidates)
    named = [row for row in candidates if merit(row)[1] and merit(row)[0] >= most / 2]
    return max(named or candidates, key=merit)


def _named_columns(header: Row, data: list[Row], others: list[int]) -> list[int]:
    """Cells under no name are row counters or remarks, or else a sign that the columns have slipped."""
    for position in (position for position in others if header.cells[position] == ""):
        numeric = [row for row in data if is_number(row.cells[position])]
        counts = [as_text(row.cells[position]) for row in numeric]
        if numeric and not (
            position == 0 and all(map(str.isdigit, counts)) and len(set(counts)) == len(data)
        ):
            raise InputError(
                f"Row {numeric[0].number} has {quoted(numeric[0].cells[position])} in column "
                f"{column_letter(position)}, which has no name in the header (row {header.number}). Name the "
                "column, or look in that row for a stray separator or an unquoted comma."
            )
    return [
        position
        for position in others
        if header.cells[position] != ""
        or any(not (is_missing(row.cells[position]) or is_number(row.cells[position])) for row in data)
    ]


def _check_distinct(names: list[str]) -> None:
    seen: set[str] = set()
    for name in names:
        if name.casefold() in seen:
            raise InputError(f"Two columns are named '{name}'. Rename or remove one.")
        seen.add(name.casefold())


def _sort_out(
    rows: list[Row],
    header: Row,
    data: list[Row],
    date_of: DateCell,
    at: int,
    filled: list[int],
    found: Findings,
) -> Row | None:
    """Account for each row that is neither header nor data, and return the row of transformation codes."""
    used = {header.number, *(row.number for row in data)}
    code_row, skipped = None, []
    for row in (row for row in rows if row.number not in used):
        label = as_text(row.cells[at])
        if _CODES.fullmatch(label):
            code_row = row
        elif row.number > header.number and _looks_like_data(row, filled, row.number < data[-1].number):
            if not _FACTORS.fullmatch(label):
                cell = date_of(row)
                problem = f"{quoted(cell)} is not a date" if cell != "" else "the date is missing"
                raise InputError(
                    f"Row {row.number} has numbers, but {problem} in column '{found.date_column}'. "
                    "Write it like 2008Q3 or 2008-09-30, or remove the row."
                )
        else:
            skipped.append(row.number)
    if skipped:
        found.notes.append(f"Rows skipped as titles, totals or remarks: {listing(skipped)}.")
    return code_row


def _looks_like_data(row: Row, filled: list[int], is_inside: bool) -> bool:
    opening = next(as_text(cell) for cell in row.cells if cell != "")
    if _REMARK.match(opening):
        return False
    # A footnote's commas can cut a number out of its prose.
    is_prose = not is_inside and len(opening.split()) > 3
    return not is_prose and any(is_number(row.cells[position]) for position in filled)
