"""Widgets whose values are kept as text, across pages and in the URL.

Streamlit's own binding writes display labels to the URL and drops invalid values in silence. Here a link
spells settings as the command line does, and a bad value gets the command line's message.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from hsbqr_core.information.settings import join_names, split_names
from hsbqr_core.runs.likely_next import FRESH_VISIT

Options = Mapping[str, str]  # the value as in the URL, and its label
_NOTHING = "none"  # an emptied list, which must not fall back to its default
DATA_SHOWN = "data_shown"  # in the session: the data that the choices were made for


def stored() -> dict[str, str]:
    """Every choice that differs from its default. A new session starts from the URL."""
    if "choices" not in st.session_state:
        _read_url()
    return st.session_state["choices"]


def changed(values: Mapping[str, str]) -> dict[str, str]:
    """The choices with `values` set; an empty value returns one to its default."""
    return {name: value for name, value in (stored() | dict(values)).items() if value}


def choose(**values: str) -> None:
    """Sets choices. An empty value returns one to its default."""
    st.session_state["choices"] = changed(values)


def follow_url(page: str) -> None:
    """The URL leads after Back, Forward or a link. At other times it may lag behind the widgets."""
    context = get_script_run_ctx()
    has_moved = st.session_state.get("page", page) != page and len(st.query_params) > 0
    if has_moved or (context and context.is_history_navigation):
        _read_url()
    if not st.query_params and stored() == FRESH_VISIT:
        choose(**opening(page))
    st.session_state["page"] = page


def opening(page: str) -> dict[str, str]:
    """What the navigation and a fresh visit add, so that a page is not empty. Older links lack it."""
    is_blank = page == "Scenarios" and not stored().keys() & {"scenario", "shocks", "replay"}
    return {"scenario": "stress", "example": "yes"} if is_blank else {}


def _read_url() -> None:
    linked = st.query_params.to_dict() or dict(FRESH_VISIT)
    if linked != st.session_state.get("choices"):
        st.session_state["choices"] = linked
        st.session_state.pop(DATA_SHOWN, None)


def write_url() -> None:
    """Puts the choices into the address, so that it is a link to what is shown."""
    if st.query_params.to_dict() != stored():
        st.query_params.from_dict(stored())


def same(values: Iterable[object]) -> dict[str, str]:
    """Options whose labels are their values."""
    return {str(value): str(value) for value in values}


def distinct(options: Options) -> dict[str, str]:
    """The options with repeated labels numbered. The browser reports a choice by its label alone."""
    counts = Counter(options.values())
    seen: Counter[str] = Counter()
    labels = {}
    for value, label in options.items():
        seen[label] += 1
        labels[value] = f"{label} ({seen[label]})" if counts[label] > 1 else label
    return labels


def select(
    name: str,
    label: str,
    options: Options,
    default: str | None = None,
    strict: bool = False,
    resets: Sequence[str] = (),
    as_segments: bool = False,
    **keywords: Any,
) -> str:
    """A value not on offer falls back to the default or, if `strict`, is kept for the caller to judge."""
    default = next(iter(options)) if default is None else default
    value = stored().get(name, default)
    if value not in options and not strict:
        value = default
    labels = distinct({**options, value: options.get(value, value)})
    bound = _bind(name, value, lambda chosen: "" if chosen in (default, None) else chosen, resets)
    keywords |= bound | {"format_func": lambda key: labels.get(key, key)}
    if as_segments:
        st.segmented_control(label, list(labels), default=value, required=True, **keywords)
    else:
        st.selectbox(label, list(labels), list(labels).index(value), **keywords)
    return value


def pick(label: str, options: Options, value: str, on_pick: Callable[[str], None], **keywords: Any) -> None:
    """A menu that is no choice itself: its value follows from others, which `on_pick` sets."""
    labels = distinct({**options, value: options.get(value, value)})
    keywords |= _reporting(_key(f"pick_{label}", value), value, on_pick)
    st.selectbox(label, list(labels), list(labels).index(value), labels.__getitem__, **keywords)


def select_many(
    name: str,
    label: str,
    options: Options,
    default: Sequence[str] = (),
    strict: bool = False,
    place: str = "",
    **keywords: Any,
) -> list[str]:
    """`place` tells apart two widgets for one choice."""
    chosen = split_names(stored()[name]) if name in stored() else default
    values = [value for value in dict.fromkeys(chosen) if value in options or (strict and value != _NOTHING)]
    labels = distinct(same(values) | dict(options) if strict else options)
    bound = _bind(
        name,
        values,
        lambda picked: "" if picked == list(default) else join_names(picked) or _NOTHING,
        place=place,
    )
    keywords |= {"wrap": True, "format_func": lambda key: labels.get(key, key)}
    st.multiselect(label, list(labels), values, **bound, **keywords)
    return values


def text(name: str, label: str, **keywords: Any) -> str:
    """A text field, and what it holds."""
    value = stored().get(name, "")
    st.text_input(label, value, **_bind(name, value, str.strip), **keywords)
    return value


def number(name: str, label: str, default: float | None, limit: float, step: float) -> float | None:
    """Text that is not a number within ±`limit` falls back to the default."""
    value = default
    with suppress(KeyError, ValueError):
        value = given if abs(given := float(stored()[name])) <= limit else default
    bound = _bind(name, value, lambda entered: "" if entered is None else f"{entered:.12g}")
    st.number_input(label, -limit, limit, value, step, "%g", **bound)
    return value


def switch(name: str, label: str, resets: Sequence[str] = (), **keywords: Any) -> bool:
    """A toggle, and whether it is on."""
    value = stored().get(name) == "yes"
    st.toggle(label, value, **_bind(name, value, lambda on: "yes" if on else "", resets), **keywords)
    return value


def showing(
    name: str, value: Any, on_choice: Callable[[Any], None], labels: Iterable[str] = ()
) -> dict[str, Any]:
    """The key and callback of a widget that shows a value kept elsewhere, and that can be emptied."""
    key = _key(f"{name}_{hash(tuple(labels))}", value)
    st.session_state[key] = value
    return _reporting(key, value, on_choice)


def _bind(
    name: str, value: Any, to_text: Callable[[Any], str], resets: Sequence[str] = (), place: str = ""
) -> dict[str, Any]:
    """The key and callback of a widget that is given `value` as its default."""

    def on_choice(chosen: Any) -> None:
        choose(**{name: to_text(chosen)}, **dict.fromkeys(resets, ""))

    return _reporting(_key(f"choice_{place}_{name}", value), value, on_choice)


def _reporting(key: str, shown: Any, on_choice: Callable[[Any], None]) -> dict[str, Any]:
    """The key, and a callback that passes on only what the user changed.

    A hurried second click reports every widget that the browser still shows, and Streamlit takes one that
    the first click replaced for changed.
    """

    def on_change() -> None:
        if st.session_state[key] != shown:
            on_choice(st.session_state[key])

    return {"key": key, "on_change": on_change}


def _key(base: str, value: Any) -> str:
    """A value chosen elsewhere gets a new key.

    Setting it through the session state is not safe: if that run is interrupted, the browser shows the
    widget's default and reports it as a change.
    """
    generations = st.session_state.setdefault("generations", Counter())
    if st.session_state.get(f"{base}_{generations[base]}", value) != value:
        generations[base] += 1
    return f"{base}_{generations[base]}"
