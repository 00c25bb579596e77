"""Can the forecasts be trusted? Scores and tests against the benchmarks."""

import streamlit as st

from hsbqr_core.charts.calibration import breaches_chart, pit_histogram_chart, pit_qq_chart
from hsbqr_core.evaluation.records import align
from hsbqr_core.forecasting.models import BENCHMARKS
from hsbqr_core.forecasting.models.base import runnable
from hsbqr_core.forecasting.settings import HORIZONS
from hsbqr_core.runs.plans import absences
from hsbqr_core.wording.verdict import breach_verdict, ranking, scope
from pages.components import choices
from pages.components.display import answer, notes, show_chart
from pages.components.frame import View, run_page
from pages.components.scoring import WAITING, period_controls, ready_backtests, rival_picker, show_scores


def draw(view: View) -> None:
    sample, own = view.sample, view.sample.settings.prior
    top = st.container()
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        rivals = rival_picker(view, "rivals", runnable(BENCHMARKS, sample, view.data))
    with right:
        period = period_controls()
    backtests = ready_backtests(view, [own, *rivals])
    if not backtests or backtests[0].model != own:
        with top:
            answer(WAITING)
        return

    records = align(backtests, period)
    with top:
        answer(breach_verdict(records[0]), ranking(records))
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show_chart(pit_qq_chart(records))
    with right:
        show_chart(pit_histogram_chart(records[0]))
    show_chart(breaches_chart(records))

    others = choices.same(horizon for horizon in HORIZONS if horizon != sample.settings.horizon)
    for horizon in choices.select_many(
        "more_horizons", "Add horizons to the tables", others, placeholder="None", width=360
    ):
        further = sample.but(horizon=int(horizon))
        ready = ready_backtests(view, runnable([own, *rivals], further, view.data), further)
        records += align(ready, period) if ready and ready[0].model == own else []
    notes([scope(records[0], period)])
    show_scores(records)
    notes(absences(BENCHMARKS, sample, view.data))


run_page("Calibration", draw)
