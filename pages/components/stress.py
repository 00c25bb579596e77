"""The stress paths' part of the Scenarios page. Files stay in the session, and all else is in the link."""

import shlex
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hsbqr_core.analysis.downturns import ONE_IN, FallRecord, growth_meaning
from hsbqr_core.analysis.stress import RAREST, Downside, Judgement, StressPath
from hsbqr_core.analysis.stress_file import column_names, fed_layout, named_apart, read_stress_paths
from hsbqr_core.analysis.stress_growth import EXAMPLE, typed_path
from hsbqr_core.check import Severity
from hsbqr_core.errors import InputError
from hsbqr_core.report.section import Section
from hsbqr_core.runs.stress import downside_run, fall_record_run, judgement_run
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.quarters import parse_quarter
from hsbqr_core.topics import stress as topic
from pages.components import choices
from pages.components.display import answer, fold, literal, notes, show_chart
from pages.components.frame import View
from pages.components.rounds import Rounds
from pages.components.sections import show_checks, show_section

_UPLOADS, _FILES = Rounds("stress_uploads"), "stress_files"
_ODDS = {"": "None", **{str(each): f"1 in {each}" for each in (10, 20, 25, 40, RAREST)}}
_RATES = {"compounded": "Annual rates", "quarter": "% on the quarter", "log": "400 × log change"}
_PENDING = "The model's record on such falls is still being computed."


def show_stress(view: View) -> None:
    """The harshest path's severity, the inputs, the other paths, and the 1-in-20 fall through time."""
    sample, now = view.sample, view.sample.origins[-1]
    growth_meaning(sample)
    top, (inputs, beside) = st.container(), st.columns([2, 3], gap="medium")
    paths, problems = _held(view)
    found = [view.work.get(judgement_run(path, sample, view.data, now)) for path in paths]
    today = view.work.get(downside_run(sample, view.data, now))
    with inputs:
        _inputs(paths, problems)
    if None in found or today is None:
        with top:
            answer("Working out how far output could fall in two years…")
        return
    judgements = sorted(filter(None, found), key=lambda each: each.trough)
    record = view.work.get(fall_record_run(sample, view.data))
    verdict = topic.verdict(record) if record else [_PENDING]
    if judgements:
        harshest = topic.severity(judgements[0], verdict)
        with top:
            view.answer(harshest.title, " ".join(harshest.text))
            show_checks(harshest.checks, "cautions_stress")
        with beside:
            show_chart(harshest.charts[0])
            _small_print(harshest)
        _others(judgements)
    else:
        with top:
            view.answer(
                topic.usual_fall(today), " ".join([*verdict, "Give a scenario to see how it compares."])
            )
            show_checks(topic.data_checks(sample), "cautions_stress")
    with st.container() if judgements else beside:
        _record(today, record, judgements)
    _offer(view)


def held_stress(view: View) -> tuple[StressPath, ...]:
    """The paths that the session or its link holds, without any that cannot be judged."""
    return _held(view)[0]


def _held(view: View) -> tuple[tuple[StressPath, ...], list[str]]:
    """The usable paths, and what is wrong with the others."""
    stored, sample, now = choices.stored(), view.sample, view.sample.origins[-1]
    paths, problems, rates = list[StressPath](), list[str](), stored.get("stress_rates")

    def from_files() -> Sequence[StressPath]:
        origin = parse_quarter(stored["stress_origin"]) if "stress_origin" in stored else None
        read = read_stress_paths(_files(), sample, rates, stored.get("stress_column"), origin=origin)
        return [each.from_now() if stored.get("as_if_now") == "yes" else each for each in read]

    def designed() -> Sequence[StressPath]:
        downside = view.work.get(downside_run(sample, view.data, now))
        return [downside.design(int(stored["one_in"]))] if downside else []

    readers: list[tuple[object, Callable[[], Sequence[StressPath]]]] = [
        (_files(), from_files),
        (stored.get("path"), lambda: [typed_path(stored["path"], rates)]),
        (stored.get("one_in") in _ODDS, designed),
    ]
    for read in (read for is_given, read in readers if is_given):
        with _noting(problems):
            for path in read():
                with _noting(problems):
                    judgement_run(path, sample, view.data, now)
                    paths.append(path)
    return named_apart(paths), problems


