"""What comes of reading a house view or a scenario. Its users need not load the readers."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from hsbqr_core.sources.paths.conventions import Figures, Rates, is_year

Grounds = Literal["choice", "history", "heading", "size", "default"]


@dataclass(frozen=True, eq=False)
class PathReading:
    """Dated figures as they were written, what they are, and what was noticed on the way."""

    figures: Figures
    rates: Rates
    grounds: Grounds = "default"  # for the convention
    series: str = ""  # its heading
    scenario: str = ""
    is_named: bool = False  # by a column of scenarios' names
    economy: str | None = None
    file: str = ""
    sheet: str = ""  # if the file has several
    base: str | None = None  # the date that its heading gives for an index or a cumulative change
    marks: tuple[tuple[pd.Period, bool], ...] = ()  # whether a date is past, where the file says
    blanks: tuple[pd.Period, ...] = ()
    history: tuple[pd.Period, ...] = ()  # dates that were left out as past
    is_history_the_datas: bool = False  # whether those follow the data to their end, so none was a forecast
    objection: str | None = None  # why it is not the target, though it was chosen
    unknown_words: tuple[str, ...] = ()
    overruled: str | None = None  # the convention that the file pointed to, against the user's choice
    unused_rates: str | None = None  # a choice that fits none of its figures
    passed_over: tuple[str, ...] = ()  # the headings of series that are much like it
    may_be_levels: bool = False
    is_start_guessed: bool = False
    is_base_from_data: bool = False

    @property
    def leading(self) -> Figures:
        """Its quarters or, if it has none, its years."""
        quarters = {date: value for date, value in self.figures.items() if not is_year(date)}
        return quarters or self.figures

    @property
    def is_all_projection(self) -> bool:
        """Whether a named scenario marks every figure as projected, so that none can be history."""
        marks = dict(self.marks)
        return self.is_named and all(marks.get(date) is False for date in self.leading)

    @property
    def convention(self) -> str:
        """Of the leading figures."""
        return self.rates.of(next(iter(self.leading)))
