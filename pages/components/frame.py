"""What surrounds every page: navigation, the sidebar, the data's name, progress and error messages."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import streamlit as st

from hsbqr_core.checks import data_checks, forecast_checks
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.work import Result, Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.stored import load_benchmark_data
from hsbqr_core.wording.calls import Call, what_it_needs
from hsbqr_core.wording.notes import source_line
from pages.components import choices
from pages.components.display import answer, fold, literal, notes, warnings
from pages.components.pull import settle_download, show_download
from pages.components.sections import show_checks
from pages.components.settings import as_choices
from pages.components.sidebar import sidebar
from pages.components.work import Work

_HERE = Path(__file__).parent
_PROGRESS_WIDTH = 350
_NAVIGATION = {
    "forecast": {
        "Monitor": "pages/monitor.py",
        "Outlook": "app.py",
        "Drivers": "pages/drivers.py",
        "Scenarios": "pages/scenarios.py",
    },
    "record": {
        "Recessions": "pages/recessions.py",
        "Calibration": "pages/calibration.py",
        "Compare priors": "pages/compare.py",
        "SPF": "pages/spf.py",
        "Kept": "pages/kept.py",
    },
    "background": {"Data": "pages/data.py", "Simulation": "pages/simulation.py", "Method": "pages/method.py"},
}


@dataclass(frozen=True)
class View:
    """What a page draws from."""

    work: Work
    _sample: Sample | InputError
    calls: list[Call] = field(default_factory=list)

    @property
    def sample(self) -> Sample:
        """Raises if the settings are impossible, so only the parts of a page that need them are lost."""
        if isinstance(self._sample, InputError):
            raise self._sample
        return self._sample

    @property
    def is_us(self) -> bool:
        return isinstance(self._sample, Sample) and self._sample.source.is_us

    @property
    def has_months(self) -> bool:
        return isinstance(self._sample, Sample) and self._sample.uncut.monthly is not None

    def answer(self, sentence: str, *more: str, forecast: Forecast | None = None) -> None:
        """A page's opening sentence, with the doubts about the data and the `forecast` behind its number."""
        answer(sentence, *more)
        show_checks(forecast_checks(forecast, self.sample) if forecast else data_checks(self.sample))

    def first_ready(self, run: Callable[[bool], Run[Result]]) -> tuple[Result | None, bool]:
        """The result of `run(uses_backtest)`, and whether an uncorrected one stands in for it meanwhile."""
        first, final = self.work.get(run(False)), self.work.get(run(True))
        return (first, first is not None) if final is None else (final, False)

    def offer(self, command: str, sample: Sample | None = None, **flags: object) -> None:
        """Name a command that gives the page's figures again: `sample`'s data and settings, and `flags`."""
        self.calls.append(Call(command, sample, flags))

    @property
    def data(self) -> BenchmarkData:
        return load_benchmark_data()


def run_page(
    title: str,
    draw: Callable[[View], None],
    presenting: bool = False,
    own_source: str = "",
    has_real_time: bool = False,
) -> None:
    """`own_source` names the data of a page that does not use the sidebar's.

    Only a page that `has_real_time`, and so shows that switch, is affected by it.
    """
    choices.follow_url(title)
    st.set_page_config(f"{title} · hsbqr", _HERE / "icon.svg", layout="wide")
    st.html(_HERE / "style.css")
    if presenting:
        st.html(_HERE / "presenting.css")
    navigation, status = st.container(key="navigation"), st.container(key="status")
    line = status.container(horizontal=True, vertical_alignment="center", wrap=False)
    source = line.container()
    faults = st.container(key="faults")
    settle_download()
    sample = _read_sidebar(has_real_time)
    if isinstance(sample, Sample):
        with source:
            notes([own_source or " · ".join(filter(None, [sample.target.given_title, source_line(sample)]))])
    with navigation:
        _navigate(title, presenting)
    choices.write_url()
    with faults:
        show_download()
        warnings(load_benchmark_data().problems)
    try:
        work = Work()
        draw(view := View(work, sample))
        if view.calls and not presenting:
            fold("Reproduce these figures", lambda: _show_calls(view.calls))
    except InputError as error:
        faults.error(literal(str(error)))
        return
    with line.container(width=_PROGRESS_WIDTH if work.pending else "content"):
        work.watch(sample if isinstance(sample, Sample) and not own_source else None)


def link(page: str, label: str, icon: str | None = None, settings: Settings | None = None) -> None:
    """It carries today's choices, or those that give `settings`."""
    query = choices.changed(as_choices(settings) if settings else {})
    st.page_link(page, label=label, icon=icon, query_params=query)


def _show_calls(calls: list[Call]) -> None:
    st.code("\n".join(call.in_shell() for call in calls), "bash", wrap_lines=True)
    if in_python := list(filter(None, (call.in_python() for call in calls))):
        st.code("\n".join(["import hsbqr_core", *in_python]), "python", wrap_lines=True)
    notes(dict.fromkeys(what_it_needs(call.sample) for call in calls if call.sample))


def _read_sidebar(has_real_time: bool) -> Sample | InputError:
    with st.sidebar:
        try:
            return sidebar(has_real_time)
        except InputError as error:
            return error


def _navigate(current: str, presenting: bool) -> None:
    if presenting:
        link("app.py", "Leave presentation", ":material/arrow_back:")
        return
    with st.container(horizontal=True, gap="small"):
        for group, pages in _NAVIGATION.items():
            with st.container(horizontal=True, gap=None, width="content", key=f"group_{group}"):
                for title, page in pages.items():
                    label = f"**{title}**" if title == current else title
                    st.page_link(page, label=label, query_params=choices.changed(choices.opening(title)))
