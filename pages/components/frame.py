"""What surrounds every page: navigation, the sidebar, the data's name, progress and error messages."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_benchmark_data
from hsbqr_core.wording.notes import source_line
from pages.components import choices
from pages.components.display import literal, notes, warnings
from pages.components.pull import settle_download, show_download
from pages.components.sidebar import sidebar
from pages.components.work import Work

_HERE = Path(__file__).parent
_NAVIGATION = {
    "Outlook": "app.py",
    "Drivers": "pages/drivers.py",
    "Scenarios": "pages/scenarios.py",
    "Recessions": "pages/recessions.py",
    "Calibration": "pages/calibration.py",
    "Compare priors": "pages/compare.py",
    "SPF": "pages/spf.py",
    "Data": "pages/data.py",
    "Simulation": "pages/simulation.py",
    "Method": "pages/method.py",
}


@dataclass(frozen=True)
class View:
    """What a page draws from."""

    work: Work
    _sample: Sample | InputError

    @property
    def sample(self) -> Sample:
        """Raises if the settings are impossible, so only the parts of a page that need them are lost."""
        if isinstance(self._sample, InputError):
            raise self._sample
        return self._sample

    @property
    def data(self) -> BenchmarkData:
        return load_benchmark_data()


def run_page(
    title: str, draw: Callable[[View], None], presenting: bool = False, own_source: str = ""
) -> None:
    """`own_source` names the data of a page that does not use the sidebar's."""
    st.set_page_config(f"{title} · hsbqr", _HERE / "icon.svg", layout="wide")
    st.html(_HERE / "style.css")
    if presenting:
        st.html(_HERE / "presenting.css")
    navigation, status = st.container(key="navigation"), st.container(key="status")
    source, progress = status.columns([3, 2], vertical_alignment="center")
    faults = st.container(key="faults")
    settle_download()
    sample = _read_sidebar()
    if isinstance(sample, Sample):
        with source:
            notes([own_source or source_line(sample)])
    with navigation:
        _navigate(title, presenting)
    choices.write_url()
    with faults:
        show_download()
        warnings(load_benchmark_data().problems)
    try:
        work = Work()
        draw(View(work, sample))
    except InputError as error:
        faults.error(literal(str(error)))
        return
    with progress:
        work.watch()


def link(page: str, label: str, icon: str | None = None) -> None:
    st.page_link(page, label=label, icon=icon, query_params=choices.stored())


def _read_sidebar() -> Sample | InputError:
    with st.sidebar:
        try:
            return sidebar()
        except InputError as error:
            return error


def _navigate(current: str, presenting: bool) -> None:
    with st.container(horizontal=True, gap="xxsmall"):
        if presenting:
            link("app.py", "Leave presentation", ":material/arrow_back:")
            return
        for title, page in _NAVIGATION.items():
            link(page, f"**{title}**" if title == current else title)
