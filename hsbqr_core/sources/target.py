"""A panel's series as the thing to forecast."""

from dataclasses import dataclass

import pandas as pd

from hsbqr_core.sources.panel import ON_THE_YEAR, US_GDP, Panel, Spans, positive_log

_FORM_OF_CODE = {1: "growth", 2: "change", 3: "change"}


@dataclass(frozen=True, eq=False)
class Target:
    """The series to forecast, in the units in which it is forecast."""

    column: str
    form: str  # one of TARGET_FORMS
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


def target_of(panel: Panel, name: str | None = None, form: str | None = None) -> Target:
    column = panel.default_target if name is None else panel.column(name)
    form = form or usual_form(panel, column)
    risk = next((risk for risk, series in panel.risks.items() if series == column), None)
    raw, title = panel.values[column], panel.names[column]
    growth = "Inflation" if risk == "inflation" else f"{title} growth"
    if form == "level":
        values, words = 400 * log_level(panel, column).diff(), (growth, "%, annualised", "%")
        definition = "Growth is 400 times the change in the log, not the compounded rate of press releases."
    elif form == "year-on-year":
        values, words = 100 * log_level(panel, column).diff(4), (growth, ON_THE_YEAR, "%")
        definition = "Growth is 100 times the change in the log from the same quarter a year before."
    elif form == "change":
        values, words = raw.diff(), (f"Change in {title}", "own units", "")
        definition = "The change from the quarter before, in the series' own units."
    else:
        values, words = raw, (title, *own_unit(panel, column))
        definition = "The series as it stands in the data."
    recessions = () if column in panel.foreign else panel.recessions
    is_us_gdp = panel.is_us and column == US_GDP and form == "level"
    return Target(column, form, values, *words, definition, risk, recessions, is_us_gdp)


def usual_form(panel: Panel, column: str) -> str:
    if column == panel.default_target and panel.target_form:
        return panel.target_form
    return "level" if column in panel.log_scales else _FORM_OF_CODE.get(panel.codes[column], "level")


def own_unit(panel: Panel, column: str) -> tuple[str, str]:
    """The raw series' unit for an axis, and its suffix in a sentence."""
    unit = panel.percent_units.get(column) or ("%" if panel.risks.get("unemployment") == column else None)
    return (unit, "%") if unit else ("own units", "")


def log_level(panel: Panel, column: str) -> pd.Series:
    raw = panel.values[column]
    return raw / panel.log_scales[column] if column in panel.log_scales else positive_log(raw)
