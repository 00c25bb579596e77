"""The stress paths' part of the Scenarios page."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from hsbqr_core.analysis.downturns import FallRecord, growth_meaning
from hsbqr_core.analysis.stress import Downside, Judgement
from hsbqr_core.check import Severity
from hsbqr_core.checks.paths import judging_checks
from hsbqr_core.report.section import Section
from hsbqr_core.runs.stress import downside_run, fall_record_run, judgement_run
from hsbqr_core.topics import stress as topic
from pages.components.display import answer, fold, notes, show_chart, show_table
from pages.components.frame import View
from pages.components.sections import show_checks, show_section
from pages.components.stress_inputs import edit_stress, offer_commands

_PENDING = "The model's record on such falls is still being computed."


def show_stress(view: View) -> None:
    """The harshest path's severity, the inputs, the other paths, and the 1-in-20 fall through time."""
    sample, now = view.sample, view.sample.origins[-1]
    growth_meaning(sample)
    top, (inputs, beside) = st.container(), st.columns([2, 3], gap="medium")
    with inputs:
        paths = edit_stress(view)
    judged = [view.work.get(judgement_run(path, sample, view.data, now)) for path in paths]
    today = view.work.get(downside_run(sample, view.data, now))
    if None in judged or today is None:
        with top:
            answer("Working out how far output could fall in two years…")
        return
    judgements = sorted(filter(None, judged), key=lambda judgement: judgement.trough)
    record = view.work.get(fall_record_run(sample, view.data))
    verdict = topic.verdict(record) if record else [_PENDING]
    if judgements:
        harshest = topic.severity(judgements[0], verdict)
        with top:
            view.answer(harshest.title, " ".join(harshest.text))
            show_checks(harshest.checks, "cautions_stress")
        with beside:
            show_chart(harshest.charts[0])
            _read_back(judgements[0], harshest)
        _others(judgements)
    else:
        with top:
            view.answer(
                topic.usual_fall(today), " ".join([*verdict, "Give a scenario to see how it compares."])
            )
            show_checks(judging_checks(sample), "cautions_stress")
    with st.container() if judgements else beside:
        _record(today, record, judgements)
    offer_commands(view)


def _read_back(judgement: Judgement, section: Section) -> None:
    """Its first figures in every convention, and the small print."""
    if table := topic.read_back(judgement):
        show_table(table.title, table.frame, table.text, table.notes)
    minor = (check.sentence for check in section.checks if check.severity == Severity.NOTE)
    notes([" ".join([*section.notes, *minor])])


def _others(judgements: Sequence[Judgement]) -> None:
    """All of them in a table, and a chart for each but the first."""
    show_section(topic.side_by_side(judgements), has_title=False)
    for first in range(1, len(judgements), 2):
        for column, judgement in zip(st.columns(2, gap="medium"), judgements[first:], strict=False):
            section = topic.severity(judgement)
            with column:
                show_section(replace(section, notes=()))
                _read_back(judgement, section)


def _record(today: Downside, record: FallRecord | None, judgements: Sequence[Judgement]) -> None:
    if record is None:
        notes([f"The {topic.USUAL} through time is still being computed."])
        return
    show_section(topic.through_time(today, record, judgements))

    def tables() -> None:
        for section in topic.evidence(today, record):
            show_section(section, has_title=False)

    fold("Past downturns, and the model's record", tables)
