"""The stress paths that a session holds. Files and their choices stay there, and the rest in the link."""

import shlex
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from hsbqr_core.analysis.downturns import ONE_IN
from hsbqr_core.analysis.stress import RAREST, StressPath
from hsbqr_core.analysis.stress_export import ALL_PATHS, as_judged, fed_layout
from hsbqr_core.api.own_paths import file_paths, named_apart, typed_path, wanted_of
from hsbqr_core.errors import InputError
from hsbqr_core.runs.stress import downside_run, judgement_run
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.paths.conventions import COMPOUNDED, CUMULATIVE, LEVEL, LOG, ON_YEAR, Q4, QUARTER
from hsbqr_core.sources.paths.reading import column_names
from hsbqr_core.sources.paths.request import Choices, QuestionError
from hsbqr_core.sources.paths.typed import PATH_EXAMPLE
from hsbqr_core.sources.quarters import parse_quarter
from pages.components import choices
from pages.components.display import literal
from pages.components.frame import View
from pages.components.rounds import Rounds

_UPLOADS = Rounds("stress_uploads")
_FILES = "stress_files"  # the session holds them by name, and the link counts them
_ODDS = {"": "None", **{str(count): f"1 in {count}" for count in (10, 20, 25, 40, RAREST)}}
_RATES = {
    COMPOUNDED: "Annual rates",
    QUARTER: "% on the quarter",
    ON_YEAR: "% on the year",
    Q4: "Years, Q4 on Q4",
    LEVEL: "Levels or an index",
    CUMULATIVE: "% from the start",
    LOG: "400 × log change",
}


@dataclass
class _Upload:
    file: File
    chosen: dict[str, str] = field(default_factory=dict)  # its "column", "rates" and "origin", as flags


@dataclass
class _Read:
    paths: list[StressPath] = field(default_factory=list)
    problems: list[InputError] = field(default_factory=list)


def held_stress(view: View) -> tuple[StressPath, ...]:
    """The paths that the session or its link holds, without any that cannot be judged."""
    parts = [*(_read_upload(view, upload) for upload in _uploads()), _read_others(view)]
    return named_apart([path for part in parts for path in part.paths])


def lost_files() -> str | None:
    """A reload empties the session, and only the link remembers that there were files."""
    count = choices.stored().get(_FILES)
    if count is None or _uploads():
        return None
    were = "The stress file was" if count == "1" else "The stress files were"
    return f"{were} lost when the page was reloaded. Upload again under Scenarios, Stress tests."


def edit_stress(view: View) -> tuple[StressPath, ...]:
    """Draws the inputs, each with its own problems, and returns the paths."""
    if lost := lost_files():
        st.warning(lost)
        st.button("Go on without", on_click=choices.choose, kwargs={_FILES: ""}, type="tertiary")
    about = "Growth or levels of real GDP, as a supervisor publishes them or as you keep them."
    _UPLOADS.uploader("stress", "Scenario files", _take, accept_multiple_files=True, help=about)
    with st.container(gap="xsmall"):
        for upload in _uploads():
            with st.container(border=True, gap="xsmall"):
                _edit_upload(view, upload)
        if _uploads():
            choices.switch("as_if_now", "As if it began now")
    with st.container():
        for problem in _read_others(view).problems:
            st.error(literal(str(problem)))
    with st.container(horizontal=True):
        choices.text("path", "Or type growth", placeholder=PATH_EXAMPLE, help="By quarter, from now.")
        choices.select("stress_rates", "Written as", _RATES, help="For the typed path alone.")
    paths = held_stress(view)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        one_in = choices.select("one_in", "Or design a downturn", _ODDS)
        if paths and paths[-1].is_designed:
            content = fed_layout(paths[-1], choices.stored().get("stress_rates"))
            _download("Download the design", content, f"1-in-{one_in}-downturn.csv")
        if paths:
            _download("Download the paths", as_judged(paths, view.sample.origins[-1]), ALL_PATHS)
    return paths


def offer_commands(view: View) -> None:
    """One for each file, since each has choices of its own, and one for the typed and designed paths."""
    stored = choices.stored()
    for upload in _uploads():
        command = shlex.join(["stress", upload.file.bare_name])
        view.offer(command, view.sample, **upload.chosen, as_if_now=stored.get("as_if_now") == "yes")
    path, one_in = stored.get("path"), stored.get("one_in")
    if path or one_in or not _uploads():
        rates = stored.get("stress_rates") if path else None
        view.offer("stress", view.sample, path=path, one_in=one_in or (None if path else ONE_IN), rates=rates)


