"""The rows above a table's data: one names the series, and the others may describe them."""

import re
from typing import NamedTuple

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Row, as_text, filled_forward
from hsbqr_core.sources.files.countries import are_countries
from hsbqr_core.sources.files.date_column import is_date_name, is_plainly_date
from hsbqr_core.sources.files.dated import Label
from hsbqr_core.sources.files.dimensions import make_label, role_of
from hsbqr_core.sources.files.numbers import is_missing, is_number


class Heading(NamedTuple):
    name: str
    title: str
    group: str
    labels: dict[str, Label]


def find_header(above: list[Row], date_position: int, others: list[int], numeric: list[int]) -> Row:
    """The row with most distinct names; among equals, one that names the dates, then the first."""
    names = {
        row.number: [
            as_text(row.cells[at])
            for at in others
            if not (is_missing(row.cells[at]) or is_number(row.cells[at]))
        ]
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


def headings(names: dict[int, str], header: Row, about: list[Row], numeric: list[int]) -> dict[int, Heading]:
    """What the header and the rows of metadata around it say of each column in `names`."""
    labels: dict[int, dict[str, Label]] = {at: {} for at in names}
    titles: dict[int, str] = {}
    plain = [names[at].casefold() for at in numeric]
    has_repeats = len(set(plain)) < len(plain)
    for row in about if numeric else ():
        key = next((as_text(cell) for cell in row.cells[: numeric[0]] if cell != ""), "")
        cells = [as_text(row.cells[at]) for at in numeric]
        cells = filled_forward(cells) if has_repeats and row.number < header.number else cells
        role = role_of(key)
        if role == "country" or (not role and are_countries(cells)):
            role = "country" if has_repeats else ""
        elif not titles and _are_titles(cells, plain, key):
            titles = dict(zip(numeric, cells, strict=True))
            continue
        elif not key and row.number > header.number:
            role = "unit"
        if any(cells) and (role or not all(map(_is_figure, cells))):
            for at, cell in zip(numeric, cells, strict=True):
                labels[at][key or f"Row {row.number}"] = make_label(cell, "", role, is_dimension=has_repeats)
    return {
        at: Heading(name, titles.get(at, "").rstrip(" ;"), _group(labels[at]), labels[at])
        for at, name in names.items()
    }


def _are_titles(cells: list[str], names: list[str], key: str) -> bool:
    if not all(cells) or any(map(is_number, cells)):
        return False
    is_prose = sum(" " in cell for cell in cells) > len(cells) / 2 and len("".join(cells)) > len(
        "".join(names)
    )
    is_varied = len(set(cells)) > 1 or len(cells) == 1
    return role_of(key) == "title" or (
        is_prose and is_varied and (not key or role_of(key) in ("id", "subject"))
    )


def _is_figure(text: str) -> bool:
    return not re.search(r"[^\W\d_]{2}", text)


def _group(labels: dict[str, Label]) -> str:
    group = next((label.code for label in labels.values() if label.role == "group"), "")
    return f"Group {group}" if group.isdigit() else group
