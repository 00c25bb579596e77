"""The top of the Outlook page, which the presentation view shows too."""

from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hsbqr_core.charts.fans import outlook_fan
from hsbqr_core.charts.outlook import latest_density
from hsbqr_core.charts.theme import for_projector
from hsbqr_core.information.checks import is_seasonal
from hsbqr_core.runs.outlook import Outlook, ask_for
from hsbqr_core.wording.fans import fan_options, usual_fan
from hsbqr_core.wording.headline import headline
from hsbqr_core.wording.outlook import context, outlook_tiles, outlook_warnings, versus
from pages.components import choices
from pages.components.cautions import Remedy, show_cautions
from pages.components.display import answer, show_chart, show_tiles

WAITING = "Fitting the latest forecast…"
_FIRST_START = "The first start also compiles the sampler, which takes a few seconds more."
_YEAR_ON_YEAR = Remedy("Forecast year-on-year growth", {"target_form": "year-on-year"})


def show_outlook(outlook: Outlook, presenting: bool = False) -> DeltaGenerator | None:
    """Returns the place beside the number, for what is found later. None while there is no number."""
    sample = outlook.sample
    if not presenting:
        st.html(Path(__file__).with_suffix(".css"))
    ask_for([outlook], "latest", "previous", "paths", learns=False)
    if not presenting:
        ask_for([outlook], "news", "year_ahead", learns=False)
    ask_for([outlook], "latest", "previous", "backtest", "historical")
    if (latest := outlook.latest) is None:
        answer(WAITING, _FIRST_START)
        return None

    answer(headline(sample, latest.origin, latest.distribution), context(outlook))
    show_tiles(outlook_tiles(outlook), versus(outlook), not presenting)
    doubts = outlook_warnings(outlook)
    with (beside := st.container(gap="xxsmall", key="beside")):
        has_remedy = not presenting and sample.target.form == "level" and is_seasonal(sample)
        show_cautions(doubts, [_YEAR_ON_YEAR] if has_remedy else [])

    kinds, usual = fan_options(sample), usual_fan(sample)
    kind = choices.stored().get("fan", usual)
    charts = [outlook_fan(outlook, kind if kind in kinds else usual), latest_density(sample, latest)]
    columns = st.columns([3, 2], gap="medium")
    for column, chart in zip(columns, charts, strict=True):
        if chart:
            with column:
                shown = for_projector(chart, 290 if doubts else 350) if presenting else chart
                show_chart(shown, download=not presenting)
    if len(kinds) > 1 and not presenting:
        with columns[0]:
            choices.select("fan", "Fan", kinds, usual, as_segments=True, label_visibility="collapsed")
    return beside
