"""The rows above a table's data: one names the series, and the others may describe them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Row, as_text, filled_forward
from hsbqr_core.sources.files.countries import are_countries
from hsbqr_core.sources.files.date_spellings import is_plainly_date
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.numbers import is_number
from hsbqr_core.sources.files.table.date_column import is_date_name
from hsbqr_core.sources.files.table.dimensions import make_label, role_of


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
    candidates = complete or candidates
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
    """With what the rows of metadata, each under its key, say of the series in these columns."""
    labels: dict[int, dict[str, Label]] = {at: {} for at in series}
    titles: dict[int, str] = {}
    names = [each.name.casefold() for each in series.values()]
    has_repeats = len(set(names)) < len(names)
    for key, row in about if series else ():
        cells, role = [as_text(row.cells[at]) for at in series], role_of(key)
        cells = filled_forward(cells) if has_repeats and row.number < header.number else cells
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
        at: replace(each, title=titles.get(at, ""), labels=labels[at]) for at, each in series.items() if about
    }


def _are_titles(cells: list[str], names: list[str], key: str) -> bool:
    is_prose = sum(" " in cell for cell in cells) > len(cells) / 2 and sum(map(len, cells)) > sum(
        map(len, names)
    )
    is_varied = len(set(cells)) > 1 or len(cells) == 1
    may_be = is_prose and is_varied and (not key or role_of(key) in ("id", "subject"))
    return all(cells) and not any(map(is_number, cells)) and (role_of(key) == "title" or may_be)
