"""Growth, inflation and unemployment on one screen, to open a meeting."""

from dataclasses import replace
from pathlib import Path

import streamlit as st

from hsbqr_core.charts.monitor import heat_map, small_fan
from hsbqr_core.errors import InputError
from hsbqr_core.runs.monitor import backtests_by_horizon, monitored_samples
from hsbqr_core.runs.outlook import Outlook, ask_for
from hsbqr_core.sources.publishers.world import stored_economies
from hsbqr_core.topics import economies, monitor
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.outlook import timing
from hsbqr_core.wording.moves import A_QUARTER_AGO
from pages.components import choices, datasets
from pages.components.display import answer, fine_print, literal, notes, show_chart, show_tiles, warnings
from pages.components.frame import View, link, run_page
from pages.components.held_scenario import held_view, view_subject
from pages.components.sections import ask, show_cautions, show_section
from pages.components.world import show_world


def draw(view: View) -> None:
    st.html(Path(__file__).parent / "components" / "monitor.css")
    briefing = Briefing(
        view.sample, view.data, view.work.get, economies=datasets.compared(), with_monitor=True
    )
    samples = monitored_samples(view.sample)
    by_risk = monitor.outlooks(briefing)
    by_economy, faults = economies.outlooks(briefing)
    ask_for([*by_risk.values(), *by_economy.values()], lambda runs: [runs.latest])
    ask(briefing, monitor.needs(briefing))
    when = [timing(outlook) for outlook in by_risk.values()][:1]
    below = f"{len(by_economy)} economies are ranked below." if len(by_economy) > 1 else ""
    if not below and view.sample.panel.is_world and len(stored_economies.menu()) > 1:
        below = "The world's economies are ranked below."
    whose = monitor.MODEL_ALONE if _holds_a_view(view, by_risk) else ""
    details = [*when, f"Changes are vs {A_QUARTER_AGO}.", whose, below]
    answer(monitor.answer(by_risk), " ".join(filter(None, details)))
    columns = st.container(key="panels").columns(len(samples), gap="medium")
    for column, (risk, sample) in zip(columns, samples.items(), strict=True):
        with column.container(gap=None):
            if isinstance(sample, InputError):
                warnings([f"There is no forecast of {risk}. {sample}"])
            else:
                _draw_panel(risk, by_risk[risk])
                view.offer("forecast", sample)
    checks = monitor.checks_by_name(by_risk)
    with st.container():
        show_cautions([check.plain for check in checks])
        notes(f"{risk}. {said}" for risk, said in monitor.verdicts(by_risk).items())
    _draw_history(by_risk)
    others = {name: label for name, label in datasets.on_offer().items() if name != choices.stored()["data"]}
    if others and (
        chosen := choices.select_many("compare", "Side by side with", others, placeholder="No other data")
    ):
        view.offer("forecast", view.sample, data=[choices.stored()["data"], *chosen], compare=True)
    if section := economies.side_by_side(by_economy, faults):
        show_section(replace(section, checks=()))
        show_cautions([check.plain for check in section.checks], "cautions_by_economy")
        checks += section.checks
    show_world(view, briefing.economies)
    fine_print([*(check.sentence for check in checks), monitor.RANK_MEANING, *view.sample.panel.notes])


def _holds_a_view(view: View, outlooks: dict[str, Outlook]) -> bool:
    """Whether the session has a house view of the chosen target or of any risk here."""
    samples = [view.sample, *(outlook.sample for outlook in outlooks.values())]
    return any(held_view(view_subject(sample)).text for sample in samples)


def _draw_history(outlooks: dict[str, Outlook]) -> None:
    place = st.container()
    is_whole = st.toggle("Every horizon up to a year", help="Each takes as long again to fit.")
    backtests = {
        risk: backtests_by_horizon(outlook)
        if is_whole
        else {outlook.sample.settings.horizon: outlook.backtest}
        for risk, outlook in outlooks.items()
    }
    if chart := heat_map(backtests):
        with place:
            show_chart(chart)


def _draw_panel(risk: str, outlook: Outlook) -> None:
    if outlook.latest is None:
        notes([f"Fitting {risk}…"])
        return
    link("app.py", f"{risk.capitalize()} →", settings=outlook.sample.settings)
    tile = monitor.panel_tile(outlook)
    show_tiles([replace(tile, explanation=f"{monitor.distance_from_median(outlook)}. {tile.explanation}")])
    if year := monitor.year_ahead_phrase(outlook):
        st.container(key=f"year_ahead_{risk}").markdown(literal(year))
    if fan := small_fan(outlook):
        show_chart(fan)


run_page("Monitor", draw)
