"""A panel's series as the thing to forecast."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.panel import ON_THE_YEAR, US_GDP, Panel, Spans, positive_log, usual_form

Table = TypeVar("Table", pd.Series, pd.DataFrame)

LEVEL_FORMS = ("level", "year-on-year")
_DEFINITIONS = {
    "level": "Growth is 400 times the change in the log, not the compounded rate of press releases.",
    "year-on-year": "Growth is 100 times the change in the log from the same quarter a year before.",
    "change": "The change from the quarter before, in the series' own units.",
    "growth": "The series as it stands in the data.",
}


@dataclass(frozen=True, eq=False)
class Target:
    """The series to forecast, in the units in which it is forecast."""

    column: str
    form: str  # one of TARGET_FORMS
    log_scale: float | None  # of a series that is this many times a log already
    values: pd.Series
    label: str  # "Real GDP growth"
    unit: str  # for an axis: "%, annualised"
    suffix: str  # after a number in a sentence: "%" or ""
    definition: str  # one sentence on how the values were computed
    risk: str | None  # which of the panel's RISKS it measures
    recessions: Spans
    is_us_gdp: bool  # only then is the SPF comparable

    @property
    def span(self) -> int:
        """The quarters of news that one value holds."""
        return 4 if self.unit == ON_THE_YEAR else 1

    def measure(self, raw: Table) -> Table:
        """Other raw values of the series, such as another vintage's, in the target's form."""
        return _in_form(raw, self.form, self.log_scale)


def target_of(panel: Panel, name: str | None = None, form: str | None = None) -> Target:
    column = panel.default_target if name is None else panel.column(name)
    form = form or usual_form(panel, column)
    risk = next((risk for risk, series in panel.risks.items() if series == column), None)
    raw, title = panel.values[column], panel.names[column]
    if form in LEVEL_FORMS and column not in panel.log_scales:
        positive_log(raw)  # raises, and names the cell
    growth = "Inflation" if risk == "inflation" else f"{title} growth"
    words = {
        "level": (growth, "%, annualised", "%"),
        "year-on-year": (growth, ON_THE_YEAR, "%"),
        "change": (f"Change in {title}", "own units", ""),
        "growth": (title, *own_unit(panel, column)),
    }[form]
    recessions = () if column in panel.foreign else panel.recessions
    is_us_gdp = panel.is_us and column == US_GDP and form == "level"
    scale = panel.log_scales.get(column)
    values = _in_form(raw, form, scale)
    return Target(column, form, scale, values, *words, _DEFINITIONS[form], risk, recessions, is_us_gdp)


def as_rate(target: Target, panel: Panel, values: pd.Series) -> Target:
    """A target that is forecast through its changes, shown as the series itself."""
    if target.form != "change":
        raise InputError(
            f"The outcome 'level' is for a rate whose change is forecast, and '{target.column}' is not one. "
            "Choose another outcome (--outcome), or set the target form (--target-form) to change."
        )
    unit, suffix = own_unit(panel, target.column)
    definition = "The latest value plus the forecast changes of the quarters ahead."
    label = panel.names[target.column]
    return replace(target, values=values, label=label, unit=unit, suffix=suffix, definition=definition)


def _in_form(raw: Table, form: str, log_scale: float | None) -> Table:
    if form not in LEVEL_FORMS:
        return raw.diff() if form == "change" else raw
    logs = np.log(raw.where(raw > 0)) if log_scale is None else raw / log_scale
    return 400 * logs.diff() if form == "level" else 100 * logs.diff(4)


def own_unit(panel: Panel, column: str) -> tuple[str, str]:
    """The raw series' unit for an axis, and its suffix in a sentence."""
    unit = panel.percent_units.get(column) or ("%" if panel.risks.get("unemployment") == column else None)
    return (unit, "%") if unit else ("own units", "")
