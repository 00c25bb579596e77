"""The house view: a table to type or paste into, and the risks around it.

The link holds what was typed, right or wrong, so an error loses nothing.
"""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hsbqr_core.analysis.house_view import SURVEY, how_taken, written_as
from hsbqr_core.analysis.year_ahead import path_length
from hsbqr_core.charts.fans import outlook_fan
from hsbqr_core.errors import InputError
from hsbqr_core.report.section import Section
from hsbqr_core.sources.files.numbers import is_missing, is_number
from hsbqr_core.sources.paths.conventions import (
    COMPOUNDED,
    FROM_A_BASE,
    ON_YEAR,
    Q4,
    QUARTER_WORDS,
    Rates,
    parse_rates,
)
from hsbqr_core.sources.paths.typed import pairs_in
from hsbqr_core.topics import house_view, outlook, year_ahead, year_first
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.wording.headline import headline, named_target, tiles
from pages.components import choices, view_file
from pages.components.display import answer, fold, literal, notes, show_chart, show_table, show_tiles
from pages.components.frame import View
from pages.components.held_scenario import HeldView, held_view, hold_text, view_subject, with_held_view
from pages.components.outlook import WAITING, show_second
from pages.components.rounds import Rounds
from pages.components.sections import show_checks, show_section

Rows = list[list[str]]

_COLUMNS = ["Quarter or year", "Forecast"]
_TABLES = Rounds("house_view_tables")
_YEARS = {ON_YEAR: "calendar-year averages", Q4: "fourth quarters, or Q4 on Q4"}
# It would cover the buttons above the table.
_NO_TOOLBAR = '<style>[data-testid="stDataFrame"] [data-testid="stElementToolbar"] {display: none}</style>'
_SHOWN, _PASTED = "house_view_shown", "house_view_wide_paste"  # in the session
_WIDE_PASTE = Path(__file__).with_name("wide_paste.js").read_text("utf-8")


@dataclass
class _Shown:
    """The table reports its edits against the rows that it was first given."""

    rows: Rows
    identity: tuple[str, str]  # the link's text as the table last left it, and the target with its origin


def show_house_view(view: View, top: DeltaGenerator) -> None:
    """`top` takes the page's opening sentence."""
    briefing = Briefing(
        view.sample, view.data, view.work.get, is_horizon_chosen="horizon" in choices.stored()
    )
    fault = ""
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
        if table := house_view.read_back(briefing):
            show_table(table.title, table.frame, table.text, table.notes)
        if briefing.centring:
            table = house_view.detail(briefing).tables[0]
            small_print = [*table.notes, *house_view.how_read(briefing), house_view.RECORD]
            show_table(table.title, table.frame, table.text, small_print)
    if briefing.centring:
        fold("The year in detail", lambda: _show_year_ahead(briefing))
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
        chosen = Section(
            headline(sample, latest.origin, latest.distribution), [house_view.centred_on(briefing)]
        )
        first = year_first.in_brief(briefing) or chosen
        follows = "The Outlook and the briefing now follow it."
        detail = outlook.spaced(
            *first.text, house_view.taken(briefing), house_view.position(briefing), follows
        )
        provisional = outlook.PROVISIONAL if briefing.outlook.is_provisional else ""
        view.answer(first.title, detail, provisional, forecast=own)
        show_checks(house_view.checks(briefing), "cautions_house_view")
        if first is not chosen:
            show_second(chosen)
        cards = outlook.marked_if_implied(tiles(sample, latest.distribution, own.distribution), briefing)
        show_tiles(cards, "vs the model", explain=False)


def _edit(briefing: Briefing) -> None:
    target, subject = briefing.sample.stated_target, view_subject(briefing.sample)
    with st.container(horizontal=True, gap="small"):
        if target.is_us_gdp:
            st.button("The survey's path", on_click=view_file.load_survey, args=[briefing])
        view_file.load_menu(briefing)
        has_view = any(held_view(subject)) or view_file.is_open(subject)
        st.button("Clear", f"clear_{subject}", on_click=_clear, args=[subject], disabled=not has_view)
    with st.container():
        view_file.show_choices(briefing)
    if not (briefing.house_view and briefing.house_view.is_survey):
        _choose_rates(briefing, subject)
    rows, key = _shown_rows(briefing, subject), _TABLES.key("house_view_table")
    st.html(_NO_TOOLBAR)
    st.data_editor(
        pd.DataFrame(rows, columns=_COLUMNS, dtype="string"),
        key=key,
        on_change=_take_edits,
        args=[key, subject],
        num_rows="add",
        hide_index=True,
        height="content",
        row_height=28,
    )
    # The table would cut a pasted row off at its last column.
    catch_paste = st.components.v2.component("wide_paste", js=_WIDE_PASTE)
    catch_paste(key=_PASTED, on_pasted_change=lambda: _take_wide_paste(briefing, key, subject))