def _uploads() -> list[_Upload]:
    return list(st.session_state.get(_FILES, {}).values())


def _read_upload(view: View, upload: _Upload) -> _Read:
    chosen = upload.chosen
    try:
        origin = parse_quarter(chosen["origin"]) if chosen.get("origin") else None
        paths = file_paths(
            upload.file, view.sample, Choices(chosen.get("rates"), chosen.get("column"), origin)
        )
    except InputError as error:
        return _Read(problems=[error])
    if not paths:
        return _Read(problems=[InputError("It holds only history. To replay that, say where history ends.")])
    is_moved = choices.stored().get("as_if_now") == "yes"
    return _judged(view, (path.from_now() if is_moved else path for path in paths))


def _read_others(view: View) -> _Read:
    """The typed path and the designed one."""
    stored, sample = choices.stored(), view.sample
    paths, problems = [], []
    try:
        if "path" in stored:
            paths.append(typed_path(stored["path"], stored.get("stress_rates"), sample))
    except InputError as error:
        problems.append(error)
    try:
        if stored.get("one_in") in _ODDS:
            downside = view.work.get(downside_run(sample, view.data, sample.origins[-1]))
            paths += [downside.design(int(stored["one_in"]))] if downside else []
    except InputError as error:
        problems.append(error)
    read = _judged(view, paths)
    return _Read(read.paths, [*problems, *read.problems])


def _judged(view: View, paths: Iterable[StressPath]) -> _Read:
    """Those that can be judged, and why the others cannot."""
    read = _Read()
    for path in paths:
        try:
            judgement_run(path, view.sample, view.data, view.sample.origins[-1])
            read.paths.append(path)
        except InputError as error:
            read.problems.append(error)
    return read


def _edit_upload(view: View, upload: _Upload) -> None:
    name, problems = upload.file.name, _read_upload(view, upload).problems
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(literal(upload.file.bare_name.replace("_", " ")))  # so that it wraps
        st.button(
            "Remove",
            f"remove_{name}",
            on_click=_remove,
            args=[name],
            type="tertiary",
            icon=":material/close:",
        )
    question = next((problem for problem in problems if isinstance(problem, QuestionError)), None)
    for problem in problems:
        if problem is question:
            st.warning(literal(f"{question.problem} It is not judged until you choose."))
        else:
            st.error(literal(str(problem)))
    columns: dict[str, str] = {}
    with suppress(InputError):  # reading the file has said why
        columns = choices.same(column_names(upload.file, wanted_of(view.sample, view.sample.origins[-1])))
    menus = {
        "column": ("Column", columns),
        "rates": ("Figures are", _RATES),
        "origin": ("History ends in", choices.same(view.sample.quarters[::-1])),
    }
    with st.container(horizontal=True, gap="xsmall"):
        for flag, (label, options) in menus.items() if columns else ():
            first = {"": "Automatic"}
            if question and question.asks == flag:
                first = {"": "Choose…"}
                options = dict(question.answers) if flag == "rates" else {**question.answers, **options}
            _menu(upload, flag, label, first | options)


def _menu(upload: _Upload, flag: str, label: str, options: dict[str, str]) -> None:
    value = upload.chosen.get(flag, "")
    options.setdefault(value, value)
    key = _UPLOADS.key(f"stress_{flag}_{upload.file.name}_{value}")

    def choose() -> None:
        upload.chosen[flag] = st.session_state[key]

    st.selectbox(label, list(options), list(options).index(value), options.__getitem__, key, on_change=choose)


def _download(label: str, content: str, name: str) -> None:
    st.download_button(label, content, name, "text/csv", on_click="ignore", icon=":material/download:")


def _take(files: Sequence[Any]) -> None:
    """An older link's column and origin are for the files that are uploaded first."""
    stored, uploads = choices.stored(), st.session_state.setdefault(_FILES, {})
    linked = {flag: stored[f"stress_{flag}"] for flag in ("column", "origin") if f"stress_{flag}" in stored}
    for file in files:
        uploads[file.name] = _Upload(File(file.name, file.getvalue()), dict(linked))
    choices.choose(stress_column="", stress_origin="", **{_FILES: str(len(uploads) or "")})
    _UPLOADS.advance()


def _remove(name: str) -> None:
    uploads = st.session_state[_FILES]
    uploads.pop(name, None)
    choices.choose(**{_FILES: str(len(uploads) or "")})
    if not uploads:
        choices.choose(as_if_now="")
