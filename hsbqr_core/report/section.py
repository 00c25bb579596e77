"""What a topic hands to the renderers. All text is plain and may hold a user's words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from hsbqr_core.check import Check
from hsbqr_core.report.chart import Chart


@dataclass(frozen=True)
class Tile:
    """One headline number, ready to show."""

    label: str
    value: str
    change: str | None = None
    explanation: str = ""
    higher_is_worse: bool = False
    versus: str = ""  # follows the change, as in "vs a quarter ago"


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    frame: pd.DataFrame  # the numbers, for a download or a sheet
    text: pd.DataFrame = field(default_factory=pd.DataFrame)  # what people are shown; by default `frame`
    notes: Sequence[str] = ()
    best: frozenset[tuple[int, str]] = frozenset()  # the row and heading of each cell of `text` to mark
    digits: int = 3  # decimals of `frame` in a sheet
    shares: frozenset[str | int] = frozenset()  # headings or row numbers of `frame` shown as percentages

    def __post_init__(self) -> None:
        if self.text.columns.empty:
            object.__setattr__(self, "text", self.frame)

    def starred(self) -> "Table":
        """For where there is no bold type: a star before each best cell, and a note on it."""
        text = self.text.copy()
        for cell in self.best:
            text.loc[cell] = f"*{text.loc[cell]}"
        note = ("* The best in its column, and any that tie with it.",) if self.best else ()
        return Table(
            self.title, self.frame, text, (*note, *self.notes), digits=self.digits, shares=self.shares
        )


@dataclass(frozen=True, eq=False)
class Section:
    """One slide, or one part of a page. Empty strings and None among its parts are passed over."""

    title: str  # the answer in a sentence, or else a heading
    text: Sequence[str] = ()  # sentences, the most needed first
    tiles: Sequence[Tile] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    facts: Mapping[str, str] = field(default_factory=dict)  # named lines that are never cut short
    checks: Sequence[Check] = ()  # a finding shows their plain sentences, and the appendix their details
    notes: Sequence[str] = ()  # small print; of a finding, the speaker's notes
    is_finding: bool = False  # for the audience, in plain words; the other sections make the appendix
    credit: str = ""  # under its charts, where that is not the report's
    sheet: str = ""  # the worksheet that takes its words and tables, if any does
    data: Sequence[Table] = ()  # long tables for the workbook alone, each a sheet named by its title


@dataclass(frozen=True, eq=False)
class Report:
    name: str  # "Growth-at-Risk briefing"
    footer: str  # under each finding
    source: str  # the data and the model, under each part of the appendix
    cover: Section
    sections: Sequence[Section]
    credit: str = ""  # under every chart: the data's publishers