def _clear(subject: str) -> None:
    hold_text(subject, HeldView())
    view_file.close(subject)


def _choose_rates(briefing: Briefing, subject: str) -> None:
    target, held, rates = briefing.sample.stated_target, held_view(subject), Rates()
    with suppress(InputError):  # reading the view has said why
        rates = parse_rates(held.rates)

    def hold(quarters: str, years: str) -> None:
        text = quarters if quarters in FROM_A_BASE else Rates(quarters, years).text
        hold_text(subject, HeldView(held_view(subject).text, "" if text == COMPOUNDED else text))

    years = Q4 if rates.years == Q4 else ON_YEAR
    if written_as(target, Rates()) is None:
        notes([f"Quarters are {how_taken(target, Rates())}."])
    else:
        in_words = {key: how_taken(target, Rates(key)) for key in QUARTER_WORDS}
        if target.span > 1:  # growth on the year is then the default
            del in_words[ON_YEAR]
        shown = rates.quarters if rates.quarters in in_words else COMPOUNDED
        choices.pick("The quarters are", in_words, shown, lambda quarters: hold(quarters, years))
    has_years = re.search(r"(^|[,;])\d{4}=", held.text)
    if has_years and rates.years not in FROM_A_BASE:
        choices.pick("The years are", _YEARS, years, lambda chosen: hold(rates.quarters, chosen))


def _shown_rows(briefing: Briefing, subject: str) -> Rows:
    """A new table only when the view was changed elsewhere, since it takes the cursor out of the old one."""
    origin, shown, text = briefing.model.origin, st.session_state.get(_SHOWN), held_view(subject).text
    identity = text, f"{subject} {origin}"
    if shown and shown.identity == identity and _TABLES.key("house_view_table") in st.session_state:
        return shown.rows
    quarters = pd.period_range(origin + 1, periods=path_length(origin))
    rows = [[str(when), ""] for when in (*quarters, *dict.fromkeys(quarters.year))]
    typed = [("", text)] if text and text.lower() != SURVEY else []
    with suppress(InputError, ValueError):
        typed = pairs_in(briefing.house_view.text if briefing.house_view else text)
    for when, value in typed:
        if [when, ""] in rows:
            rows[rows.index([when, ""])][1] = value
        else:  # the base of levels comes first
            rows.insert(0 if when == str(origin) else len(rows), [when, value])
    _TABLES.advance()
    st.session_state[_SHOWN] = _Shown(rows, identity)
    return rows


def _edited_rows(key: str) -> Rows:
    shown, edits = st.session_state[_SHOWN], st.session_state[key]
    rows = [
        dict(zip(_COLUMNS, row, strict=True)) | edits["edited_rows"].get(at, {})
        for at, row in enumerate(shown.rows)
    ]
    return [[row.get(name) or "" for name in _COLUMNS] for row in (*rows, *edits["added_rows"])]


def _hold_rows(rows: Rows, subject: str) -> str:
    """Returns them as the link spells them."""
    cells = [[re.sub("[=;]", " ", cell).strip() for cell in row] for row in rows]
    pairs = [f"{when}={value}" for when, value in cells if value]
    text = ("," if all(re.fullmatch(r"\w+=[\w.-]+", pair) for pair in pairs) else ";").join(pairs)
    hold_text(subject, HeldView(text, held_view(subject).rates))
    view_file.close(subject)
    return text


def _take_edits(key: str, subject: str) -> None:
    if key == _TABLES.key("house_view_table"):  # a slow browser still reports on a table that was replaced
        shown = st.session_state[_SHOWN]
        shown.identity = (_hold_rows(_edited_rows(key), subject), shown.identity[1])


def _take_wide_paste(briefing: Briefing, key: str, subject: str) -> None:
    """A bare row of figures runs down from the chosen cell. Anything else is read as a table."""
    pasted = st.session_state[_PASTED].get("pasted")
    if not pasted:
        return
    text, first = str(pasted["text"]).strip("\r\n"), int(pasted["row"])
    figures = [cell.strip() for cell in text.split("\t")]
    if "\n" in text or not all(is_number(cell) or is_missing(cell) for cell in figures):
        view_file.load_text(briefing, text)
        return
    rows = _edited_rows(key)
    # Quarters run on as quarters, and years as years.
    start = rows[min(first, len(rows) - 1)][0]
    with suppress(ValueError):
        dates = [str(pd.Period(start) + step) for step in range(len(figures))]
        rows = [row for row in rows if row[0] not in dates]
        rows += [[date, figure] for date, figure in zip(dates, figures, strict=True)]
        _hold_rows(rows, subject)
        return
    view_file.load_text(briefing, text)
