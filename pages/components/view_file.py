"""Loading a house view from a file or a pasted table, and the reader's questions about it."""

from dataclasses import dataclass

import streamlit as st

from hsbqr_core.analysis.house_view import SURVEY
from hsbqr_core.api.own_paths import read_house_view, wanted_of
from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.paths.reading import column_names
from hsbqr_core.sources.paths.request import QuestionError
from hsbqr_core.topics.briefing import Briefing
from pages.components import choices
from pages.components.display import literal
from pages.components.held_scenario import HeldView, hold_text, hold_view, view_subject
from pages.components.rounds import Rounds

_INPUTS = Rounds("house_view_uploads")
_OPEN = "house_view_files"  # in the session, by target


@dataclass
class _OpenFile:
    """The last table that was loaded. The choices are about it alone."""

    given: File | str
    column: str = ""
    rates: str = ""
    problem: InputError | None = None


def load_menu(briefing: Briefing) -> None:
    pasted = _INPUTS.key("house_view_pasted")
    with st.popover("Load", icon=":material/upload:"):
        _INPUTS.uploader(
            "house_view_file",
            "A CSV file or workbook",
            lambda file: _open(briefing, File(file.name, file.getvalue())) if file else None,
        )
        st.text_area(
            "Or paste a table, down or across",
            key=pasted,
            on_change=lambda: load_text(briefing, st.session_state.get(pasted, "")),
        )


def load_text(briefing: Briefing, text: str) -> None:
    if text := text.strip("\r\n "):
        _open(briefing, File("", text.encode()))


def load_survey(briefing: Briefing) -> None:
    _open(briefing, SURVEY)


def is_open(subject: str) -> bool:
    return subject in st.session_state.get(_OPEN, {})


def close(subject: str) -> None:
    if st.session_state.get(_OPEN, {}).pop(subject, None):
        _INPUTS.advance()


def show_choices(briefing: Briefing) -> None:
    """What is wrong with the last table, the control that answers a question, and its other series."""
    opened = st.session_state.get(_OPEN, {}).get(view_subject(briefing.sample))
    if opened is None:
        return
    question = opened.problem if isinstance(opened.problem, QuestionError) else None
    if question:
        st.warning(literal(f"{question.problem} It is not used until you choose."))
    elif opened.problem:
        st.error(literal(str(opened.problem)))

    def choose(column: str, rates: str) -> None:
        opened.column, opened.rates = column, rates
        _read(briefing, opened)

    names = dict(question.answers) if question and question.asks == "column" else {}
    if isinstance(opened.given, File) and (question or not opened.problem or opened.column):
        names |= choices.same(column_names(opened.given, wanted_of(briefing.sample, briefing.model.origin)))
    if len(names) > 1 or opened.column or (question and question.asks == "column"):
        first = "Choose…" if question and question.asks == "column" else "Automatic"
        choices.pick("Series", {"": first} | names, opened.column, lambda column: choose(column, ""))
    if question and question.asks == "rates":
        options = {"": "Choose…", **question.answers}
        choices.pick("Its figures are", options, "", lambda rates: choose(opened.column, rates))


def _open(briefing: Briefing, given: File | str) -> None:
    opened = st.session_state.setdefault(_OPEN, {})[view_subject(briefing.sample)] = _OpenFile(given)
    _read(briefing, opened)


def _read(briefing: Briefing, opened: _OpenFile) -> None:
    """What cannot be read leaves the table as it is, and pasted text stays to be corrected."""
    subject, sample = view_subject(briefing.sample), briefing.sample
    try:
        view = read_house_view(opened.given, opened.rates, sample, briefing.data, None, opened.column)
    except InputError as error:
        opened.problem = error
        return
    opened.problem = None
    _INPUTS.advance()
    if view.is_survey:
        hold_text(subject, HeldView(SURVEY))
    else:
        hold_view(view, subject)
