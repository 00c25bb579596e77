"""The house view: a table to type or paste into, and the risks around it.

The link holds what was typed, right or wrong, so an error loses nothing.
"""

import re
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hsbqr_core.analysis.house_view import (
    RATE_WORDS,
    RATES,
    SURVEY,
    how_taken,
    read_house_view,
    subject_of,
    written_as,
)
from hsbqr_core.analysis.house_view_table import pairs_in
from hsbqr_core.analysis.year_ahead import path_length
from hsbqr_core.charts.fans import outlook_fan
from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.topics import house_view, year_ahead
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.outlook import PROVISIONAL
from hsbqr_core.wording.headline import headline, named_target, tiles
from pages.components import choices
from pages.components.display import answer, fold, literal, notes, show_chart, show_table, show_tiles
from pages.components.frame import View
from pages.components.held_scenario import hold_view, with_held_view
from pages.components.outlook import WAITING
from pages.components.rounds import Rounds
from pages.components.sections import show_checks, show_section

Rows = list[list[str]]

_COLUMNS = ["Quarter or year", "Forecast"]
_TABLES, _UPLOADS = Rounds("house_view_tables"), Rounds("house_view_uploads")
# It would cover the buttons above the table.
_NO_TOOLBAR = '<style>[data-testid="stDataFrame"] [data-testid="stElementToolbar"] {display: none}</style>'
_SHOWN, _SAID = "house_view_shown", "house_view_said"  # in the session


@dataclass
class _Shown:
    """The table reports its edits against the rows that it was first given."""

    rows: Rows
    identity: tuple[str, str]  # the link's text as the table last left it, and the origin


def show_house_view(view: View, top: DeltaGenerator) -> None:
    """`top` takes the page's opening sentence."""
    briefing, fault = Briefing(view.sample, view.data, view.work.get), ""
    try:
        briefing = with_held_view(briefing)
    except InputError as error:
        fault = str(error)
    left, right = st.columns([2, 3], gap="medium")
    with left:
        _edit(briefing)
    with top:
        _answer(view, briefing)
    with right:
        with st.container():
            if fault:
                st.error(literal(fault))
        if chart := outlook_fan(briefing.outlook, plain=True, own=briefing.model, height=280, history=8):
            show_chart(chart)
        if briefing.centring:
            detail = house_view.detail(briefing)
            table = detail.tables[0]
            show_table(table.title, table.frame, table.text, [*detail.text, house_view.RECORD])
    if briefing.centring:
        fold("The year ahead", lambda: _show_year_ahead(briefing))
    briefing.model.result(briefing.model.runs.year_ahead)  # so that no figure in the table waits for a fit
    view.offer("year-ahead", view.sample, **briefing.flags)


def _show_year_ahead(briefing: Briefing) -> None:
    if section := year_ahead.in_tables(briefing):
        show_section(section, has_title=False)


def _answer(view: View, briefing: Briefing) -> None:
    sample, latest, own = briefing.sample, briefing.outlook.latest, briefing.model.latest
    if briefing.house_view is None:
        answer(
            f"Enter your own forecast of {named_target(sample)} to see the risks around it.",
            "Give quarters, calendar years or both. Gaps are allowed.",
        )
    elif latest is None or own is None:
        answer(WAITING)
    else:
        around = f"Around {house_view.name(briefing.house_view)}: "
        follows = "The Outlook and the briefing now follow it."
        provisional = PROVISIONAL if briefing.outlook.is_provisional else ""
        sentence = around + headline(sample, latest.origin, latest.distribution).replace("There", "there", 1)
        view.answer(sentence, f"{house_view.position(briefing)} {follows}", provisional, forecast=own)
        show_checks(house_view.checks(briefing), "cautions_house_view")
        show_tiles(tiles(sample, latest.distribution, own.distribution), "vs the model", explain=False)


