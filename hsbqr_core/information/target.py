"""A panel's series as the thing to forecast."""

import re
from dataclasses import dataclass, replace

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.meaning import LEVEL_FORMS, PERCENT, Meaning, Numbers, Pandas
from hsbqr_core.sources.panel import US_GDP, Panel, Spans, positive_log, usual_form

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
    values: pd.Series
    meaning: Meaning  # of `values`
    raw_meaning: Meaning  # of the panel's column
    label: str  # "Real GDP growth"
    given_title: str | None  # by the user
    definition: str  # one sentence on how the values were computed
    risk: str | None  # which of the panel's RISKS it measures
    recessions: Spans
    is_us_gdp: bool  # only then is the SPF comparable

    @property
    def economy(self) -> str | None:
        """A short name: "US", "Germany", "Euro area"."""
        return self.meaning.economy

    @property
    def title(self) -> str:
        """For a heading: "Germany: Real GDP growth", or the user's own words."""
        is_named = not self.economy or re.search(rf"\b{re.escape(self.economy)}\b", self.label)
        return self.given_title or (self.label if is_named else f"{self.economy}: {self.label}")

    @property
    def unit(self) -> str:
        """For an axis: "%, annualised"."""
        is_points = self.raw_meaning.suffix and not self.suffix
        return "percentage points" if is_points else self.meaning.unit

    @property
    def suffix(self) -> str:
        """After a number in a sentence: "%" or ""."""
        return self.meaning.suffix

    @property
    def span(self) -> int:
        """The quarters of news that one value holds."""
        return self.meaning.span

    @property
    def is_annualised(self) -> bool:
        return self.meaning.is_annualised

    def on_the_quarter(self, annualised: Numbers) -> Numbers:
        """As the percentage change on the quarter before, which is how most countries publish growth."""
        quarterly = self.meaning.as_growth("quarter", PERCENT, is_compounded=True)
        return quarterly.from_logs(self.meaning.to_logs(annualised))

    def measure(self, raw: Pandas) -> Pandas:
        """Values of the panel's column, or vintages of it, as they are forecast."""
        return self.raw_meaning.in_form(raw, self.form)


def target_of(panel: Panel, name: str | None = None, form: str | None = None) -> Target:
    """The series `name`, by default the panel's own target, in `form` or else its usual one."""
    column = panel.default_target if name is None else panel.column(name)
    raw, meaning, title = panel.values[column], panel.meaning(column), panel.names[column]
    form = form or usual_form(panel, column)
    if form in LEVEL_FORMS and meaning.kind != "log":
        positive_log(raw)  # raises, and names the cell
    risk = next((risk for risk, series in panel.risks.items() if series == column), None)
    given_title = panel.title if column == panel.default_target else None
    label = f"Change in {title}" if form == "change" else title
    if form in LEVEL_FORMS and not (given_title and re.search("growth|inflation", title, re.IGNORECASE)):
        label = "Inflation" if risk == "inflation" and not given_title else f"{title} growth"
    elif form == meaning.kind == "growth" and re.search(r"\b(gdp|product|output)$", title, re.IGNORECASE):
        label = f"{title} growth"
    return Target(
        column=column,
        form=form,
        values=meaning.in_form(raw, form),
        meaning=meaning.after(form),
        raw_meaning=meaning,
        label=label,
        given_title=given_title,
        definition=_DEFINITIONS[form],
        risk=risk,
        recessions=() if column in panel.foreign else panel.recessions,
        is_us_gdp=panel.is_us and column == US_GDP and form == "level",
    )


def as_rate(target: Target, panel: Panel, values: pd.Series) -> Target:
    """A target that is forecast through its changes, shown as the series itself."""
    if target.form != "change":
        raise InputError(
            f"The outcome 'level' is for a rate whose change is forecast, and '{target.column}' is not one. "
            "Choose another outcome (--outcome), or set the target form (--target-form) to change."
        )
    return replace(
        target,
        values=values,
        meaning=replace(target.meaning, scale=PERCENT if target.raw_meaning.suffix else None),
        label=panel.names[target.column],
        definition="The latest value plus the forecast changes of the quarters ahead.",
    )
