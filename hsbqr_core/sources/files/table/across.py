"""The series of a table whose dates run across the columns."""

import re
from collections.abc import Sequence

from hsbqr_core.sources.files.cells import Cell, Row, as_text, column_letter, filled_forward, padded
from hsbqr_core.sources.files.date_spellings import is_date, is_plainly_date
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.notes import Note, Notes
from hsbqr_core.sources.files.numbers import is_missing, is_number
from hsbqr_core.sources.files.table.date_column import are_years, is_year, with_years
from hsbqr_core.sources.files.table.dimensions import VARIANT_ROLES, make_label, role_by_values, role_of
from hsbqr_core.sources.files.table.labelling import label_rows

_FEWEST_DATES = 6
_LIKE_A_DATE = re.compile(r"(\w{1,3}\W?)?\d{3,4}[\w ()./-]{0,8}")


def series_across(rows: Sequence[Row]) -> tuple[list[DatedSeries], Notes] | None:
    """None unless a row of dates heads the table."""
    if not (heading := _heading(padded(rows[:100]))):
        return None
    at, dates = heading
    header, *below = padded(
        [rows[at], *(_rejoined(row, len(rows[at].cells), min(dates)) for row in rows[at + 1 :])]
    )
    data = [row for row in below if any(is_number(row.cells[at]) for at in dates)]
    if not data:
        return None
    notes = [Note(f"The dates run across row {header.number}, so each row below it is a series.")]
    # Eurostat's workbooks name the label columns in the row under the dates.
    names = (
        below[0].cells if below[0] is not data[0] and role_of(as_text(below[0].cells[0])) else header.cells
    )
    positions = list(range(min(dates)))
    for position in (position for position in range(min(dates), len(names)) if position not in dates):
        if any(is_number(row.cells[position]) for row in data) and not role_of(as_text(names[position])):
            notes.append(Note("Columns left out for having no date: {}.", column_letter(position)))
        elif position > max(dates):
            positions.append(position)
    columns, doubtful = _label_columns(names, data, positions), list(map(as_text, names[max(dates) :]))
    # A row of words alone heads those under it, and may be all that tells two of them apart.
    numbers = {row.number for row in data}
    sections = filled_forward(["" if row.number in numbers else _words(row) for row in below])
    columns["Section"] = [
        section for section, row in zip(sections, below, strict=True) if row.number in numbers
    ]
    series, shared, places = [], _preamble(rows[:at]), [column_letter(position) for position in dates]
    for group, labels in label_rows(columns, [0] * len(data), [*doubtful, "Section"]):
        labels = shared | {
            name: each for name, each in labels.items() if name != "Section" or each.is_dimension
        }
        stated = {label.role: label.code for label in labels.values()}
        for row in (data[position] for position in group):
            if stated.get("country", "").casefold() in ("total", "average", "sum"):
                notes.append(Note("Rows left out for adding up the countries: {}.", row.number))
                continue
            cells, where = (
                [row.cells[at] for at in dates],
                [f"{row.number} (column {each})" for each in places],
            )
            series.append(
                DatedSeries(
                    f"Row {row.number}",
                    [*dates.values()],
                    cells,
                    where,
                    labels,
                    False,
                    code=stated.get("code", ""),
                )
            )
    return series, tuple(notes)


def _heading(rows: Sequence[Row]) -> tuple[int, dict[int, Cell]] | None:
    """Which row holds the dates, and those by column. Years alone come last, to be refused as annual."""
    if sum(is_plainly_date(row.cells[0]) for row in rows) > len(rows) / 2:
        return None
    for at, row in enumerate(rows[:40]):
        for cells in (with_years(row.cells, rows[at - 1].cells) if at else [], with_years(row.cells)):
            # A row of start or release dates repeats itself, and a row of dates does not.
            plain = [cell for cell in cells if is_plainly_date(cell) and not is_year(cell)]
            if len(set(plain)) >= max(_FEWEST_DATES, 0.9 * len(plain)):
                # A mistyped date is kept, to be named.
                dates = {
                    place: cell
                    for place, cell in enumerate(cells)
                    if is_date(cell) or _LIKE_A_DATE.fullmatch(as_text(cell))
                }
                if len(plain) > len(dates) / 2:
                    return at, dates
    for at, row in enumerate(rows[:40]):
        if are_years(
            list((years := {place: cell for place, cell in enumerate(row.cells) if is_year(cell)}).values())
        ):
            return at, years
    return None


def _rejoined(row: Row, width: int, first: int) -> Row:
    """A label with an unquoted comma makes its row too long, and pushes words under the first dates."""
    end = first + len(row.cells) - width
    if not 0 < first < end or any(is_missing(cell) or is_number(cell) for cell in row.cells[first:end]):
        return row
    return Row(row.number, [*row.cells[: first - 1], ", ".join(row.cells[first - 1 : end]), *row.cells[end:]])


def _words(row: Row) -> str:
    filled = [cell for cell in row.cells if not is_missing(cell)]
    return as_text(filled[0]) if len(filled) == 1 else ""


def _label_columns(names: list[Cell], data: list[Row], positions: list[int]) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for at in positions:
        name, texts = as_text(names[at]), [as_text(row.cells[at]) for row in data]
        # Eurostat packs every dimension into one column, headed `freq,unit,geo\TIME_PERIOD`.
        packed = name.partition("\\")[0].split(",")
        if "\\" in name and all(text.count(",") == len(packed) - 1 for text in texts):
            columns |= {part: [text.split(",")[place] for text in texts] for place, part in enumerate(packed)}
        elif not all(map(is_missing, texts)):
            # The corner cell often names the dates beside it, and not the labels below it.
            is_corner = (
                at == 0
                and role_of(name) == "remark"
                and not any(map(is_number, texts))
                and 1 not in positions
            )
            name = f"Column {column_letter(at)}" if is_corner or not name or name in columns else name
            columns[name] = filled_forward(texts) if role_by_values(name, texts) == "country" else texts
    return columns


def _preamble(rows: Sequence[Row]) -> dict[str, Label]:
    """Lines such as `Unit of measure | Euro` above the table hold for all its series."""
    pairs = (pair for row in rows if len(pair := [as_text(cell) for cell in row.cells if cell != ""]) == 2)
    return {
        name.rstrip(":"): make_label(text, "", role_of(name), is_dimension=True)
        for name, text in pairs
        if role_of(name) in ("subject", *VARIANT_ROLES)
    }
