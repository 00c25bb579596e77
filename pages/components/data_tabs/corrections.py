"""The controls that correct how a user's files are read."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from hsbqr_core.sources.catalogue import DRIVER_GROUPS, OTHER
from hsbqr_core.sources.files.countries import country_name
from hsbqr_core.sources.files.reading import Reading
from hsbqr_core.sources.files.table.dimensions import VARIANT_ROLES
from hsbqr_core.sources.options import DATE_ORDERS, DECIMALS, MONTHS, ReadOptions
from hsbqr_core.sources.panel import TARGET_FORMS, TRANSFORMS, Panel
from hsbqr_core.wording.headline import opening
from pages.components import choices
from pages.components.data_tabs import draft
from pages.components.display import literal
from pages.components.sidebar import series_labels, with_id

_ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1256": "Arabic",
    "gbk": "Chinese",
    "shift_jis": "Japanese",
}
_LEFT_OUT = "series!"
_SERIES_WIDTH = 480


def what_to_forecast(reading: Reading, options: ReadOptions) -> None:
    def country(code: str) -> str:
        name = country_name(code)
        return code if name.casefold() == code.casefold() else f"{name} ({code})"

    with st.container(horizontal=True):
        if len(reading.countries) > 1:
            _option("country", "Country", reading.countries, reading, options, country, 200)
        if reading.codes:
            _option(
                "target",
                "Target",
                list(reading.codes),
                reading,
                options,
                partial(_titled, reading),
                _SERIES_WIDTH,
            )
            _option(
                "target_form",
                "The target is",
                list(TARGET_FORMS),
                reading,
                options,
                TARGET_FORMS.__getitem__,
                360,
            )


def filters(reading: Reading, options: ReadOptions) -> None:
    with st.container(horizontal=True):
        for dimension, labels in reading.dimensions.items():
            first = next(iter(labels.values()))
            if first.role == "country":
                continue
            name = first.heading or with_id(first.role or dimension, dimension)
            codes = {code: with_id(label.text, code) for code, label in labels.items()}
            is_one_preferred = first.role in VARIANT_ROLES and first.is_dimension
            placeholder = "The preferred one" if is_one_preferred else "All"
            _filter(dimension, opening(name), codes, options, placeholder)


def how_to_read(reading: Reading, options: ReadOptions) -> None:
    with st.container(horizontal=True):
        if len(sheets := list(dict.fromkeys(reading.sheets))) > 1:
            chosen = options.sheets or reading.sheets_read
            _several(
                "Sheets",
                {name: name for name in sheets},
                chosen,
                lambda new: draft.correct(sheet=tuple(new) or None),
            )
        if reading.columns:
            _option("date_column", "Date column", list(dict.fromkeys(reading.columns)), reading, options)
        _option("date_order", "Dates", list(DATE_ORDERS), reading, options)
        _option("fiscal_year_start", "Fiscal year starts in", list(MONTHS), reading, options)
        _option("decimal", "Decimal mark", list(DECIMALS), reading, options)
        if reading.encoding or not reading.sheets:
            _option(
                "encoding", "Text encoding", list(_ENCODINGS), reading, options, _ENCODINGS.__getitem__, 200
            )


def series_choices(reading: Reading, options: ReadOptions) -> None:
    titled = partial(_titled, reading)
    with st.container(horizontal=True):
        if reading.codes:
            series = st.selectbox(
                "Change the transformation of", list(reading.codes), format_func=titled, width=_SERIES_WIDTH
            )
            others = tuple(pair for pair in options.transforms if pair[0] != series)
            _one(
                "To",
                list(TRANSFORMS),
                dict(options.transforms).get(series, reading.codes[series]),
                TRANSFORMS.__getitem__,
                lambda code: draft.correct(transforms=(*others, (series, code)) if code else others),
                220,
            )
        if len(reading.series) > 1:
            _filter(
                _LEFT_OUT, "Leave out", {name: titled(name) for name in reading.series}, options, "No series"
            )
    if reading.panel:
        _groups(reading.panel, options)


def _groups(panel: Panel, options: ReadOptions) -> None:
    labels = series_labels(panel)
    with st.container(horizontal=True):
        group = st.selectbox(
            "Group",
            list(dict.fromkeys([*DRIVER_GROUPS, *panel.driver_groups.values()])),
            None,
            key="group_in_hand",
            placeholder="Choose one, or type a new name",
            accept_new_options=True,
            help="Drivers adds up the series in each group, and scenarios can move them together.",
            width=280,
        )
        if group := (group or "").replace("=", "-").strip():
            members = [name for name in panel.values if panel.driver_groups[name] == group]

            def regroup(chosen: Sequence[str]) -> None:
                added = {name: group for name in chosen if name not in members}
                # A series that is taken out must not fall back into the group that its name suggests.
                removed = {name: OTHER for name in members if name not in chosen}
                draft.correct(groups=tuple((dict(options.groups) | added | removed).items()))

            _several(
                "Its series",
                {name: labels[name] for name in panel.values},
                members,
                regroup,
                width=580,
            )


def _titled(reading: Reading, name: str) -> str:
    """A series' label in a menu, also while it is left out or the files give no panel."""
    if reading.panel and name in reading.panel.names:
        return with_id(reading.panel.names[name], name)
    return with_id(reading.series[name].title or name, name) if name in reading.series else name


def _option(
    name: str,
    label: str,
    offered: Sequence[str],
    reading: Reading,
    options: ReadOptions,
    describe: Callable[[str], str] = str,
    width: int = 160,
) -> None:
    known = [value for value in (getattr(options, name), getattr(reading, name, None)) if value in offered]
    value = known[0] if known and name not in reading.asked else None
    unset = "Choose" if name in reading.asked else "January" if name == "fiscal_year_start" else "Detect"
    _one(label, offered, value, describe, lambda chosen: draft.correct(**{name: chosen}), width, unset)


def _filter(key: str, label: str, codes: Mapping[str, str], options: ReadOptions, placeholder: str) -> None:
    others = tuple(pair for pair in options.filters if pair[0] != key)
    _several(
        label,
        codes,
        [value for name, value in options.filters if name == key],
        lambda chosen: draft.correct(filters=(*others, *((key, code) for code in chosen))),
        placeholder,
        _SERIES_WIDTH if key == _LEFT_OUT else 280,
        name=f"filter_{key}",
    )


def _one(
    label: str,
    offered: Sequence[Any],
    value: Any,
    describe: Callable[[Any], str],
    on_choice: Callable[..., None],
    width: int,
    placeholder: str = "Detect",
) -> None:
    shown = value if value in offered else None
    bound = choices.showing(f"correct_{label}", shown, on_choice, map(describe, offered))
    st.selectbox(label, offered, None, describe, placeholder=placeholder, width=width, **bound)


def _several(
    label: str,
    offered: Mapping[str, str],
    values: Sequence[str],
    on_choice: Callable[[list[str]], None],
    placeholder: str = "Choose",
    width: int = 280,
    name: str = "",
) -> None:
    shown = [value for value in values if value in offered]
    bound = choices.showing(f"correct_several_{name or label}", shown, on_choice, offered.values())
    st.multiselect(
        literal(label),
        list(offered),
        format_func=lambda value: offered.get(value, value),
        wrap=True,
        placeholder=placeholder,
        width=width,
        **bound,
    )
