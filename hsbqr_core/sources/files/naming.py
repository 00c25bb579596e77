"""A distinct name and a readable title for each series, from the labels that tell it from the others."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.columns import why_not_a_series
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.dimensions import VARIANT_ROLES

_ORDER = ("subject", "", "id", "title", "country", *VARIANT_ROLES)  # of the roles that may name a series
_NONE = Label("", "")


def named(series: list[DatedSeries]) -> list[DatedSeries]:
    unnamed = [each for each in series if not each.is_named]
    keys = _telling(unnamed)
    made = {each: _from_labels(each, keys) for each in unnamed}
    series = [made.get(each, each) for each in series]
    series = _qualified(series, lambda each: each.name, _with_labels_in_name)
    data = [each for each in series if not why_not_a_series(each.name, each.cells)]
    seen: set[str] = set()
    for each in data:
        if each.name.casefold() in seen:
            what = "columns" if each.is_named else "series"
            raise InputError(f"Two {what} are named '{each.name}'. Rename or remove one.")
        seen.add(each.name.casefold())
    return _qualified(series, lambda each: each.title, _with_labels_in_title)


def _telling(series: Sequence[DatedSeries]) -> list[str]:
    """The fewest labels that tell the series apart, those that say most first."""
    roles = {
        name: label.role for each in series for name, label in each.labels.items() if label.role in _ORDER
    }
    dimensions = {name for each in series for name, label in each.labels.items() if label.is_dimension}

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


def _qualified(
    series: list[DatedSeries],
    text_of: Callable[[DatedSeries], str],
    qualify: Callable[[DatedSeries, list[Label]], DatedSeries],
) -> list[DatedSeries]:
    counts = Counter(text_of(each).casefold() for each in series)
    alike = defaultdict(list)
    for each in series:
        if text_of(each) and counts[text_of(each).casefold()] > 1:
            alike[text_of(each).casefold()].append(each)
    changed: dict[DatedSeries, DatedSeries] = {}
    for group in alike.values():
        keys = _telling([_without_ids(each) for each in group]) or _telling(group)
        changed |= {each: qualify(each, [each.labels.get(key, _NONE) for key in keys]) for each in group}
    return [changed.get(each, each) for each in series]


def _without_ids(series: DatedSeries) -> DatedSeries:
    return replace(
        series, labels={name: label for name, label in series.labels.items() if label.role != "id"}
    )


def _with_labels_in_name(series: DatedSeries, labels: list[Label]) -> DatedSeries:
    return replace(series, name=", ".join(filter(None, [series.name, *(label.code for label in labels)])))


def _with_labels_in_title(series: DatedSeries, labels: list[Label]) -> DatedSeries:
    return replace(series, title=", ".join(filter(None, [series.title, *(label.text for label in labels)])))
