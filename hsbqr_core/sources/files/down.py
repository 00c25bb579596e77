"""The series of a table whose dates run down: side by side, stacked by country, or one row per value."""

from collections import Counter
from dataclasses import replace

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, listing
from hsbqr_core.sources.files.columns import why_not_a_series
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.dimensions import VARIANT_ROLES, role_of
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.labelling import label_rows
from hsbqr_core.sources.files.layout import Table
from hsbqr_core.sources.files.limits import check_series
from hsbqr_core.sources.files.numbers import is_number, is_text


def series_down(table: Table, found: Findings) -> list[DatedSeries]:
    is_stacked = len(table.dates) > 1.2 * len(set(table.dates))
    value = _value_column(table, is_stacked)
    describing = {
        name: cells
        for name, cells in table.columns.items()
        if name != value and _describes(name, table, value, is_stacked)
    }
    data = [name for name in table.columns if name not in describing]
    if not describing:
        return [_series(table, name) for name in data]
    order = list(table.columns)
    doubtful = order[order.index(value) :] if value else order
    groups = label_rows(describing, table.dates, doubtful)
    check_series(len(groups))
    labels = groups[0][1]
    numeric = [name for name in data if not why_not_a_series(name, table.columns[name])]
    names_series = any(
        label.role in ("subject", "id", "title") and label.is_dimension and not is_number(label.code)
        for label in labels.values()
    )
    is_long = len(numeric) == 1 and bool(value or (names_series and is_stacked))
    if not value and not is_long:
        groups = [(rows, _with_a_country(each)) for rows, each in groups]
    _check_countries(table, groups)
    if is_long:
        dimensions = [name for name, label in labels.items() if label.is_dimension]
        by = f", by {listing(dimensions, 20)}" if dimensions else ""
        found.notes.append(f"Read as one row for each value of '{numeric[0]}'{by}. No other column is data.")
    else:
        found.notes.append(f"Not predictors, since they describe the rows: {listing(describing)}.")
    series = []
    for rows, each in groups:
        dates, numbers = [table.dates[row] for row in rows], [table.row_numbers[row] for row in rows]
        for name in numeric if is_long else data:
            whole = _series(table, name)
            part = replace(whole, dates=dates, rows=numbers, cells=[whole.cells[row] for row in rows])
            series.append(replace(part, labels={**each, **whole.labels}, is_named=not is_long))
    return series


def _series(table: Table, name: str) -> DatedSeries:
    heading = table.headings[name]
    return DatedSeries(
        heading.name,
        table.dates,
        table.columns[name],
        table.row_numbers,
        heading.labels,
        title=heading.title,
        code=table.codes.get(name, ""),
        group=heading.group,
        date_column=table.date_column,
    )


def _value_column(table: Table, is_stacked: bool) -> str | None:
    """The one column of data in a long table."""
    named = [name for name in table.columns if role_of(name) == "value"]
    is_sdmx = any(name.casefold().startswith("obs") for name in named)
    is_described = named and any(
        role_of(name) in ("country", "subject", "id", "title", *VARIANT_ROLES)
        and _is_few(cells)
        and is_text(cells)
        for name, cells in table.columns.items()
    )
    return named[0] if named and (is_sdmx or is_stacked or is_described) else None


def _describes(name: str, table: Table, value: str | None, is_stacked: bool) -> bool:
    """Whether a column says something about its rows, and so is no series."""
    cells, role = table.columns[name], role_of(name)
    if value and (value.casefold().startswith("obs") or why_not_a_series(name, cells)):
        return True
    if not (value or is_stacked or role == "country") or not _is_few(cells):
        return False
    if role == "country" or (value and role):
        return True
    if is_text(cells):
        return role != "remark"
    # A number that stands for a country makes the dates unique with no more values than it must have.
    is_unique = len(set(zip(cells, table.dates, strict=True))) >= 0.98 * len(cells)
    return is_unique and len(set(cells)) <= 1.5 * max(Counter(table.dates).values())


def _is_few(cells: list[Cell]) -> bool:
    distinct = set(cells)
    return distinct != {""} and len(distinct) <= max(1, len(cells) / 4)


def _with_a_country(labels: dict[str, Label]) -> dict[str, Label]:
    """Whatever stacks a table of several series is taken for the country, unless it is known not to be."""
    has_one = any(label.role == "country" for label in labels.values())

    def is_country(label: Label) -> bool:
        may_be = not label.is_dimension and is_number(label.code) if has_one else label.is_dimension
        return may_be and label.role in ("", "id", "title")

    return {
        name: label._replace(role="country") if is_country(label) else label for name, label in labels.items()
    }


def _check_countries(table: Table, groups: list[tuple[list[int], dict[str, Label]]]) -> None:
    main = next((name for name, label in groups[0][1].items() if label.role == "country"), None)
    for rows, labels in groups:
        if main and not labels[main].code:
            raise InputError(
                f"Column '{main}' is blank in row {table.row_numbers[rows[0]]}. Fill it in on every row."
            )
