"""The series of a table whose dates run down: side by side, stacked by country, or one row per value."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, listing
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.dates import same_periods
from hsbqr_core.sources.files.notes import Note, Notes
from hsbqr_core.sources.files.numbers import is_number, is_text
from hsbqr_core.sources.files.table.date_column import why_not_a_series
from hsbqr_core.sources.files.table.dimensions import role_of
from hsbqr_core.sources.files.table.labelling import label_rows
from hsbqr_core.sources.files.table.layout import DatedTable

_NAMING = ("subject", "id", "title")


def series_down(table: DatedTable) -> tuple[list[DatedSeries], Notes]:
    is_stacked, columns = len(table.dates) > 1.2 * len(set(table.dates)), table.columns
    value = _value_column(columns, is_stacked)
    describing = {
        name: cells
        for name, cells in columns.items()
        if name != value and _describes(name, cells, table.dates, value, is_stacked)
    }
    data = [each for name, each in table.series.items() if name not in describing]
    if not describing:
        return _first_section(data, table) if is_stacked else (data, ())
    groups = label_rows(describing, table.dates, list(columns)[list(columns).index(value) if value else 0 :])
    numeric = [each for each in data if not why_not_a_series(each.name, each.cells)]
    dimensions = {name: label for name, label in groups[0][1].items() if label.is_dimension}
    names_series = any(label.role in _NAMING and not is_number(label.code) for label in dimensions.values())
    is_crossed = sum(not (label.role or is_number(label.code)) for label in groups[0][1].values()) > 1
    is_long = len(numeric) == 1 and bool(value or (is_stacked and (names_series or is_crossed)))
    series = []
    for rows, labels in groups:
        labels = labels if value or is_long else _with_a_country(labels)
        country = next((name for name, label in labels.items() if label.role == "country"), None)
        dates, numbers = [table.dates[row] for row in rows], [table.row_numbers[row] for row in rows]
        if country and not labels[country].code:
            raise InputError(f"Column '{country}' is blank in row {numbers[0]}. Fill it in on every row.")
        for each in numeric if is_long else data:
            part = replace(each, dates=dates, rows=numbers, cells=[each.cells[row] for row in rows])
            series.append(replace(part, labels={**labels, **each.labels}, is_named=not is_long))
    note = f"Not predictors, since they describe the rows: {listing(describing, 30)}."
    if is_long:
        by = listing(dimensions, 20) or "date"
        note = f"Read as one row for each value of '{numeric[0].name}', by {by}. {note}"
    return series, (Note(note),)


def _first_section(series: list[DatedSeries], table: DatedTable) -> tuple[list[DatedSeries], Notes]:
    """Bulletins set tables one under another, such as levels and then their changes."""
    seen: dict[Cell, int] = {}
    end = next(at for at, date in enumerate(table.dates) if seen.setdefault(date, at) != at)
    rows = table.row_numbers
    if end < 8 or rows[end] == rows[end - 1] + 1:
        return series, ()
    warning = f"The dates start again in row {rows[end]}, so only the first table was read."
    first = [
        replace(each, dates=each.dates[:end], cells=each.cells[:end], rows=rows[:end]) for each in series
    ]
    return first, (Note(warning, code="first-table-only"),)


def _value_column(columns: dict[str, Sequence[Cell]], is_stacked: bool) -> str | None:
    """The one column of data in a long table."""
    named = [name for name in columns if role_of(name) == "value"]
    is_sdmx = any(name.casefold().startswith("obs") for name in named)
    has_labels = (
        is_text(cells) and _is_few(cells) for name, cells in columns.items() if role_of(name) != "remark"
    )
    return named[0] if named and (is_sdmx or is_stacked or any(has_labels)) else None


def _describes(
    name: str, cells: Sequence[Cell], dates: list[Cell], value: str | None, is_stacked: bool
) -> bool:
    """Whether a column says something about its rows, and so is no series."""
    role = role_of(name)
    if not is_number(cells[0]) and same_periods(cells[:50], dates[:50]):
        return False
    if (is_stacked and role == "vintage") or (
        value and (value.casefold().startswith("obs") or why_not_a_series(name, cells))
    ):
        return True
    if not (value or is_stacked or role == "country") or not _is_few(cells):
        return False
    if role == "country" or (value and (role or len(set(cells)) == 1)):
        return True
    if is_text(cells):
        return role != "remark"
    # A number that stands for a country makes the dates unique with no more values than it must have.
    is_unique = len(set(zip(cells, dates, strict=True))) >= 0.98 * len(cells)
    return is_unique and len(set(cells)) <= 1.5 * max(Counter(dates).values())


def _is_few(cells: Sequence[Cell]) -> bool:
    distinct = set(cells)
    return distinct != {""} and len(distinct) <= max(1, len(cells) / 4)


def _with_a_country(labels: dict[str, Label]) -> dict[str, Label]:
    """Whatever stacks a table of several series is taken for the country, unless it is known not to be."""
    has_one = any(label.role == "country" for label in labels.values())

    def is_country(label: Label) -> bool:
        may_be = not label.is_dimension and is_number(label.code) if has_one else label.is_dimension
        return may_be and label.role in ("", "id", "title")

    return {
        name: each._replace(role="country") if is_country(each) else each for name, each in labels.items()
    }
