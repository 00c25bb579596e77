"""The page's renderer: a topic's sections, as Streamlit draws them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import streamlit as st

from hsbqr_core.check import Check, warnings_among
from hsbqr_core.forecasting.work import Run
from hsbqr_core.report.section import Section
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.registry import topic_named
from pages.components.display import answer, download, literal, notes, show_charts, show_table, show_tiles


def ask(briefing: Briefing, runs: Iterable[Run | None]) -> bool:
    """Queues those that are not ready, in this order. True once all are."""
    return None not in [briefing.model.result(run) for run in runs if run]


def show_topic(briefing: Briefing, name: str) -> None:
    """A whole page: the topic's sections, once its results are ready."""
    topic = topic_named(name)
    if not ask(briefing, topic.needs(briefing)):
        answer("Fitting the forecasts…")
        return
    for place, section in enumerate(topic.sections(briefing)):
        show_section(section, opens_page=not place)


def show_section(section: Section, opens_page: bool = False, has_title: bool = True) -> None:
    """With `opens_page`, its title is the page's answer. Its charts stand two abreast."""
    text = list(filter(None, section.text))
    if opens_page:
        answer(section.title, *text)
    elif text or has_title:
        heading = f"**{literal(_as_lead_in(section.title, text))}** " if has_title else ""
        st.markdown(heading + literal(" ".join(text)))
    show_checks(section.checks, f"cautions_{section.title}")
    if section.tiles:
        show_tiles(section.tiles, section.tiles[0].versus)
    show_charts(list(filter(None, section.charts)))
    for table in section.tables:
        marks = ["The best in each column is marked, with any that tie with it."] if table.best else []
        show_table(table.title, table.frame, table.text, [*marks, *table.notes], table.best)
    notes([*(f"{name}: {value}" for name, value in section.facts.items()), *section.notes])


def show_answer(section: Section) -> None:
    """The words and warnings with which a page opens, where controls stand between them and its charts."""
    answer(section.title, *section.text)
    show_checks(section.checks)


def show_evidence(section: Section) -> None:
    """What `show_answer` leaves of a section."""
    show_section(replace(section, text=(), checks=()), has_title=False)


def show_sections(sections: Iterable[Section]) -> None:
    """Each with the long tables that a workbook would hold, as downloads."""
    for section in sections:
        is_chart_title = any(chart.title == section.title for chart in section.charts)
        show_section(section, has_title=not is_chart_title)
        for table in section.data:
            download(f"{table.title} (CSV)", table.title, table.frame)


def show_checks(checks: Iterable[Check | None], key: str = "cautions") -> None:
    """Those that change the reading. They are never folded away, so they are set tightly."""
    show_cautions([check.sentence for check in warnings_among(checks)], key)


def show_cautions(lines: Sequence[str], key: str = "cautions") -> None:
    if lines:
        with st.container(key=key):
            st.warning("  \n".join(map(literal, lines)))


def _as_lead_in(title: str, text: Sequence[str]) -> str:
    """A heading needs a full stop where sentences run on from it."""
    return f"{title}." if text and title[-1:].isalnum() else title
