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
from pages.components.data_tabs import draft
from pages.components.display import literal

_ENCODINGS = ["utf-8", "cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1256", "gbk", "shift_jis"]
_LEFT_OUT = "series!"


def what_to_forecast(found: Reading, options: ReadOptions) -> None:
    def country(code: str) -> str:
        name = country_name(code)
        return code if name.casefold() == code.casefold() else f"{name} ({code})"

    with st.container(horizontal=True):
        if len(found.countries) > 1:
            _option("country", "Country", found.countries, found, options, country, 200)
        if found.codes:
            _option("target", "Target", list(found.codes), found, options, partial(_titled, found.panel), 280)
            _option(
                "target_form",
                "The target is",
                list(TARGET_FORMS),
                found,
                options,
                TARGET_FORMS.__getitem__,
                360,
            )


def filters(found: Reading, options: ReadOptions) -> None:
    with st.container(horizontal=True):
        for dimension, labels in found.dimensions.items():
            first = next(iter(labels.values()))
            if first.role != "country":
                is_variant = first.role in VARIANT_ROLES
                name = first.heading or (
                    f"{first.role.capitalize()} ({dimension})"
                    if is_variant and dimension.casefold() != first.role
                    else dimension
                )
                codes = {code: label.text for code, label in labels.items()}
                is_chosen = is_variant and first.is_dimension
                _filter(
                    dimension,
                    name[:1].upper() + name[1:],
                    codes,
                    options,
                    "The preferred one" if is_chosen else "All",
                )


def how_to_read(found: Reading, options: ReadOptions) -> None:
    with st.container(horizontal=True):
        if len(sheets := list(dict.fromkeys(found.sheets))) > 1:
            chosen = options.sheets or found.sheets_read
            _several(
                "Sheets",
                {name: name for name in sheets},
                chosen,
                lambda new: draft.correct(sheet=tuple(new) or None),
            )
        if found.columns:
            _option("date_column", "Date column", list(dict.fromkeys(found.columns)), found, options)
        _option("date_order", "Dates", list(DATE_ORDERS), found, options)
        _option("fiscal_year_start", "Fiscal year starts in", list(MONTHS), found, options)
        _option("decimal", "Decimal mark", list(DECIMALS), found, options)
        if found.encoding or not found.sheets:
            _option("encoding", "Text encoding", _ENCODINGS, found, options)


def series_choices(found: Reading, options: ReadOptions) -> None:
    titled = partial(_titled, found.panel)
    with st.container(horizontal=True):
        if found.codes:
            series = st.selectbox(
                "Change the transformation of", list(found.codes), format_func=titled, width=280
            )
            others = tuple(pair for pair in options.transforms if pair[0] != series)
            _one(
                "To",
                list(TRANSFORMS),
                dict(options.transforms).get(series, found.codes[series]),
                TRANSFORMS.__getitem__,
                lambda code: draft.correct(transforms=(*others, (series, code)) if code else others),
                220,
            )
        if len(found.series) > 1:
            _filter(_LEFT_OUT, "Leave out", {name: name for name in found.series}, options, "No series")
    if found.panel:
        _groups(found.panel, options)


def _groups(panel: Panel, options: ReadOptions) -> None:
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
                {name: _titled(panel, name) for name in panel.values},
                members,
                regroup,
                width=580,
            )


def _titled(panel: Panel | None, name: str) -> str:
    title = panel.names.get(name, name) if panel else name
    return name if title == name or len(name) > 40 else f"{title} ({name})"


def _option(
    name: str,
    label: str,
    offered: Sequence[str],
    found: Reading,
    options: ReadOptions,
    describe: Callable[[str], str] = str,
    width: int = 160,
) -> None:
    known = [value for value in (getattr(options, name), getattr(found, name, None)) if value in offered]
    value = known[0] if known and name not in found.asked else None
    unset = "Choose" if name in found.asked else "January" if name == "fiscal_year_start" else "Detect"
    _one(label, offered, value, describe, lambda chosen: draft.correct(**{name: chosen}), width, unset)


def _filter(key: str, label: str, codes: Mapping[str, str], options: ReadOptions, placeholder: str) -> None:
    others = tuple(pair for pair in options.filters if pair[0] != key)
    _several(
        label,
        {code: text if text == code else f"{text} ({code})" for code, text in codes.items()},
        [value for name, value in options.filters if name == key],
        lambda chosen: draft.correct(filters=(*others, *((key, code) for code in chosen))),
        placeholder,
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
    key = f"correct_{label}"
    st.session_state[key] = value if value in offered else None
    st.selectbox(
        label,
        offered,
        None,
        describe,
        key,
        on_change=lambda: on_choice(st.session_state[key]),
        placeholder=placeholder,
        width=width,
    )


def _several(
    label: str,
    offered: Mapping[str, str],
    values: Sequence[str],
    on_choice: Callable[[list[str]], None],
    placeholder: str = "Choose",
    width: int = 280,
    name: str = "",
) -> None:
    key = f"correct_several_{name or label}"
    st.session_state[key] = [value for value in values if value in offered]
    st.multiselect(
        literal(label),
        list(offered),
        format_func=lambda value: offered.get(value, value),
        key=key,
        on_change=lambda: on_choice(st.session_state[key]),
        placeholder=placeholder,
        width=width,
    )
