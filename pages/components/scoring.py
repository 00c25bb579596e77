"""Controls for the pages that score backtests."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import streamlit as st

from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.records import Period
from hsbqr_core.forecasting.models.registry import MODEL_NAMES, runnable
from hsbqr_core.sources.quarters import parse_quarter
from hsbqr_core.topics.briefing import Briefing
from pages.components import choices
from pages.components.display import literal
from pages.components.frame import View

WAITING = "Running the backtests…"


def model_briefing(view: View) -> Briefing:
    """A record is the model's own, so no house view or scenario plays a part."""
    return Briefing(view.sample, view.data, view.work.get, is_horizon_chosen="horizon" in choices.stored())


@contextmanager
def errors_in_place() -> Iterator[None]:
    """With nothing to score, it says why, and the rest of the page goes on."""
    try:
        yield
    except InputError as error:
        st.error(literal(str(error)))


def period_controls() -> Period:
    """Draws the fields that bound the scored outcomes, and returns their period."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first = choices.text("score_from", "Score from", placeholder="e.g. 2000Q1", width=120)
        last = choices.text("score_to", "Score to", placeholder="e.g. 2019Q4", width=120)
        include = choices.switch(
            "score_2020", "Score 2020", help="Its four quarters outweigh all the others."
        )
    return Period(parse_quarter(first) if first else None, parse_quarter(last) if last else None, include)


def rival_picker(view: View, name: str, default: Sequence[str]) -> list[str]:
    """Choose among the other models that can run on this data."""
    usable = runnable(MODEL_NAMES, view.sample, view.data)
    others = {model: MODEL_NAMES[model] for model in usable if model != view.sample.settings.prior}
    return choices.select_many(name, "Compare with", others, default, placeholder="No other model")
