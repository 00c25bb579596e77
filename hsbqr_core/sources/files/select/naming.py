"""A distinct name and a readable title for each series, from the labels that tell it from the others."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.table.date_column import why_not_a_series
from hsbqr_core.sources.files.table.dimensions import VARIANT_ROLES, role_of

_ORDER = ("subject", "", "id", "title", "country", *VARIANT_ROLES)  # of the roles that may name a series
_NONE = Label("", "")


def named(series: Sequence[DatedSeries]) -> list[DatedSeries]:
    keys = _telling([each for each in series if not each.is_named])
    made = _qualified(
        [each if each.is_named else _from_labels(each, keys) for each in series], "name", "code"
    )
    seen: set[str] = set()
    for at, each in enumerate(made):
        if why_not_a_series(each.name, each.cells):
            continue
        if each.name.casefold() in seen:
            if each.is_named:
                raise InputError(f"Two columns are named '{each.name}'. Rename or remove one.")
            made[at] = replace(each, name=f"{each.name}, {series[at].name}")  # an item under two headings
        seen.add(each.name.casefold())
    return _qualified(made, "title", "text")


def _telling(series: Sequence[DatedSeries], without: str | None = None) -> list[str]:
    """The fewest labels that tell the series apart, those that say most first."""
    labels = [item for each in series for item in each.labels.items()]
    roles = {name: label.role for name, label in labels if label.role in _ORDER and label.role != without}
    dimensions = {name for name, label in labels if label.is_dimension}

    def count(keys: list[str]) -> int:
        return len({tuple(each.labels.get(key, _NONE).code for key in keys) for each in series})

    keys: list[str] = []
    for key in sorted(roles, key=lambda key: (key not in dimensions, _ORDER.index(roles[key]))):
        if count([*keys, key]) > count(keys):
            keys.append(key)
    return keys


def _from_labels(series: DatedSeries, keys: list[str]) -> DatedSeries:
    labels = [series.labels[key] for key in keys if series.labels.get(key, _NONE).code]
    unknown = [label for label in series.having("") if label.is_dimension]
    subject = series.having("subject") or (unknown if len(unknown) == 1 else [])
    if not any(label.role in ("subject", "id", "title") or label in subject for label in labels):
        labels = (subject or ([] if labels else series.having("id") or series.having("title")))[:1] + labels
    # A code such as A or 12 says nothing by itself.
    parts = [
        label.text if len(label.code) < 2 or (label.code.isdigit() and not label.role) else label.code
        for label in labels
    ]
    if not labels or labels[0].role in ("country", *VARIANT_ROLES):
        parts = [series.name] * (not labels or not series.name.startswith("Row ")) + parts
    titles = [label.text for label in series.having("title")][:1] or [label.text for label in labels]
    name = (", " if any(" " in part for part in parts) else "_").join(parts)
    return replace(series, name=name, title=", ".join(titles))


def _qualified(series: list[DatedSeries], field: str, part: str) -> list[DatedSeries]:
    """Where several share a name or title, it gains that part of the labels which tell them apart."""
    alike = defaultdict(list)
    for each in series:
        alike[getattr(each, field).casefold()].append(each)
    changed: dict[DatedSeries, DatedSeries] = {}
    for group in (group for text, group in alike.items() if text and len(group) > 1):
        keys = _telling(group, without="id") or _telling(group)
        for each in group:
            parts = [getattr(each, field), *(getattr(each.labels.get(key, _NONE), part) for key in keys)]
            change: dict[str, Any] = {field: ", ".join(filter(None, parts))}
            changed[each] = replace(each, **change)
    return [changed.get(each, each) for each in series]


def by_place(series: Sequence[DatedSeries], place: str) -> list[DatedSeries]:
    """Beside other sheets or files, a column that is only called `value` goes by the name of its own."""
    return [replace(each, name=place) if role_of(each.name) == "value" else each for each in series]
