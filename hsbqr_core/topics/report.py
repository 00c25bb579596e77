"""The topics together: the runs that they need, and the report that they make."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace

from hsbqr_core.check import warnings_among
from hsbqr_core.forecasting.work import Run
from hsbqr_core.report.section import Report, Section
from hsbqr_core.sources.credits import PHILADELPHIA_FED, credit_line
from hsbqr_core.topics import outlook, reproduce, year_first
from hsbqr_core.topics.briefing import Briefing, when_ready
from hsbqr_core.topics.record import verdict_of
from hsbqr_core.topics.registry import TOPICS, topic_named
from hsbqr_core.wording.headline import risk_name
from hsbqr_core.wording.notes import source_line

WORKBOOK = ".xlsx"  # it keeps every number
_FOOTER_WORDS = 6


def needed(briefing: Briefing) -> list[Run]:
    """The runs that the topics need, each once. Those that wait for no backtest come first."""
    runs = [run for name in TOPICS for run in topic_named(name).needs(briefing) if run]
    return sorted(dict.fromkeys(runs), key=lambda run: not run.is_short)


def report_run(briefing: Briefing) -> Run[Briefing]:
    """All that `report_of` reads."""
    briefing = replace(briefing, is_report=True)
    return when_ready(briefing, needed(briefing), "Forecasts and backtests")


def report_of(briefing: Briefing, extension: str) -> Report:
    """The topics' sections, for a briefing from `report_run`. Its command names a file of that kind."""
    sample = briefing.sample
    is_whole = briefing.is_full or extension == WORKBOOK
    flags = {**briefing.flags, "full": briefing.is_full, "out": f"briefing{extension}"}
    if briefing.is_horizon_chosen:
        flags["horizon"] = sample.settings.horizon
    briefing = replace(briefing, flags=flags)
    words = textwrap.shorten(sample.target.title, 100, placeholder="…").split()
    footer = " ".join(words[:_FOOTER_WORDS])
    if len(words) > _FOOTER_WORDS:
        footer += "…"
    sections = [section for name in TOPICS for section in topic_named(name).sections(briefing)]
    return Report(
        f"{risk_name(sample)} briefing",
        footer,
        source_line(sample),
        year_first.cover(briefing) or outlook.cover(briefing),
        sections if is_whole else _shortened(sections, briefing),
        _credit(briefing),
    )


def _shortened(sections: Sequence[Section], briefing: Briefing) -> list[Section]:
    """The findings, every warning in full, and what is needed to make the briefing again."""
    findings = [section for section in sections if section.is_finding]
    said = {check.plain for finding in findings for check in finding.checks}
    warnings = warnings_among(check for section in sections for check in section.checks)
    verdict = verdict_of(briefing.model)
    repeated = (
        verdict.check if verdict and year_first.summary(briefing) else None
    )  # the year's summary says whose it is
    unsaid = [check for check in warnings if check.sentence not in said and check != repeated]
    in_full = [Section("Warnings", checks=unsaid)] if unsaid else []
    return [*findings, *in_full, reproduce.in_brief(briefing)]


def _credit(briefing: Briefing) -> str:
    credits = list(briefing.sample.panel.credits)
    if briefing.house_view and briefing.house_view.is_survey:
        credits.append(PHILADELPHIA_FED)
    return credit_line(credits)
