"""The series of a table whose dates run across the columns."""

import re
from itertools import pairwise

from hsbqr_core.sources.files.cells import Cell, Row, as_text, column_letter, filled_forward
from hsbqr_core.sources.files.date_column import is_plainly_date
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.dates import is_date
from hsbqr_core.sources.files.dimensions import VARIANT_ROLES, make_label, role_by_values, role_of
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.labelling import label_rows
from hsbqr_core.sources.files.limits import check_series
from hsbqr_core.sources.files.numbers import is_missing, is_number

_FEWEST_DATES = 6
_ROWS_SEARCHED = 40
_LIKE_A_DATE = re.compile(r"(\w{1,3}\W?)?\d{3,4}[\w ()./-]{0,8}")


def series_across(rows: list[Row], found: Findings) -> list[DatedSeries] | None:
    """None unless a row of dates heads the table."""
    if sum(is_plainly_date(row.cells[0]) for row in rows[:100]) > len(rows[:100]) / 2:
        return None
    for at, row in enumerate(rows[:_ROWS_SEARCHED]):
        cells = _under_years(rows[at - 1].cells, row.cells) if at else row.cells
        if positions := _dated_positions(cells) or _years(cells, rows[at + 1 : at + 2]):
            break
    else:
        return None
    below = rows[at + 1 :]
    data = [each for each in below if any(is_number(each.cells[position]) for position in positions)]
    if not data:
        return None
    check_series(len(data))
    # Eurostat's workbooks name the label columns in the row under the dates.
    names = below[0].cells if below[0] is not data[0] and role_of(as_text(below[0].cells[0])) else row.cells
    columns = _label_columns(names, data, [*range(positions[0]), *range(positions[-1] + 1, len(names))])
    after = [as_text(cell) for cell in names[positions[-1] + 1 :]]
    shared = _preamble(rows[:at])
    dates = [cells[position] for position in positions]
    found.notes.append(f"The dates run across row {row.number}, so each row below it is a series.")
    series = []
    for group, labels in label_rows(columns, [0] * len(data), after):
        stated = {label.role: label.code for label in labels.values()}
        if stated.get("country", "").casefold() in ("total", "average", "sum"):
            continue
        for each in (data[position] for position in group):
            series.append(
                DatedSeries(
                    f"Row {each.number}",
                    dates,
                    [each.cells[position] for position in positions],
                    [f"{each.number} (column {column_letter(position)})" for position in positions],
                    shared | labels,
                    is_named=False,
                    code=stated.get("code", ""),
                    group=stated.get("group", ""),
                    date_column=f"row {row.number}",
                )
            )
    return series


def _dated_positions(cells: list[Cell]) -> list[int]:
    """A row of start or release dates repeats itself, and a row of dates does not."""
    plain = [cell for cell in cells if is_plainly_date(cell)]
    if len(plain) < _FEWEST_DATES or len(set(plain)) < 0.9 * len(plain):
        return []
    # A mistyped date is kept, to be named.
    positions = [
        at for at, cell in enumerate(cells) if is_date(cell) or _LIKE_A_DATE.fullmatch(as_text(cell))
    ]
    return positions if len(plain) > len(positions) / 2 else []


def _years(cells: list[Cell], below: list[Row]) -> list[int]:
    """Annual data, which are then refused for what they are."""
    positions = [at for at, cell in enumerate(cells) if re.match(r"(19|20)\d\d($| \[)", as_text(cell))]
    years = [int(as_text(cells[at])[:4]) for at in positions]
    is_run = len(years) >= _FEWEST_DATES and all(abs(later - year) == 1 for year, later in pairwise(years))
    return positions if is_run and below and _under_years(cells, below[0].cells) is below[0].cells else []


def _under_years(above: list[Cell], cells: list[Cell]) -> list[Cell]:
    """Quarters or months under a row of years, each of which may be written only once."""
    if sum(bool(re.fullmatch(r"(19|20)\d\d", as_text(cell))) for cell in above) < 2:
        return cells
    joined = [
        both if cell != "" and is_plainly_date(both := f"{as_text(year)} {as_text(cell)}") else cell
        for year, cell in zip(filled_forward(above), cells, strict=True)
    ]
    changed = sum(new is not old for new, old in zip(joined, cells, strict=True))
    return joined if changed >= max(_FEWEST_DATES, (len(cells) - cells.count("")) / 2) else cells


def _label_columns(names: list[Cell], data: list[Row], positions: list[int]) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for at in positions:
        name, texts = as_text(names[at]), [as_text(row.cells[at]) for row in data]
        # Eurostat packs every dimension into one column, headed `freq,unit,geo\TIME_PERIOD`.
        packed = name.partition("\\")[0].split(",")
        if "\\" in name and all(text.count(",") == len(packed) - 1 for text in texts):
            columns |= dict(
                zip(packed, map(list, zip(*(text.split(",") for text in texts), strict=True)), strict=True)
            )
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


def _preamble(rows: list[Row]) -> dict[str, Label]:
    """Lines such as `Unit of measure | Euro` above the table hold for all its series."""
    pairs = (pair for row in rows if len(pair := [as_text(cell) for cell in row.cells if cell != ""]) == 2)
    return {
        name.rstrip(":"): make_label(text, "", role_of(name), is_dimension=True)
        for name, text in pairs
        if role_of(name) in ("subject", *VARIANT_ROLES)
    }
