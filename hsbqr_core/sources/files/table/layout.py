"""Where a table whose dates run down is, among titles and footnotes, and which rows name its series."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, Row, as_text, column_letter, filled_forward, padded, quoted
from hsbqr_core.sources.files.countries import are_countries
from hsbqr_core.sources.files.date_spellings import is_date, is_plainly_date
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.dates import same_periods
from hsbqr_core.sources.files.notes import Notes, noted
from hsbqr_core.sources.files.numbers import is_missing, is_number
from hsbqr_core.sources.files.table.date_column import NoTableError, find_dates, is_date_name
from hsbqr_core.sources.files.table.dimensions import make_label, role_of

_CODES = re.compile(r"(transform(ation)?s?( codes?)?|t-?codes?):?", re.IGNORECASE)
_FLAGS = re.compile(r"^(?!conf).*(flag|status)", re.IGNORECASE)  # F for confidentiality means "free"
_REMARK = re.compile(r"[#*]|(sources?|notes?|(grand |sub)?total|sum|average|mean)\b", re.IGNORECASE)


class DatedTable(NamedTuple):
    row_numbers: list[int]
    dates: list[Cell]
    series: Mapping[str, DatedSeries]  # every column but the dates; a repeated name gets its column's letter
    short_rows: list[int]  # rows that end before the header does
    notes: Notes

    @property
    def columns(self) -> dict[str, Sequence[Cell]]:
        return {name: column.cells for name, column in self.series.items()}


def find_table(rows: Sequence[Row], date_column: str | None = None) -> DatedTable:
    """`date_column` is passed over if there is no such column."""
    if len(rows) < 2:
        raise NoTableError("There are no rows of data. The file needs a header row and a row for each date.")
    grid = padded(rows)
    positions, dates = find_dates(grid, date_column)
    others = [at for at in range(len(grid[0].cells)) if at not in positions]
    known = set(filter(is_date, set(dates)))
    dated = [line for line, date in enumerate(dates) if date in known]
    undated = [line for line, date in enumerate(dates) if date not in known]

    def has_numbers(line: int, columns: Sequence[int] = others) -> bool:
        return any(is_number(grid[line].cells[at]) for at in columns)

    # A title or a footnote may be a bare date, so the table runs between the dated rows that hold numbers.
    first, last = (next(filter(has_numbers, order), None) for order in (dated, dated[::-1]))
    if first is None or last is None:
        what = f"Column '{date_column}' does not hold dates" if date_column else "No dated row holds a number"
        raise NoTableError(f"{what}. The file needs a column of dates and a column for each series.")
    sample = [first, *dated[:: max(1, len(dated) // 10)], last]
    sampled = list(zip(*(grid[line].cells for line in sample), strict=True))
    when = [dates[line] for line in sample]
    numeric = [
        at for at in others if any(map(is_number, sampled[at])) and not same_periods(sampled[at], when)
    ]
    numeric = [at for at in numeric if at > positions[0]] or numeric or others
    # What a row of metadata holds is said at the outer edge, on the side of the dates.
    stub = range(numeric[0]) if numeric[0] > positions[0] else range(len(sampled) - 1, numeric[-1], -1)
    header = find_header([grid[line] for line in undated if line < first], positions[0], others, numeric)
    top, end = grid.index(header), next((line for line in undated if line > last), len(grid))
    for line in (top + 1, top - 1, top + 2):
        if line in undated and line < first and (whole := completed(header, grid[line], numeric)):
            header = whole
            undated.remove(line)
    lines = [line for line in dated if top < line < end]
    numbers = [grid[line].number for line in lines]
    data = [grid[line].cells for line in lines]
    columns = [[cells[at] for cells in data] for at in range(len(sampled))]
    names = [as_text(cell) or f"Column {column_letter(at)}" for at, cell in enumerate(header.cells)]
    dated_by = " and ".join(names[at] for at in positions)
    filled = [at for at in others if header.cells[at] != "" or _is_unnamed_text(columns[at], numbers, at)]

    about = []
    codes = [""] * len(names)
    passed = []
    for line, row in ((line, grid[line]) for line in undated if line != top):
        key = next((as_text(row.cells[at]) for at in stub if row.cells[at] != ""), "")
        is_data = line > top and has_numbers(line, filled) and not _is_remark(row, line > last)
        # Under the header, numbers are a row of data with a bad date unless a word in front explains them.
        is_word = re.search(r"[^\W\d_]", key) and not re.search(r"\d\d|^[Qq]\d$", f"{key}{dates[line]}")
        if _CODES.fullmatch(as_text(row.cells[positions[0]])) and has_numbers(line, filled):
            codes = row.cells
            continue
        if line < lines[0] and (not is_data or (is_word and key not in grid[first].cells)):
            about.append((key, row))
        elif is_data:
            fault = f"{quoted(dates[line])} is not a date" if dates[line] != "" else "the date is missing"
            raise InputError(
                f"Row {row.number} has numbers, but {fault} in column '{dated_by}'. "
                "Write it like 2008Q3 or 2008-09-30, or remove the row."
            )
        passed.append(row.number)
    width = max(filled, default=0) + 1
    short = [rows[line].number for line in lines if len(rows[line].cells) < width]
    counters = ["A"] if 0 in others and 0 not in filled and is_number(columns[0][0]) else []
    notes = noted("Rows that are titles, descriptions, totals or remarks, not data: {}.", passed)
    notes += noted("Rows with fewer cells than the header, read as ending in blanks: {}.", short)
    notes += noted("Left out for only counting the rows: column {}.", counters)

    dates = [dates[line] for line in lines]
    flags = _flags({names[at]: columns[at] for at in filled}, numbers)
    blank = DatedSeries("", dates, [], numbers, date_column=dated_by)
    series = {
        at: replace(blank, name=names[at], cells=columns[at], code=codes[at], flags=flags(names[at]))
        for at in filled
    }
    valued = [at for at in filled if at not in stub and _opens_with_number(columns[at])]
    keyed: dict[str, DatedSeries] = {}
    for at, column in (series | described({at: series[at] for at in valued}, header, about)).items():
        keyed[f"{column.name} ({column_letter(at)})" if column.name in keyed else column.name] = column
    return DatedTable(numbers, dates, keyed, short, notes)


def _flags(columns: Mapping[str, Sequence[Cell]], rows: list[int]) -> Callable[[str], dict[int | str, str]]:
    """A column of flags is about the series that its heading names, or else about them all."""
    by_series: dict[str, dict[int | str, str]] = defaultdict(dict)
    for heading in filter(_FLAGS.search, columns):
        named = max((name for name in columns if name in heading and name != heading), key=len, default="")
        by_series[named] |= {
            row: cell
            for row, cell in zip(rows, columns[heading], strict=True)
            if cell and isinstance(cell, str)
        }
    return lambda name: by_series.get(name) or by_series[""]


def _opens_with_number(cells: Sequence[Cell]) -> bool:
    return is_number(next((cell for cell in cells if not is_missing(cell)), ""))


def _is_unnamed_text(cells: Sequence[Cell], rows: Sequence[int], at: int) -> bool:
    """Numbers under no name count the rows, or else are a sign that the columns have slipped."""
    numbers = {as_text(cell): row for cell, row in zip(cells, rows, strict=True) if is_number(cell)}
    if numbers and not (at == 0 and all(map(str.isdigit, numbers)) and len(numbers) == len(cells)):
        cell, row = next(iter(numbers.items()))
        raise InputError(
            f"Row {row} has {quoted(cell)} in column {column_letter(at)}, which has no name in the header. "
            "Name the column, or look in that row for a stray separator or an unquoted comma."
        )
    return not numbers and not all(map(is_missing, cells))


def _is_remark(row: Row, is_below: bool) -> bool:
    """A footnote's commas can cut a number out of its prose."""
    opening = next(as_text(cell) for cell in row.cells if cell != "")
    return bool(_REMARK.match(opening)) or (is_below and len(opening.split()) > 3)


