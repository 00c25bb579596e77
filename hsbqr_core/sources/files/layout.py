"""Where a table whose dates run down is, among titles, metadata and footnotes."""

import re
from dataclasses import dataclass

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, Row, as_text, column_letter, listing, padded, quoted
from hsbqr_core.sources.files.date_column import DateCell, NoTableError, find_dates, with_years_filled
from hsbqr_core.sources.files.dates import is_date
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.header import Heading, find_header, headings
from hsbqr_core.sources.files.numbers import is_missing, is_number

_CODES = re.compile(r"(transform(ation)?s?( codes?)?|t-?codes?):?", re.IGNORECASE)
_FACTORS = re.compile(r"factors:?", re.IGNORECASE)
_REMARK = re.compile(r"[#*]|(sources?|notes?|(grand |sub)?total|sum|average|mean)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    row_numbers: list[int]
    dates: list[Cell]
    columns: dict[str, list[Cell]]  # every column but the dates; a repeated name gets its column's letter
    codes: dict[str, Cell]  # from a `transform` row, as in FRED-QD
    short_rows: list[int]  # rows that end before the header does
    headings: dict[str, Heading]
    date_column: str


def find_table(rows: list[Row], date_column: str | None, found: Findings) -> Table:
    if len(rows) < 2:
        raise NoTableError("There are no rows of data. The file needs a header row and a row for each date.")
    lengths = {row.number: len(row.cells) for row in rows}
    rows = with_years_filled(padded(rows))
    date_positions, date_of = find_dates(rows, date_column)
    others = [position for position in range(len(rows[0].cells)) if position not in date_positions]

    dated = [row for row in rows if is_date(date_of(row))]
    # A title may be a bare date, so the table starts at the first dated row with something beside it.
    first = next((row for row in dated if any(is_number(row.cells[at]) for at in others)), None)
    if first is None:
        what = f"Column '{date_column}' does not hold dates" if date_column else "No dated row holds a number"
        raise NoTableError(f"{what}. The file needs a column of dates and a column for each series.")
    above = [row for row in rows if row.number < first.number and not is_date(date_of(row))]
    sample = [first, *dated[:: max(1, len(dated) // 10)], dated[-1]]
    numeric = [
        at for at in others if at > date_positions[0] and any(is_number(row.cells[at]) for row in sample)
    ]
    header = find_header(above, date_positions[0], others, numeric)
    data = [row for row in dated if row.number > header.number]
    names = [as_text(cell) or f"Column {column_letter(at)}" for at, cell in enumerate(header.cells)]
    filled = _named_columns(header, data, others)
    found.columns = [names[position] for position in sorted([*date_positions, *filled])]
    found.date_column = names[date_positions[0]]

    code_row, about = _sort_out(rows, header, data, date_of, date_positions[0], filled, found)
    described = [at for at in filled if at > date_positions[0] and _opens_with_number(data, at)]
    heading = headings({at: names[at] for at in filled}, header, about, described)
    keys: dict[str, int] = {}
    for at in filled:
        keys[f"{names[at]} ({column_letter(at)})" if names[at] in keys else names[at]] = at
    full_length = max(filled, default=0) + 1
    return Table(
        row_numbers=[row.number for row in data],
        dates=[date_of(row) for row in data],
        columns={key: [row.cells[at] for row in data] for key, at in keys.items()},
        codes={key: code_row.cells[at] for key, at in keys.items()} if code_row else {},
        short_rows=[row.number for row in data if lengths[row.number] < full_length],
        headings={key: heading[at] for key, at in keys.items()},
        date_column=found.date_column,
    )


def _opens_with_number(data: list[Row], at: int) -> bool:
    return is_number(next((row.cells[at] for row in data if not is_missing(row.cells[at])), ""))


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


def _sort_out(
    rows: list[Row],
    header: Row,
    data: list[Row],
    date_of: DateCell,
    at: int,
    filled: list[int],
    found: Findings,
) -> tuple[Row | None, list[Row]]:
    """Account for each row that is neither header nor data. Returns the rows of codes and of metadata."""
    used = {header.number, *(row.number for row in data)}
    code_row, about, skipped = None, [], []
    for row in (row for row in rows if row.number not in used):
        label, is_above = as_text(row.cells[at]), row.number < data[0].number
        if _CODES.fullmatch(label) and any(is_number(row.cells[position]) for position in filled):
            code_row = row
        elif _FACTORS.fullmatch(label):
            continue
        elif is_above and (row.number < header.number or _is_metadata(row, at, filled, data[0])):
            about.append(row)
        elif _looks_like_data(row, filled, row.number < data[-1].number):
            cell = date_of(row)
            problem = f"{quoted(cell)} is not a date" if cell != "" else "the date is missing"
            raise InputError(
                f"Row {row.number} has numbers, but {problem} in column '{found.date_column}'. "
                "Write it like 2008Q3 or 2008-09-30, or remove the row."
            )
        else:
            skipped.append(row.number)
    if passed := [row.number for row in about] + skipped:
        found.notes.append(
            f"Rows that are titles, descriptions, totals or remarks, not data: {listing(passed)}."
        )
    return code_row, about


def _is_metadata(row: Row, at: int, filled: list[int], first: Row) -> bool:
    """Under the header, numbers are a row of data with a bad date unless a word in front explains them."""
    place = next((position for position in range(at + 1) if row.cells[position] != ""), at)
    key = as_text(row.cells[place])
    is_word = re.search(r"[^\W\d_]", key) and not re.search(r"\d\d|^[Qq]\d$", key)
    is_explained = is_word and key != first.cells[place] and not re.search(r"\d\d", as_text(row.cells[at]))
    return bool(is_explained) or not _looks_like_data(row, filled, True)


def _looks_like_data(row: Row, filled: list[int], is_inside: bool) -> bool:
    opening = next(as_text(cell) for cell in row.cells if cell != "")
    if _REMARK.match(opening):
        return False
    # A footnote's commas can cut a number out of its prose.
    is_prose = not is_inside and len(opening.split()) > 3
    return not is_prose and any(is_number(row.cells[position]) for position in filled)
