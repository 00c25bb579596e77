"""A user's own file: upload it, see what was understood, and correct that."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.overview import series_overview
from hsbqr_core.sources.files.own_file import preview_file
from hsbqr_core.sources.options import DATE_ORDERS, DECIMALS, ReadOptions
from hsbqr_core.sources.panel import TARGET_FORMS, TRANSFORMS, Panel
from pages.components import choices, datasets
from pages.components.display import literal, notes, show_grid
from pages.components.frame import View

_TYPES = ["csv", "tsv", "txt", "gz", "xlsx", "xlsm", "xls"]
_ENCODINGS = ["utf-8", "cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1256", "gbk", "shift_jis"]
# Each correction, and those that it makes meaningless.
_RESETS = {"sheet": ("date_column", "country", "target", "transforms"), "target": ("target_form",)}


def draw(view: View) -> None:
    label = (
        "A column of dates and a column for each series: CSV, TSV or Excel. "
        "Only this browser session sees it."
    )
    st.file_uploader(label, _TYPES, key="own_file", on_change=_keep_upload)
    if "file" not in st.session_state:
        return
    found = _findings()
    if found.panel is None:
        st.error(literal(f"{st.session_state['file'].name}: {found.problem}"))
    else:
        _offer(found.panel)
    _corrections(found)
    if found.panel is not None:
        notes(found.notes)
        show_grid("What was understood", series_overview(found.panel))
    if found.first_rows:
        with st.expander("The first rows, as they stand in the file", expanded=found.panel is None):
            st.dataframe(
                pd.DataFrame(found.first_rows).fillna("").rename(columns=lambda index: str(index + 1)),
                hide_index=True,
            )


def _keep_upload() -> None:
    """The uploader forgets its file on a change of page, so the session keeps it."""
    if file := st.session_state["own_file"]:
        st.session_state.update(file=file, corrections={}, findings=None)


def _findings() -> Findings:
    if st.session_state["findings"] is None:
        file, given = st.session_state["file"], st.session_state["corrections"]
        options = ReadOptions(**given | {"transforms": tuple(given.get("transforms", {}).items())})
        st.session_state["findings"] = preview_file(file.getvalue(), file.name, options)
    return st.session_state["findings"]


def _offer(panel: Panel) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        quarters = panel.values.index
        st.success(
            literal(
                f"Read {panel.values.shape[1]} series, {quarters[0]} to {quarters[-1]}, from {panel.label}."
            )
        )
        if st.button("Forecast with this file", type="primary"):
            datasets.use_upload(panel)
            st.switch_page("app.py", query_params=choices.stored())


def _corrections(found: Findings) -> None:
    offered: list[tuple[str, str, list[str], Callable[[str], str]]] = [
        ("sheet", "Sheet", found.sheets, str),
        ("date_column", "Date column", found.columns, str),
        ("country", "Country", found.countries, str),
        ("target", "Target", list(found.codes), str),
        ("target_form", "The target is", list(TARGET_FORMS) if found.codes else [], TARGET_FORMS.__getitem__),
        ("date_order", "Dates", list(DATE_ORDERS), str),
        ("decimal", "Decimal mark", list(DECIMALS), str),
        ("encoding", "Text encoding", _ENCODINGS if found.encoding or not found.sheets else [], str),
    ]
    with st.container(horizontal=True):
        for name, label, options, describe in offered:
            if options:
                value = st.session_state["corrections"].get(name) or getattr(found, name)
                width = 340 if name == "target_form" else 160
                _choice(
                    label, options, value, describe, lambda chosen, name=name: _correct(name, chosen), width
                )
    if found.codes:
        with st.container(horizontal=True):
            series = st.selectbox("Change the transformation of", list(found.codes), width=416)
            changed = st.session_state["corrections"].get("transforms", {})
            code = changed.get(series, found.codes[series])
            _choice(
                "To",
                list(TRANSFORMS),
                code,
                TRANSFORMS.__getitem__,
                lambda new: _correct("transforms", changed | {series: new}),
                340,
            )


def _choice(
    label: str,
    options: list[Any],
    value: Any,
    describe: Callable[[Any], str],
    on_choice: Callable[..., None],
    width: int,
) -> None:
    key = f"correct_{label}"
    st.session_state[key] = value if value in options else None
    st.selectbox(
        label,
        options,
        None,
        describe,
        key,
        on_change=lambda: on_choice(st.session_state[key]),
        placeholder="Choose" if label == "Country" else "Detect",
        width=width,
    )


def _correct(name: str, value: Any) -> None:
    corrections = st.session_state["corrections"] | {name: value}
    if name == "transforms":
        corrections[name] = {series: code for series, code in value.items() if code}
    kept = {key: given for key, given in corrections.items() if key not in _RESETS.get(name, ())}
    st.session_state.update(corrections=kept, findings=None)