def find_header(above: list[Row], date_position: int, others: list[int], numeric: list[int]) -> Row:
    """The row with most distinct names; among equals, one that names the dates, then the first."""
    names = {
        row.number: [as_text(cell) for at in others if (cell := row.cells[at]) != "" and not is_number(cell)]
        for row in above
    }

    def merit(row: Row) -> tuple[int, bool]:
        return len(set(names[row.number])), is_date_name(row.cells[date_position])

    candidates = [
        row for row in above if names[row.number] and role_of(as_text(row.cells[date_position])) != "group"
    ]
    if not candidates:
        raise InputError("The file has no header. Add a row above the data with a name for each column.")
    # A row of countries, dates or merged cells cannot name the series alone.
    complete = [
        row
        for row in candidates
        if all(row.cells[at] != "" for at in numeric)
        and not all(map(is_plainly_date, names[row.number]))
        and not (are_countries(names[row.number]) and len(set(names[row.number])) < len(names[row.number]))
    ]
    candidates = complete or candidates[::-1]  # of a header in two languages, the one beside the data
    most = max(merit(row)[0] for row in candidates)
    named = [row for row in candidates if merit(row)[1] and merit(row)[0] >= most / 2]
    return max(named or candidates, key=merit)


def completed(header: Row, beside: Row, numeric: list[int]) -> Row | None:
    """Both rows as one, if the other names columns that the header leaves blank, as under a merged cell."""
    if not any(
        header.cells[at] == "" != beside.cells[at] and not is_number(beside.cells[at]) for at in numeric
    ):
        return None
    upper, lower = (row.cells for row in sorted([header, beside], key=lambda row: row.number))
    names = [low or high for high, low in zip(upper, lower, strict=True)]
    above = zip(filled_forward(upper), lower, names, strict=True)
    return Row(
        header.number,
        [f"{high}, {low}" if high and low and names.count(low) > 1 else name for high, low, name in above],
    )


