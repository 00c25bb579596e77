"""The series of a table whose dates run across the columns."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress

from hsbqr_core.sources.files.cells import Cell, Row, as_text, column_letter, filled_forward, padded
from hsbqr_core.sources.files.date_spellings import is_date, is_plainly_date
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.notes import Notes, noted
from hsbqr_core.sources.files.numbers import is_missing, is_number
from hsbqr_core.sources.files.table.date_column import are_years, is_period, is_year, with_years
from hsbqr_core.sources.files.table.dimensions import (
    VARIANT_ROLES,
    label_rows,
    make_label,
    role_by_values,
    role_of,
)

_FEWEST_DATES = 6
_BEFORE_DATE = re.compile(r"^.* (?=\d{4}-?[KMQT]\d\d?$)")  # PxWeb puts the unit there
_IN_DIGITS = re.compile(r"(19|20)\d\d([1-4]|(0[1-9]|1[0-2])([0-3]\d)?)")
_LIKE_A_DATE = re.compile(r"(\w{1,3}\W?)?\d{3,4}[\w ()./-]{0,8}")


def series_across(rows: Sequence[Row]) -> tuple[list[DatedSeries], Notes] | None:
    """The series of a table that a row of dates heads, or None for any other table."""
    top, dates = _heading(padded(rows[:100]))
    if not dates:
        return None
    rows = padded([_rejoined(row, len(rows[top].cells), min(dates)) for row in rows])
    header = rows[top]
    below = rows[top + 1 :]
    is_data = [any(is_number(row.cells[at]) for at in dates) for row in below]
    if not (data := list(compress(below, is_data))):
        return None
    # Eurostat's workbooks name the label columns in the row under the dates.
    is_named_below = not is_data[0] and role_of(as_text(below[0].cells[0]))
    names = list(map(as_text, below[0].cells if is_named_below else header.cells))
    others = [at for at in range(min(dates), len(names)) if at not in dates and not role_of(names[at])]
    undated = [at for at in others if any(is_number(row.cells[at]) for row in data)]
    notes = noted("The dates run across row {}, so each row below it is a series.", [header.number])
    notes += noted("Columns left out for having no date: {}.", map(column_letter, undated))
    # Where a column without a name follows the first date, each date has one for its flags.
    blank = {at for at, name in enumerate(names) if not name and at not in dates}
    flagging = {at + 1 for at in dates} & blank if min(dates) + 1 in blank else set()
    after = [at for at in range(max(dates) + 1, len(names)) if at not in {*undated, *flagging}]
    columns = _label_columns(names, data, [*range(min(dates)), *after])
    # A row of words alone heads those under it, and may be all that tells two of them apart.
    keys = list(zip(*columns.values(), strict=True)) or [()] * len(data)
    counts = Counter(keys)
    sections = compress(filled_forward(list(map(_section, below))), is_data)
    columns["Section"] = [
        section if counts[key] > 1 else "" for section, key in zip(sections, keys, strict=True)
    ]
    groups = label_rows(columns, [0] * len(data), names[max(dates) :])
    series = []
    shared = _preamble(rows[:top])
    for block, positions in _blocks(dates, rows[: top + 1]):
        row_dates = [dates[at] for at in positions]
        letters = list(map(column_letter, positions))
        beside = [(at, column + 1) for at, column in enumerate(positions) if column + 1 in flagging]
        for row, labels in ((data[at], shared | block | labels) for group, labels in groups for at in group):
            stated = {label.role: label.code for label in labels.values()}
            if stated.get("country", "").casefold() in ("total", "average", "sum"):
                notes += noted("Rows left out for adding up the countries: {}.", [row.number])
                continue
            cells = [row.cells[at] for at in positions]
            code = stated.get("code", "")
            places = [f"{row.number} (column {letter})" for letter in letters]
            flags: dict[int | str, str] = {places[at]: as_text(row.cells[column]) for at, column in beside}
            series.append(
                DatedSeries(
                    f"Row {row.number}", row_dates, cells, places, labels, False, code=code, flags=flags
                )
            )
    return series, notes


def _heading(rows: Sequence[Row]) -> tuple[int, dict[int, Cell]]:
    """Which row holds the dates, and those by column. Years alone come last, to be refused as annual."""
    firsts = zip(*(row.cells[:3] for row in rows), strict=True)
    if any(len({*filter(is_plainly_date, column)}) > len(rows) / 2 for column in firsts):
        return 0, {}
    # A row of values has no dates in it, and is slow to search.
    texts = [[] if _are_values(row) else row.cells for row in rows[:40]]
    has_periods = [len({*filter(is_period, {*cells})}) > 2 for cells in [*texts, []]]
    for top, cells in enumerate(texts):
        if has_periods[top + 1]:  # these are then their years
            continue
        cells = [_BEFORE_DATE.sub("", cell) if isinstance(cell, str) else cell for cell in cells]
        cells = with_years(cells) if has_periods[top] else cells
        if cells and top and (has_periods[top] or sum(map(is_year, rows[top - 1].cells)) > 1):
            cells = with_years(cells, rows[top - 1].cells)
        # A row of start or release dates repeats some of them, and a row of dates none or all.
        plain = Counter(filter(_is_fine_date, cells))
        if len(plain) >= _FEWEST_DATES and max(Counter(plain.values()).values()) >= 0.8 * len(plain):
            # A mistyped date is kept, to be named.
            dates = [is_date(cell) or _LIKE_A_DATE.fullmatch(as_text(cell)) for cell in cells]
            if plain.total() > sum(map(bool, dates)) / 2:
                return top, dict(compress(enumerate(cells), dates))
    for top, row in enumerate(rows[:20]):
        if are_years(row.cells):
            return top, {at: cell for at, cell in enumerate(row.cells) if is_year(cell)}
    return 0, {}


def _is_fine_date(cell: Cell) -> bool:
    return bool(_IN_DIGITS.fullmatch(as_text(cell))) or (is_plainly_date(cell) and not is_year(cell))


def _are_values(row: Row) -> bool:
    numbers = [as_text(cell) for cell in row.cells if is_number(cell)]
    return (
        sum(len(number) > 2 and not _IN_DIGITS.fullmatch(number) for number in numbers) > len(row.cells) / 2
    )


def _blocks(dates: dict[int, Cell], above: Sequence[Row]) -> Iterator[tuple[dict[str, Label], list[int]]]:
    """Where the dates come again, in another unit: each set of columns, under the words above it."""
    seen = Counter[Cell]()
    blocks = defaultdict(list)
    for at, date in dates.items():
        seen[date] += 1
        blocks[seen[date]].append(at)
    if len(dates) < 1.5 * len(seen):
        yield {}, list(dates)
        return
    for number, positions in blocks.items():
        cells = (as_text(filled_forward(row.cells)[positions[0]]) for row in above[-3:])
        words = (cell.removesuffix(str(dates[positions[0]])).strip() for cell in cells)
        text = " ".join(
            [*(word for word in words if not is_date(word) and not is_period(word)), f"({number})"]
        )
        yield {"Columns": Label(str(number), text.strip(), "unit", is_dimension=True)}, positions


def _rejoined(row: Row, width: int, first: int) -> Row:
    """A label with an unquoted comma makes its row too long, and pushes words under the first dates."""
    end = first + len(row.cells) - width
    if not 0 < first < end or any(is_missing(cell) or is_number(cell) for cell in row.cells[first:end]):
        return row
    return Row(row.number, [*row.cells[: first - 1], ", ".join(row.cells[first - 1 : end]), *row.cells[end:]])


def _section(row: Row) -> str:
    filled = [cell for cell in row.cells if cell != ""]
    return as_text(filled[0]) if len(filled) == 1 else ""


def _label_columns(names: list[str], data: list[Row], positions: list[int]) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for at in positions:
        name = names[at]
        texts = [as_text(row.cells[at]) for row in data]
        # Eurostat packs every dimension into one column, headed `freq,unit,geo\TIME_PERIOD`.
        packed = name.partition("\\")[0].split(",")
        if "\\" in name and all(text.count(",") == len(packed) - 1 for text in texts):
            columns |= {part: [text.split(",")[place] for text in texts] for place, part in enumerate(packed)}
        elif not all(map(is_missing, texts)):
            # The corner cell often names the dates beside it, and not the labels below it.
            is_corner = positions[:2] != [0, 1] and at == 0 and role_of(name) == "remark"
            if not name or name in columns or (is_corner and not any(map(is_number, texts))):
                name = f"Column {column_letter(at)}"
            is_outer = at == 0 and 1 in positions and all(row.cells[1] != "" for row in data)
            is_merged = is_outer or role_by_values(name, texts) == "country"
            columns[name] = filled_forward(texts) if is_merged else texts
    return columns


def _preamble(rows: Sequence[Row]) -> dict[str, Label]:
    """Lines such as `Unit of measure | Euro` above the table hold for all its series."""
    pairs = (pair for row in rows if len(pair := [as_text(cell) for cell in row.cells if cell != ""]) == 2)
    return {
        name.rstrip(":"): make_label(text, "", role_of(name), is_dimension=True)
        for name, text in pairs
        if role_of(name) in ("subject", *VARIANT_ROLES)
    }
