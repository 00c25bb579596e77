"""What each model expected around a recession, or any other quarter."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hsbqr_core.analysis.episodes import as_of, episodes, month_of, outcome_quarters
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.real_time import load_archive
from hsbqr_core.topics import recessions
from hsbqr_core.topics.recessions_by_month import months_around
from hsbqr_core.wording.news import month_name
from hsbqr_core.wording.real_time import record_basis
from pages.components import choices
from pages.components.display import answer, fine_print
from pages.components.frame import View, run_page
from pages.components.real_time import real_time_switch
from pages.components.scoring import model_briefing, rival_picker
from pages.components.sections import show_answer, show_evidence, show_sections

_STEPS = {"quarter": "By quarter", "month": "By month"}


def draw(view: View) -> None:
    top = st.container()
    step = "quarter"
    with st.container(horizontal=True, vertical_alignment="center"):
        real_time_switch(view.is_us)
        if view.sample.settings.real_time:
            step = choices.select("by", "Step", _STEPS, as_segments=True, label_visibility="collapsed")
    (_by_month if step == "month" else _by_quarter)(view, top)


def _by_quarter(view: View, top: DeltaGenerator) -> None:
    briefing = model_briefing(view)
    sample = view.sample
    with st.container(horizontal=True, vertical_alignment="bottom"):
        quarter = _stepper("quarter", "Outcome quarter", outcome_quarters(sample), _episode(sample))
        rivals = rival_picker(view, "beside", recessions.usual_rivals(briefing))
    episode = recessions.episode(briefing, quarter, rivals)
    around = recessions.quarters_around(briefing, quarter, rivals)
    with top:
        if episode is None:
            answer(f"Fitting the forecast for {quarter}…")
            return
        show_answer(episode)
    show_evidence(episode)
    show_sections([around] if around else [])
    fine_print(record_basis(sample))
    view.offer("forecast", sample, origin=quarter - sample.settings.horizon)


def _by_month(view: View, top: DeltaGenerator) -> None:
    record = view.sample.replace(end=None)
    months = pd.PeriodIndex(load_archive().months)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = _stepper("month", "Month", months, month_of(_episode(record), record.settings.horizon))
    with top:
        if (section := months_around(model_briefing(view), chosen, list(months))) is None:
            answer(f"Fitting the forecast as of {month_name(chosen)}…")
            return
        show_answer(section)
    show_evidence(section)
    then = as_of(record, chosen)
    fine_print(record_basis(then))
    if not model_of(record.settings).needs_backtest:
        view.offer("forecast", then)


def _episode(sample: Sample) -> pd.Period:
    """A link's episode is any quarter that has a forecast."""
    offered = {str(quarter): name for quarter, name in episodes(sample).items()}
    if (linked := choices.stored().get("episode")) in choices.same(outcome_quarters(sample)):
        offered.setdefault(linked, linked)
    return pd.Period(choices.select("episode", "Episode", offered, resets=["quarter", "month"], width=250))


def _stepper(name: str, label: str, periods: pd.PeriodIndex, default: pd.Period) -> pd.Period:
    offered = choices.same(periods)
    nearest = periods[abs(periods.asi8 - default.ordinal).argmin()]
    index = list(offered).index(choices.select(name, label, offered, str(nearest), width=125))
    for moved, word, arrow in ((index - 1, "Earlier", "left"), (index + 1, "Later", "right")):
        st.button(
            word,
            icon=f":material/chevron_{arrow}:",
            on_click=choices.choose,
            kwargs={name: str(periods[moved % len(periods)])},
            disabled=not 0 <= moved < len(periods),
        )
    return periods[index]


run_page("Recessions", draw, has_real_time=True)
