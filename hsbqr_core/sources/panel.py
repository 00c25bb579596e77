"""The quarterly panel that every source is turned into."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np
import pandas as pd

from hsbqr_core.check import Check
from hsbqr_core.errors import InputError
from hsbqr_core.sources.catalogue import ABROAD, FINANCIAL, driver_group
from hsbqr_core.sources.credits import credit_line
from hsbqr_core.sources.meaning import PERCENT, Meaning

US_GDP = "GDPC1"
NUMBERED = "Series {}"  # the name of a frame's column that has only a number

TRANSFORMS = {
    1: "as it is",
    2: "change",
    3: "change of the change",
    4: "log",
    5: "change of the log",
    6: "second change of the log",
    7: "change of the growth rate",
}
LOG_CODES = (4, 5, 6)
_NO_LOG = "Choose a transformation without a log or, for the target, say that it is already a growth rate."

TARGET_FORMS = {
    "level": "A level: forecast its annualised growth",
    "growth": "Already a growth rate: forecast it as it is",
    "change": "A rate or ratio: forecast its quarterly change",
    "year-on-year": "A level: forecast its growth over four quarters",
}
FORM_OF_CODE = {1: "growth", 2: "change", 3: "change"}  # any other code marks a level
RISKS = ("growth", "inflation", "unemployment", "house prices")
# The codes of the checks that a user's choice settles.
RIVAL_TARGETS, JOINED_ECONOMIES, GUESSED_FORM = "rival-targets", "joined-economies", "guessed-target-form"

Spans = tuple[tuple[pd.Period, pd.Period], ...]


def transform(series: pd.Series, code: int) -> pd.Series:
    """Apply one of McCracken and Ng's transformation codes."""
    if code not in TRANSFORMS:
        raise InputError(f"Column '{series.name}' has the unknown transformation code {code}; use 1 to 7.")
    if code == 7:
        return (series / series.shift() - 1).replace([np.inf, -np.inf], np.nan).diff()
    if code >= 4:
        series = positive_log(series)
    for _ in range((code - 1) % 3):
        series = series.diff()
    return series


def positive_log(series: pd.Series, fix: str = _NO_LOG) -> pd.Series:
    """The natural log. Raises, and names the cell, at a value of zero or less."""
    if (series.to_numpy() <= 0).any():
        bad = series[series <= 0]
        what = f"Column '{series.name}' is {bad.iloc[0]:g} in {bad.index[0]}"
        raise InputError(f"{what}, and a log needs positive values. {fix}")
    return pd.Series(np.log(series.to_numpy()), index=series.index, name=series.name)


@dataclass(frozen=True, eq=False)
class Monthly:
    """Raw series on a gap-free monthly PeriodIndex. They may run past the panel, and be absent from it."""

    values: pd.DataFrame  # NaN where a month is unpublished or incomplete
    codes: Mapping[str, int]
    makes_quarters: bool = True  # whether the panel's quarters of these series are averages of these months
    usual_lags: Mapping[str, int] = field(default_factory=dict)  # months behind the edge, where that is known


