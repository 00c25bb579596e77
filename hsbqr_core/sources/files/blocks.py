"""A grid in which series have date columns of their own, cut into one grid for each."""

from itertools import pairwise

from hsbqr_core.sources.files.cells import Cell, Row, as_text
from hsbqr_core.sources.files.date_column import is_date_name, is_plainly_date, is_release_name
from hsbqr_core.sources.files.dates import is_date, same_periods
from hsbqr_core.sources.files.dimensions import role_of
from hsbqr_core.sources.files.findings import Question
from hsbqr_core.sources.files.numbers import is_number

_ROWS_SEARCHED = 300


def date_blocks(rows: list[Row], is_chosen: bool) -> list[list[Row]]:
    """Series follow the nearest dates to their left, or to their right if the table ends in dates.

    `is_chosen` says that the user has named a date column, which settles two that stand side by side.
    """
    top = list(zip(*(row.cells for row in rows[:_ROWS_SEARCHED]), strict=True))
    names = [next((as_text(cell) for cell in column if cell != ""), "") for column in top]
    dated = [at for at, column in enumerate(top) if _holds_dates(column, names[at])]
    if len(dated) < 2 or any(name.casefold().startswith("obs_value") for name in names):
        return [rows]
    dated = [at for at in dated if not is_release_name(names[at])]
    dated[1:] = [
        at for at in dated[1:] if not same_periods(*([row.cells[i] for row in rows] for i in (dated[0], at)))
    ]
    numeric = [at for at, column in enumerate(top) if at not in dated and any(map(is_number, column[1:]))]
    if len(dated) < 2 or not numeric:
        return [rows]
    if numeric[0] < dated[0] and numeric[-1] < dated[-1]:
        edges = [0, *(at + 1 for at in dated[:-1]), len(top)]
    else:
        edges = [0, *dated[1:], len(top)]
    spans = [range(*pair) for pair in pairwise(edges)]
    if all(any(at in span for at in numeric) for span in spans):
        return [_cut(rows, span) for span in spans]
    if is_chosen or any(role_of(name) == "value" for name in names):
        return [rows]
    raise Question(
        f"Columns '{names[dated[0]]}' and '{names[dated[1]]}' both hold dates. Choose the date column "
        "(--date-column) that applies to every series.",
        date_column=names[dated[0]],
    )


def _holds_dates(column: tuple[Cell, ...], name: str) -> bool:
    filled = [cell for cell in column if cell != ""]
    sample = filled[:: max(1, len(filled) // 20)]
    is_named = is_date_name(name) and not name.casefold().startswith(("year", "quarter", "month"))
    dates = {cell for cell in sample if is_plainly_date(cell) or (is_named and is_date(cell))}
    return len(dates) > max(2, len(sample) / 2)


def _cut(rows: list[Row], span: range) -> list[Row]:
    parts = (Row(row.number, row.cells[span.start : span.stop]) for row in rows)
    return [row for row in parts if row.cells.count("") < len(row.cells)]