def _edit(briefing: Briefing) -> None:
    target = briefing.sample.single(1).target
    with st.container(horizontal=True, gap="small"):
        if target.is_us_gdp:
            st.button("The survey's path", on_click=_load, args=[briefing, SURVEY])
        with st.popover("Load", icon=":material/upload:"):
            _UPLOADS.uploader(
                "house_view_file",
                "A CSV file or workbook",
                lambda file: _load(briefing, File(file.name, file.getvalue())) if file else None,
            )
            st.text_area(
                "Or paste a table, down or across",
                key="house_view_pasted",
                on_change=lambda: _paste(briefing),
            )
        st.button("Clear", on_click=hold_view, args=[None], disabled="house_view" not in choices.stored())
    with st.container():
        if said := st.session_state.pop(_SAID, None):
            (st.error if isinstance(said, InputError) else st.info)(literal(str(said)))
    rows = _shown_rows(briefing)
    st.html(_NO_TOOLBAR)
    st.data_editor(
        pd.DataFrame(rows, columns=_COLUMNS, dtype="string"),
        key=_TABLES.key("house_view_table"),
        on_change=_take_edits,
        args=[_TABLES.key("house_view_table"), subject_of(target)],
        num_rows="add",
        hide_index=True,
        height="content",
        row_height=28,
    )
    if written_as(target, "compounded") != RATES["compounded"]:
        notes([f"Figures are {how_taken(target, 'compounded')}."])
    elif not (briefing.house_view and briefing.house_view.is_survey):
        choices.select("rates", "The quarters are", RATE_WORDS, strict=True)


def _shown_rows(briefing: Briefing) -> Rows:
    """A new table only when the view was changed elsewhere, since it takes the cursor out of the old one."""
    origin, shown = briefing.model.origin, st.session_state.get(_SHOWN)
    text = choices.stored().get("house_view", "")
    if (
        shown
        and shown.identity == (text, str(origin))
        and _TABLES.key("house_view_table") in st.session_state
    ):
        return shown.rows
    quarters = pd.period_range(origin + 1, periods=path_length(origin))
    rows = [[str(when), ""] for when in (*quarters, *dict.fromkeys(quarters.year))]
    typed = [["", text]] if text and text.lower() != SURVEY else []
    with suppress(InputError, ValueError):
        typed = [
            [when, value]
            for when, value, _ in pairs_in(briefing.house_view.text if briefing.house_view else text)
        ]
    for when, value in typed:
        if [when, ""] in rows:
            rows[rows.index([when, ""])][1] = value
        else:
            rows.append([when, value])
    _TABLES.advance()
    st.session_state[_SHOWN] = _Shown(rows, (text, str(origin)))
    return rows


def _take_edits(key: str, subject: str) -> None:
    if key != _TABLES.key("house_view_table"):  # a slow browser still reports on a table that was replaced
        return
    shown, edits = st.session_state[_SHOWN], st.session_state[key]
    rows = [
        dict(zip(_COLUMNS, row, strict=True)) | edits["edited_rows"].get(at, {})
        for at, row in enumerate(shown.rows)
    ]
    cells = [
        [re.sub("[=;]", " ", row.get(name) or "").strip() for name in _COLUMNS]
        for row in (*rows, *edits["added_rows"])
    ]
    pairs = [f"{when}={value}" for when, value in cells if value]
    text = ("," if all(re.fullmatch(r"\w+=[\w.-]+", pair) for pair in pairs) else ";").join(pairs)
    shown.identity = (text, shown.identity[1])
    choices.choose(house_view=text, house_view_of=subject if text else "")


def _paste(briefing: Briefing) -> None:
    if text := st.session_state["house_view_pasted"].strip("\r\n "):
        _load(briefing, File("", text.encode()))


def _load(briefing: Briefing, given: File | str) -> None:
    """What cannot be read leaves the table as it is."""
    _UPLOADS.advance()
    try:
        loaded = read_house_view(given, choices.stored().get("rates"), briefing.sample, briefing.data, None)
    except InputError as error:
        st.session_state[_SAID] = error
        return
    hold_view(loaded)
    if loaded.is_survey:
        choices.choose(house_view=SURVEY, house_view_of="")
        return
    taken = f"The series '{loaded.heading}' was taken." if loaded.heading else ""
    past = (
        f"The data already cover {', '.join(loaded.history)}, so that was left out." if loaded.history else ""
    )
    st.session_state[_SAID] = f"{taken} {past}".strip()
