"""Growth, inflation and unemployment on one screen, to open a meeting."""

from pathlib import Path

import streamlit as st

from hsbqr_core.charts.monitor import heat_map, small_fan
from hsbqr_core.errors import InputError
from hsbqr_core.runs.monitor import backtests_by_horizon, monitored_samples, outlooks_of
from hsbqr_core.runs.outlook import Outlook, ask_for
from hsbqr_core.wording.monitor import monitor_answer, monitor_context, panel_tile
from hsbqr_core.wording.outlook import outlook_warnings, versus
from pages.components.cautions import fold_cautions
from pages.components.display import answer, notes, show_chart, show_tiles, warnings
from pages.components.economies import economy_outlooks, show_economies
from pages.components.frame import View, link, run_page


def draw(view: View) -> None:
    st.html(Path(__file__).parent / "components" / "monitor.css")
    samples = monitored_samples(view.sample)
    outlooks = outlooks_of(samples, view.data, view.work.get)
    economies, faults = economy_outlooks(view)
    ask_for(outlooks.values(), "latest", "previous", "paths", learns=False)
    ask_for(economies.values(), "latest", learns=False)
    ask_for(outlooks.values(), "latest", "previous", "backtest", "historical")
    answer(monitor_answer(list(outlooks.values())), monitor_context(list(outlooks.values()), len(economies)))
    columns = st.container(key="panels").columns(len(samples), gap="medium")
    for column, (risk, sample) in zip(columns, samples.items(), strict=True):
        with column.container(gap=None):
            if isinstance(sample, InputError):
                warnings([f"There is no forecast of {risk}. {sample}"])
            else:
                _draw_panel(risk, outlooks[risk])
    if chart := heat_map({risk: backtests_by_horizon(each) for risk, each in outlooks.items()}):
        show_chart(chart)
    show_economies(economies, faults)
    notes(view.sample.panel.notes)


def _draw_panel(risk: str, outlook: Outlook) -> None:
    if outlook.latest is None:
        notes([f"Fitting {risk}…"])
        return
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        link("app.py", f"{risk.capitalize()} →", settings=outlook.sample.settings)
        fold_cautions(outlook_warnings(outlook))
    show_tiles([panel_tile(outlook)], versus(outlook))
    if fan := small_fan(outlook):
        show_chart(fan)


run_page("Monitor", draw)
