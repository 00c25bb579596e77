"""What a series' numbers measure. Every conversion between levels, logs and growth rates is made here."""

import re
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.unit_words import unit_named

Numbers = TypeVar("Numbers", float, np.ndarray, pd.Series, pd.DataFrame)
Pandas = TypeVar("Pandas", pd.Series, pd.DataFrame)

LEVEL_FORMS = ("level", "year-on-year")
PERCENT = 100.0
TARGET_UNITS = {
    "annualised": "% on the quarter, annualised",
    "quarter": "% on the quarter",
    "year": "% on the year",
    "month": "% on the month",
    "percent": "%, as of unemployment",
}
_QUARTERS_IN = {"month": 1 / 3, "quarter": 1.0, "year": 4.0}


@dataclass(frozen=True)
class Meaning:
    """None stands for what nothing has told us."""

    kind: str = "level"  # or "log", "rate" or "growth"
    scale: float | None = None  # 100 for percent, 1 for a fraction; of a log, its multiple of the natural one
    period: str | None = None  # that growth is measured over: "month", "quarter" or "year"
    is_annualised: bool = False
    is_compounded: bool = False  # a percentage change, as press releases give, and not the change of a log
    is_adjusted: bool | None = None  # for the seasons
    vintage: str | None = None
    economy: str | None = None
    level_unit: str = ""  # as its source states it, such as "EUR bn"

    @property
    def suffix(self) -> str:
        """After a number in a sentence."""
        return "%" if self.scale == PERCENT and self.kind != "log" else ""

    @property
    def unit(self) -> str:
        """For an axis."""
        if not self.period:
            return self.suffix or ((self.level_unit or "index") if self.kind == "level" else "own units")
        size = self.suffix or "fraction"
        return f"{size}, annualised" if self.is_annualised else f"{size} on the {self.period}"

    @property
    def span(self) -> int:
        """The quarters of news that one quarterly value holds."""
        return 4 if self.period == "year" else 1

    @property
    def quoted_quarters(self) -> float:
        """Growth is quoted at the pace of this many quarters."""
        return _QUARTERS_IN["year" if self.is_annualised else self.period or "quarter"]

    def to_logs(self, growth: Numbers) -> Numbers:
        """The change in the level's log over `span` quarters. Nothing can fall by more than all of it."""
        share = growth / (self.scale or PERCENT)
        logs = np.log1p(np.maximum(share, -0.9999)) if self.is_compounded else share
        return logs * (self.span / self.quoted_quarters)

    def from_logs(self, change: Numbers) -> Numbers:
        logs = change * (self.quoted_quarters / self.span)
        return (self.scale or PERCENT) * (np.expm1(logs) if self.is_compounded else logs)

    def log_of(self, raw: Pandas) -> Pandas:
        """The natural log of the level behind a level or a log."""
        return raw / self.scale if self.kind == "log" else np.log(raw.where(raw > 0))

    def moved_by(self, share: float, value: float) -> float:
        """The change in a value when the level behind it changes by this share."""
        logs = (self.scale or 1) * float(np.log1p(max(share, -0.9999)))
        return logs if self.kind == "log" else share * value

    def in_form(self, raw: Pandas, form: str) -> Pandas:
        """The values that are forecast under one of the target forms."""
        if form not in LEVEL_FORMS:
            return raw.diff() if form == "change" else raw
        growth = self.after(form)
        return growth.from_logs(self.log_of(raw).diff(growth.span))

    def after(self, form: str) -> "Meaning":
        """What `in_form` gives."""
        if form not in LEVEL_FORMS:
            return replace(self, kind="rate", scale=None, period=None) if form == "change" else self
        return self.as_growth("annualised" if form == "level" else "year", PERCENT, is_compounded=False)

    def as_growth(self, unit: str, scale: float, is_compounded: bool) -> "Meaning":
        period, is_annualised = ("quarter", True) if unit == "annualised" else (unit, False)
        growth = replace(self, kind="growth", scale=scale, is_compounded=is_compounded)
        return replace(growth, period=period, is_annualised=is_annualised)


def parse_unit(text: str) -> tuple[str, set[str]]:
    """One of TARGET_UNITS, and which of "log" and "fraction" qualify it."""
    if unit := unit_named(text):
        return unit, set(re.findall(r"(?<![a-z])(log|fraction)", text.casefold()))
    raise InputError(f"'{text}' is not a target unit. Choose {' or '.join(TARGET_UNITS)}.")