def described(
    series: Mapping[int, DatedSeries], header: Row, about: Sequence[tuple[str, Row]]
) -> dict[int, DatedSeries]:
    """The series in these columns, with what the rows of metadata, each under its key, say of them."""
    labels: dict[int, dict[str, Label]] = {at: {} for at in series}
    titles: dict[int, str] = {}
    names = [column.name.casefold() for column in series.values()]
    has_repeats = len(set(names)) < len(names)
    for key, row in about if series else ():
        cells = [as_text(row.cells[at]) for at in series]
        role = role_of(key)
        if has_repeats and row.number < header.number:
            cells = filled_forward(cells)
            # A row that tells the blocks apart names them, whatever stands in its corner.
            if role == "remark" and len(set(zip(cells, names, strict=True))) == len(names):
                role = ""
        if role == "country" or (not role and are_countries(cells)):
            role = "country" if has_repeats else ""
        elif not titles and _are_titles(cells, names, key):
            titles = {at: cell.rstrip(" ;") for at, cell in zip(series, cells, strict=True)}
            continue
        elif not key and row.number > header.number:
            role = "unit"
        if any(cells) and (role or any(re.search(r"[^\W\d_]{2}", cell) for cell in cells)):
            for at, cell in zip(series, cells, strict=True):
                labels[at][key or f"Row {row.number}"] = make_label(cell, "", role, is_dimension=has_repeats)
    return {
        at: replace(column, title=titles.get(at, ""), labels=labels[at])
        for at, column in series.items()
        if about
    }


def _are_titles(cells: list[str], names: list[str], key: str) -> bool:
    is_longer = sum(map(len, cells)) > sum(map(len, names))
    is_prose = is_longer and sum(" " in cell for cell in cells) > len(cells) / 2
    is_varied = len(set(cells)) > 1 or len(cells) == 1
    may_be = is_prose and is_varied and (not key or role_of(key) in ("id", "subject"))
    return all(cells) and not any(map(is_number, cells)) and (role_of(key) == "title" or may_be)
