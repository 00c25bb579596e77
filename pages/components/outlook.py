"""The top of the Outlook page, which the presentation view shows too."""

import streamlit as st

from hsbqr_core.charts.fans import outlook_fan
from hsbqr_core.charts.outlook import latest_density
from hsbqr_core.charts.theme import for_projector
from hsbqr_core.forecasting.checks import is_seasonal
from hsbqr_core.forecasting.models import COMBINED
from hsbqr_core.runs.outlook import Outlook, ask_for
from hsbqr_core.wording.headline import headline
from hsbqr_core.wording.outlook import context, outlook_tiles, outlook_warnings, versus
from pages.components.cautions import Remedy, show_cautions
from pages.components.display import answer, show_chart, show_tiles
from pages.components.frame import View

WAITING = "Fitting the latest forecast…"
_FIRST_START = "The first start also compiles the sampler, which takes a few seconds more."
_COMBINED_WAIT = "The combined forecast learns from its past errors, so its backtests run first."


def show_outlook(view: View, presenting: bool = False) -> Outlook:
    sample = view.sample
    outlook = Outlook(sample, view.data, view.work.get)
    ask_for([outlook], "latest", "previous", "path", "backtest", "historical")
    if (latest := outlook.latest) is None:
        answer(WAITING, _COMBINED_WAIT if sample.settings.prior == COMBINED else _FIRST_START)
        return outlook

    answer(headline(sample, latest.origin, latest.distribution), context(outlook))
    show_tiles(outlook_tiles(outlook), versus(outlook), not presenting)
    with st.container():
        show_cautions(outlook_warnings(outlook), [] if presenting else _remedies(outlook))
    charts = [outlook_fan(sample, outlook.path) if outlook.path else None, latest_density(sample, latest)]
    for column, chart in zip(st.columns([3, 2], gap="medium"), charts, strict=True):
        if chart:
            with column:
                show_chart(for_projector(chart) if presenting else chart, download=not presenting)
    return outlook


def _remedies(outlook: Outlook) -> list[Remedy]:
    if outlook.sample.target.form == "level" and is_seasonal(outlook.sample):
        return [Remedy("Forecast year-on-year growth", {"target_form": "year-on-year"})]
    return []
