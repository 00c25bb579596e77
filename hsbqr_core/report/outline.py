"""What every file makes of a report: its order, and how much of a finding the audience is shown."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from hsbqr_core.check import Severity, gravest_first, warnings_among
from hsbqr_core.report.section import Report, Section, Table

APPENDIX = "For questions: every chart and table, the warnings in full, and how to reproduce it."
MOST_WORDS = 50  # under a finding's title, with the footer and the slide's number


def findings(report: Report) -> list[Section]:
    """The cover, then the findings. Sentences that do not fit have joined each one's notes."""
    sections = [replace(report.cover, is_finding=True), *_credited(report)]
    room = MOST_WORDS - _word_count(report.footer) - 1
    return [_within(tidy(section), room) for section in sections if section.is_finding]


def appendix(report: Report) -> list[Section]:
    """The sections that are not findings, in their order."""
    return [tidy(section) for section in _credited(report) if not section.is_finding]


def has_contents(report: Report) -> bool:
    """Whether the appendix is long enough to need a heading and a list of its parts."""
    return len(appendix(report)) > 2


def tidy(section: Section) -> Section:
    """Without empty parts. Checks that do not change the reading have joined the notes."""
    slight = [check for check in gravest_first(section.checks) if check.severity == Severity.NOTE]
    notes = [*(check.plain if section.is_finding else check.sentence for check in slight), *section.notes]
    return replace(
        section,
        text=distinct(section.text),
        tiles=list(filter(None, section.tiles)),
        charts=list(filter(None, section.charts)),
        tables=[_written(table) for table in section.tables if table],
        facts={name: text for name, text in section.facts.items() if text},
        checks=warnings_among(section.checks),
        notes=distinct(notes),
        data=list(filter(None, section.data)),
    )


def warnings(section: Section) -> list[str]:
    """Of a tidy section: plain sentences for an audience, and whole ones in the appendix."""
    return distinct(check.plain if section.is_finding else check.sentence for check in section.checks)


def has_panels(section: Section) -> bool:
    """Whether each tile stands over a chart of its own."""
    return len(section.tiles) == len(section.charts) > 1


def alignment(table: Table, column: int) -> str:
    """Of a tidy table's column: "left" for names and words, and "right" for figures."""
    is_words = any(sum(map(str.isalpha, cell)) > 14 for cell in table.text.iloc[:, column])
    return "left" if column == 0 or is_words else "right"


def distinct(texts: Iterable[str | None]) -> list[str]:
    """Each once, in order, without the empty ones."""
    return list(dict.fromkeys(filter(None, texts)))


def _credited(report: Report) -> list[Section]:
    """The sections, each with a credit if it has a chart."""
    return [
        replace(section, credit=(section.credit or report.credit) if any(section.charts) else "")
        for section in filter(None, report.sections)
    ]


def _written(table: Table) -> Table:
    """With text in every cell that people are shown."""

    def write(cell: object) -> str:
        return "" if pd.isna(cell) else f"{cell:z,.{table.digits}f}" if isinstance(cell, float) else str(cell)

    return replace(table, text=table.text.map(write))


def _within(finding: Section, most: int) -> Section:
    cells = [cell for table in finding.tables for cell in [*table.text, *table.text.to_numpy().ravel()]]
    figures = [f"{tile.value} {tile.label} {tile.explanation}" for tile in finding.tiles]
    headings = [chart.title for chart in finding.charts] if len(finding.charts) > 1 else []
    room = most - _word_count(*warnings(finding), *cells, *figures, *headings)
    shown: list[str] = []
    spoken: list[str] = []
    for sentence in finding.text:
        (shown if _word_count(*shown, sentence) <= room else spoken).append(sentence)
    spoken += [*finding.notes, *(chart.caption for chart in finding.charts)]
    spoken += [note for table in finding.tables for note in table.notes]
    return replace(finding, text=shown, notes=[note for note in distinct(spoken) if note not in shown])


def _word_count(*texts: object) -> int:
    return sum(len(str(text).split()) for text in texts)
