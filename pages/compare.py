"""The priors side by side. Each appears as soon as it is ready."""

import streamlit as st

from hsbqr_core.forecasting.models.registry import SELECTABLE
from hsbqr_core.topics import priors
from hsbqr_core.topics.scoring import evaluate_call
from pages.components import choices
from pages.components.display import answer
from pages.components.frame import View, run_page
from pages.components.outlook import WAITING
from pages.components.scoring import model_briefing, period_controls
from pages.components.sections import ask, show_answer, show_evidence, show_sections


def draw(view: View) -> None:
    top = st.container()
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        models = choices.select_many(
            "priors", "Priors", SELECTABLE, priors.USUAL, label_visibility="collapsed"
        )
    with right:
        period = period_controls()
    briefing = model_briefing(view)
    ask(briefing, priors.needs(briefing, models))
    evidence = st.container()
    score = choices.select("score", "Score", priors.SCORE_NAMES, as_segments=True)
    sections = priors.sections(briefing, models, period, score)
    with top:
        if not sections:
            answer(WAITING if models else "Choose at least one prior to compare.")
            return
        show_answer(sections[0])
    with evidence:
        show_evidence(sections[0])
        show_sections(sections[1:])
    for model in models:
        view.offer("forecast", view.sample, prior=model)
    view.calls.append(evaluate_call(view.sample, priors.in_table_order(briefing, models, period), period))


run_page("Compare priors", draw)
