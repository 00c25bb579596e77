"""A distinct name and a readable title for each series, from the labels that tell it from the others."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.select.filters import label_in
from hsbqr_core.sources.files.table.date_column import why_not_a_series
from hsbqr_core.sources.files.table.dimensions import VARIANT_ROLES, role_of
from hsbqr_core.sources.files.vocabulary import is_gdp_itself
from hsbqr_core.sources.options import Filter

Item = TypeVar("Item")

_ORDER = ("subject", "", "id", "title", "country", *VARIANT_ROLES)  # of the roles that may name a series
_NONE = Label("", "")


def named(series: Sequence[DatedSeries], filters: Sequence[Filter] = ()) -> list[DatedSeries]:
    keys = _telling([each for each in series if not each.is_named])
    made = [each if each.is_named else _from_labels(each, keys, filters) for each in series]
    made = _qualified(made, "name", "code")
    data = [at for at, each in enumerate(made) if not why_not_a_series(each.name, each.cells)]
    for group in (group for group in grouped(data, lambda at: made[at].name.casefold()) if group[1:]):
        # An item under two headings goes by its row, and a column under a repeated heading by its title.
        extras = [made[at].title if made[at].is_named else series[at].name for at in group]
        if len(set(extras)) < len(extras):
            raise InputError(f"Two columns are named '{made[group[1]].name}'. Rename or remove one.")
        for at, extra in zip(group, extras, strict=True):
            made[at] = replace(made[at], name=f"{made[at].name}, {extra}")
    return _with_subjects(_qualified(made, "title", "text"))


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    groups = defaultdict(list)
    for each in items:
        groups[key(each)].append(each)
    return list(groups.values())


def _with_subjects(series: list[DatedSeries]) -> list[DatedSeries]:
    """Where codes or units alone tell the series apart, the label that says which is GDP joins the titles."""
    texts = {label.text for each in series for label in each.labels.values()}
    if not any(map(is_gdp_itself, texts)) or any(is_gdp_itself(each.text) for each in series):
        return series
    shared = set.intersection(*({label.text for label in each.labels.values()} for each in series))
    telling = {text for text in texts - shared if not text.isupper()} | set(filter(is_gdp_itself, texts))

    def title(each: DatedSeries) -> str:
        more = (
            label.text
            for label in each.labels.values()
            if label.text in telling and label.text not in each.text
        )
        return ", ".join([*more, each.title or each.name])

    return [replace(each, title=title(each)) for each in series]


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


def _from_labels(series: DatedSeries, keys: list[str], filters: Sequence[Filter]) -> DatedSeries:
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
    if labels and labels[0].role == "id" and not series.having("title"):  # a key says less than a filter
        asked = (label_in(series, each.dimension) for each in filters)
        titles = [each.text for each in asked if each and not each.role and each.text != each.code] or titles
    name = (", " if any(" " in part for part in parts) else "_").join(parts)
    return replace(series, name=name, title=", ".join(titles))


def _qualified(series: list[DatedSeries], field: str, part: str) -> list[DatedSeries]:
    """Where several share a name or title, it gains that part of the labels which tell them apart."""
    changed: dict[DatedSeries, DatedSeries] = {}
    alike = grouped(
        (each for each in series if getattr(each, field)), lambda each: getattr(each, field).casefold()
    )
    for group in (group for group in alike if group[1:]):
        keys = _telling(group, without="id") or _telling(group)
        for each in group:
            parts = [getattr(each, field), *(getattr(each.labels.get(key, _NONE), part) for key in keys)]
            change: dict[str, Any] = {field: ", ".join(filter(None, parts))}
            changed[each] = replace(each, **change)
    return [changed.get(each, each) for each in series]


def by_place(series: Sequence[DatedSeries], place: str) -> list[DatedSeries]:
    """Beside other sheets or files, a column that is only called `value` goes by the name of its own."""
    return [replace(each, name=place) if role_of(each.name) == "value" else each for each in series]
