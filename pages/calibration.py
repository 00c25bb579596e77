"""Can the forecasts be trusted? Scores and tests against the benchmarks, or month by month."""

from contextlib import suppress

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hsbqr_core.charts.records import accuracy_by_month, breaches_chart, pit_histogram_chart, pit_qq_chart
from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.months import month_records, month_samples, month_scores
from hsbqr_core.evaluation.records import Period, align
from hsbqr_core.forecasting.models.registry import BENCHMARKS, runnable
from hsbqr_core.information.settings import HORIZONS
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.runs.plans import absences
from hsbqr_core.topics.record import Verdict, real_time_sentence, verdict_of
from hsbqr_core.wording.headline import named_risk
from hsbqr_core.wording.months import hindsight_verdict, month_table, news_verdict
from hsbqr_core.wording.real_time import record_basis
from hsbqr_core.wording.verdict import scope, verdict
from pages.components import choices
from pages.components.display import answer, fine_print, literal, show_chart, show_table
from pages.components.frame import View, run_page
from pages.components.real_time import real_time_switch
from pages.components.scoring import (
    WAITING,
    offer_scores,
    period_controls,
    ready_backtests,
    rival_picker,
    show_scores,
)

_VIEWS = {"benchmarks": "Against benchmarks", "months": "Month by month"}


def draw(view: View) -> None:
    top, row = st.container(), st.container(horizontal=True, vertical_alignment="center")
    with row:
        first = st.container(width="content") if view.has_months else None
        real_time_switch(view.is_us)
    shown = "benchmarks"
    if first:
        with first:
            shown = choices.select("record", "Record", _VIEWS, as_segments=True, label_visibility="collapsed")
    (_by_month if shown == "months" else _against_benchmarks)(view, top)


def _against_benchmarks(view: View, top: DeltaGenerator) -> None:
    sample, own = view.sample, view.sample.settings.prior
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        rivals = rival_picker(view, "rivals", runnable(BENCHMARKS, sample, view.data))
    with right:
        period = period_controls()
    outlook = Outlook(sample, view.data, view.work.get)
    judged, backtests = verdict_of(outlook, period), ready_backtests(view, [own, *rivals])
    if judged is None:
        with top:
            answer(WAITING)
        return

    records = align(backtests, period)
    offer_scores(view, [own, *rivals], period)
    with top:
        _verdict(view, outlook, judged)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show_chart(pit_qq_chart(records))
    with right:
        show_chart(pit_histogram_chart(records[0]))
    show_chart(breaches_chart(records))

    st.markdown(literal(f"{verdict(records)} {scope(records[0], period)}"))
    others = choices.same(horizon for horizon in HORIZONS if horizon != sample.settings.horizon)
    for horizon in choices.select_many(
        "more_horizons", "Add horizons to the tables", others, placeholder="None", width=360
    ):
        further = sample.replace(horizon=int(horizon))
        ready = ready_backtests(view, runnable([own, *rivals], further, view.data), further)
        records += align(ready, period) if ready and ready[0].model == own else []
    show_scores(records)
    fine_print([*record_basis(sample), *absences(BENCHMARKS, sample, view.data)])


def _verdict(view: View, outlook: Outlook, judged: Verdict) -> None:
    """The Outlook's own, unless the period is changed."""
    as_published = ""
    with suppress(InputError):  # the vintages need not suit these settings
        if outlook.runs.real_time:
            found = outlook.result(outlook.runs.real_time)
            as_published = (
                real_time_sentence(found, judged.period) if found else "The real-time record follows…"
            )
    question = f"Can {named_risk(outlook.sample)} be trusted? {judged.headline}"
    view.answer(question, f"{judged.margin} {judged.count} {judged.caveats}".strip(), as_published)


def _by_month(view: View, top: DeltaGenerator) -> None:
    sample, own, charts = view.sample, view.sample.settings.prior, st.container()
    period = period_controls()
    asked = {case: ready_backtests(view, [own], each) for case, each in month_samples(sample).items()}
    backtests = {case: found[0] for case, found in asked.items() if found}
    records = month_records(backtests, sample, period) if backtests else {}
    with top:
        otherwise = WAITING if view.work.pending else "The chosen series bring no monthly news to compare."
        view.answer(news_verdict(records) or otherwise, hindsight_verdict(records))
    if not records:
        return
    scores, shared = month_scores(records), next(iter(records.values())).target_dates
    for case in records:
        # No command sets revised data against early outcomes.
        if case.is_real_time == sample.settings.real_time:
            offer_scores(
                view, [own], Period(shared[0], shared[-1], period.include_2020), backtests[case].sample
            )
    for column, key in zip(charts.columns(2, gap="medium"), ("quantile_score", "crps"), strict=True):
        with column:
            show_chart(accuracy_by_month(scores, key, own))
    table, lines = month_table(scores), [scope(next(iter(records.values())), period)]
    if sample.settings.real_time:
        lines += record_basis(sample)
    elif view.is_us:
        lines.append("Real time sets the record without hindsight beside this one.")
    show_table(table.title, table.frame, table.text, [*lines, *table.notes], table.best)


run_page("Calibration", draw, has_real_time=True)