@contextmanager
def _noting(problems: list[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems.append(str(error))


def _files() -> list[File]:
    return list(st.session_state.get(_FILES, {}).values())


def _take(uploads: Sequence[Any]) -> None:
    st.session_state.setdefault(_FILES, {}).update(
        {each.name: File(each.name, each.getvalue()) for each in uploads}
    )
    _UPLOADS.advance()


def _remove(name: str) -> None:
    st.session_state[_FILES].pop(name, None)
    if not _files():
        choices.choose(stress_column="", stress_origin="", as_if_now="")


def _inputs(paths: Sequence[StressPath], problems: Sequence[str]) -> None:
    with st.container():
        for problem in problems:
            st.error(literal(problem))
    about = (
        "As the Federal Reserve, the Bank of England or the EBA publish them: growth or levels of real GDP."
    )
    _UPLOADS.uploader("stress", "Scenario files", _take, accept_multiple_files=True, help=about)
    with st.container(gap="xsmall"):
        if _files():
            _file_choices()
    with st.container(horizontal=True):
        choices.text("path", "Or type growth", placeholder=EXAMPLE, help="By quarter, from now.")
        choices.select("stress_rates", "Written as", _RATES)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        one_in = choices.select("one_in", "Or design a downturn", _ODDS)
        if paths and paths[-1].is_designed:
            content, name = (
                fed_layout(paths[-1], choices.stored().get("stress_rates")),
                f"1-in-{one_in}-downturn.csv",
            )
            st.download_button(
                "Download the path", content, name, "text/csv", on_click="ignore", icon=":material/download:"
            )


def _file_choices() -> None:
    columns: dict[str, str] = {}
    for file in _files():
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            notes([file.bare_name.replace("_", " ")])  # so that it wraps
            remove = partial(_remove, file.name)
            st.button(
                "Remove", f"remove_{file.name}", on_click=remove, type="tertiary", icon=":material/close:"
            )
        with suppress(InputError):  # reading the file has said why
            columns |= choices.same(column_names(file))
    with st.container(horizontal=True):
        choices.select("stress_column", "Column", {"": "Automatic"} | columns, strict=True)
        choices.text("stress_origin", "History ends in", placeholder="As the file has it")
    choices.switch("as_if_now", "As if it began now")


def _small_print(section: Section) -> None:
    minor = (check.sentence for check in section.checks if check.severity == Severity.NOTE)
    notes([" ".join([*section.notes, *minor])])


def _others(judgements: Sequence[Judgement]) -> None:
    """All of them in a table, and a chart for each but the first."""
    show_section(topic.side_by_side(judgements), has_title=False)
    for first in range(1, len(judgements), 2):
        sections = map(topic.severity, judgements[first : first + 2])
        for column, section in zip(st.columns(2, gap="medium"), sections, strict=False):
            with column:
                show_section(replace(section, notes=()))
                _small_print(section)


def _record(today: Downside, record: FallRecord | None, judgements: Sequence[Judgement]) -> None:
    if record is None:
        notes([f"The {topic.USUAL} through time is still being computed."])
        return
    show_section(topic.through_time(today, record, judgements))

    def tables() -> None:
        for section in topic.evidence(today, record):
            show_section(section, has_title=False)

    fold("Past downturns, and the model's record", tables)


def _offer(view: View) -> None:
    stored = choices.stored()
    flags: dict[str, object] = {
        "path": stored.get("path"),
        "one_in": stored.get("one_in"),
        "rates": stored.get("stress_rates"),
    }
    if _files():
        flags |= {
            "column": stored.get("stress_column"),
            "origin": stored.get("stress_origin"),
            "as_if_now": stored.get("as_if_now") == "yes",
        }
    elif not (flags["path"] or flags["one_in"]):
        flags["one_in"] = ONE_IN
    view.offer(shlex.join(["stress", *(file.bare_name for file in _files())]), view.sample, **flags)