@dataclass(frozen=True, eq=False)
class Panel:
    """Raw series on a gap-free quarterly PeriodIndex, oldest first."""

    values: pd.DataFrame
    codes: Mapping[str, int]
    names: Mapping[str, str]  # these and the groups cover the monthly series too
    groups: Mapping[str, str]  # as published, which is how commands and links have always named them
    label: str  # what to call the source on screen: "FRED-QD 2026-04"
    default_target: str
    default_start: pd.Period | None  # None: as early as the chosen series allow
    is_us: bool
    target_form: str | None = None  # of the default target; None leaves it to the transformation code
    notes: tuple[str, ...] = ()  # what was guessed, averaged or left out while reading
    target_notes: tuple[str, ...] = ()  # those of `notes` that hold only while the default target is forecast
    warnings: tuple[Check, ...] = ()  # what must stand beside the headline; read them through `unsettled`
    meanings: Mapping[str, Meaning] = field(default_factory=dict)  # read them through `meaning`
    monthly: Monthly | None = None
    recessions: Spans = ()  # the economy's peak and trough quarters
    foreign: frozenset[str] = frozenset()  # series that may be about another economy
    added: frozenset[str] = frozenset()  # series that the user joined to the data that hold the target
    risks: Mapping[str, str] = field(default_factory=dict)  # the column behind each of RISKS that it has
    chosen_groups: Mapping[str, str] = field(default_factory=dict)  # read them through `driver_groups`
    title: str | None = None  # as the user named the default target
    is_form_guessed: bool = False  # whether `target_form` is a guess
    flags: tuple[str, ...] = ()  # the words of a command that reads it again, from "--data" on
    credits: tuple[str, ...] = ()  # its publishers, each with what its licence asks; none for own data
    is_world: bool = False  # whether it is one of the World Bank's economies

    @property
    def credit(self) -> str:
        """The line under a chart: "Sources: Eurostat; own data"."""
        return credit_line(self.credits)

    def noting(self, *notes: str) -> "Panel":
        return replace(self, notes=(*self.notes, *notes))

    def unsettled(self, target: str | None, is_form_stated: bool) -> tuple[Check, ...]:
        """The warnings that still hold once the user has named this target, or none, and perhaps its form."""
        is_form_settled = is_form_stated or target not in (None, self.default_target)
        settled = {RIVAL_TARGETS: target, JOINED_ECONOMIES: target, GUESSED_FORM: is_form_settled}
        return tuple(check for check in self.warnings if not settled.get(check.code))

    def meaning(self, column: str) -> Meaning:
        """Where its source says nothing, what its code and the rest of the panel imply."""
        code = self.codes.get(column, 5)
        kind = "level" if code > 3 else "rate" if code > 1 or self.is_us else "growth"
        meaning = self.meanings.get(column) or Meaning(kind)
        if self.risks.get("unemployment") == column:
            meaning = replace(meaning, kind="rate", scale=PERCENT)
        is_us = self.is_us and column not in self.foreign and not meaning.economy
        return replace(meaning, economy="US") if is_us else meaning

    @property
    def economy(self) -> str | None:
        return self.meaning(self.default_target).economy

    @cached_property
    def driver_groups(self) -> Mapping[str, str]:
        """Each series' group in an economist's words: as chosen, or else from its name and economy."""

        def suggested(name: str) -> str:
            group = driver_group(f"{name} {self.names[name]}", self.groups[name])
            economy = self.meaning(name).economy
            is_shared = (economy, group) == ("Euro area", FINANCIAL)
            return ABROAD if self.economy and economy not in (None, self.economy) and not is_shared else group

        return {name: self.chosen_groups.get(name) or suggested(name) for name in self.groups}

    def members(self, choice: str) -> list[str]:
        """The series that a user means: a published group's, else one by its name, else a driver group's."""

        def among(groups: Mapping[str, str]) -> list[str]:
            return [name for name, group in groups.items() if group.casefold() == choice.strip().casefold()]

        try:
            return among(self.groups) or [self.column(choice, monthly_too=True)]
        except InputError:
            if in_driver_group := among(self.driver_groups):
                return in_driver_group
            raise

    @cached_property
    def transformed(self) -> pd.DataFrame:
        return pd.DataFrame({name: transform(self.values[name], self.codes[name]) for name in self.values})

    @cached_property
    def series(self) -> tuple[str, ...]:
        """The quarterly series, then those that exist only as months."""
        return tuple(dict.fromkeys([*self.values, *(self.monthly.values if self.monthly else ())]))

    def column(self, name: str, monthly_too: bool = False) -> str:
        """The column that a user means by `name`, whatever its case or padding."""
        offered = self.series if monthly_too else tuple(self.values)
        if name in offered:
            return name
        columns = {column.casefold(): column for column in offered}
        wanted = name.strip().casefold()
        if wanted in columns:
            return columns[wanted]
        if NUMBERED.format(wanted) in offered:
            return NUMBERED.format(wanted)
        if len(titled := [column for column in offered if self.names[column].casefold() == wanted]) == 1:
            return titled[0]
        nearest = get_close_matches(wanted, columns, n=3) or list(columns)[:5]
        choices = ", ".join(columns[key] for key in nearest)
        raise InputError(
            f"{self.label} has no series '{name}'. Choose one of its columns, such as {choices}."
        )


def usual_form(panel: Panel, column: str) -> str:
    """The one of TARGET_FORMS in which a series is forecast unless the user chooses another."""
    if column == panel.default_target and panel.target_form:
        return panel.target_form
    return "level" if panel.meaning(column).kind == "log" else FORM_OF_CODE.get(panel.codes[column], "level")
