"""Growth, inflation and unemployment on one screen, to open a meeting."""

from pathlib import Path

import streamlit as st

from hsbqr_core.charts.monitor import heat_map, small_fan
from hsbqr_core.errors import InputError
from hsbqr_core.runs.monitor import backtests_by_horizon, monitored_samples, outlooks_of
from hsbqr_core.runs.outlook import Outlook, ask_for
from hsbqr_core.wording.monitor import (
    RANK_MEANING,
    monitor_answer,
    monitor_context,
    panel_tile,
    warnings_by_name,
)
from pages.components.display import answer, fine_print, notes, show_chart, show_tiles, warnings
from pages.components.economies import economy_outlooks, show_economies
from pages.components.frame import View, link, run_page
from pages.components.sections import show_cautions


def draw(view: View) -> None:
    st.html(Path(__file__).parent / "components" / "monitor.css")
    samples = monitored_samples(view.sample)
    outlooks = outlooks_of(samples, view.data, view.work.get)
    economies, faults = economy_outlooks(view)
    ask_for(outlooks.values(), lambda runs: [runs.latest, runs.previous, runs.paths])
    ask_for(economies.values(), lambda runs: [runs.latest])
    ask_for(outlooks.values(), lambda runs: [runs.historical, runs.backtest])
    answer(monitor_answer(list(outlooks.values())), monitor_context(list(outlooks.values()), len(economies)))
    columns = st.container(key="panels").columns(len(samples), gap="medium")
    for column, (risk, sample) in zip(columns, samples.items(), strict=True):
        with column.container(gap=None):
            if isinstance(sample, InputError):
                warnings([f"There is no forecast of {risk}. {sample}"])
            else:
                _draw_panel(risk, outlooks[risk])
    with st.container():
        show_cautions(warnings_by_name(outlooks))
    _draw_history(outlooks)
    show_economies(economies, faults)
    fine_print([RANK_MEANING, *view.sample.panel.notes])


def _draw_history(outlooks: dict[str, Outlook]) -> None:
    place = st.container()
    is_whole = st.toggle("Every horizon up to a year", help="Each takes as long again to fit.")
    backtests = {
        risk: backtests_by_horizon(each) if is_whole else {each.sample.settings.horizon: each.backtest}
        for risk, each in outlooks.items()
    }
    if chart := heat_map(backtests):
        with place:
            show_chart(chart)


def _draw_panel(risk: str, outlook: Outlook) -> None:
    if outlook.latest is None:
        notes([f"Fitting {risk}…"])
        return
    link("app.py", f"{risk.capitalize()} →", settings=outlook.sample.settings)
    show_tiles([panel_tile(outlook)])
    if fan := small_fan(outlook):
        show_chart(fan)


run_page("Monitor", draw)
