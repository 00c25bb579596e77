"""What a forecast has seen, and what it has not."""

from collections.abc import Sequence

import pandas as pd

from hsbqr_core.analysis.drivers import at_risk
from hsbqr_core.analysis.news import Step
from hsbqr_core.information.news import QUARTER, last_month
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.panel import US_GDP
from hsbqr_core.wording.headline import amount, in_full, named_risk, outcome_dates

SAME_QUARTER = (
    "This follows one quarter's forecast as its months come in. "
    "For whether risk has risen, compare with a quarter ago, at the same stage."
)


def month_name(month: pd.Period) -> str:
    return month.strftime("%B %Y")


def seen(sample: Sample, origin: pd.Period | None = None) -> str:
    """As in "GDP to 2026Q2, monthly data to July 2026"."""
    origin = origin or sample.origins[-1]
    target, months = sample.target, sample.months_seen(origin)
    is_gdp = target.column == US_GDP or "gdp" in f"{target.column} {target.label}".casefold()
    if months is None:
        return f"data to {origin}"
    subject = f"{'GDP' if is_gdp else sample.panel.names[target.column]} to {origin}"
    if sample.edge.ahead and not sample.edge.reach:
        return f"{subject}, other series to {origin + 1}"
    return f"{subject}, monthly data to {month_name(last_month(origin, min(months, QUARTER)))}"


def unused_news(sample: Sample) -> str | None:
    """For a forecast from the latest origin."""
    edge, last = sample.edge, sample.quarters[-1]
    if sample.settings.real_time or edge.held <= min(edge.used or 0, QUARTER):
        return None
    later = f"monthly values to {month_name(last_month(last, edge.held))}"
    if (edge.used or 0) >= QUARTER:
        return f"The data also hold {later}. News past {last + 1}, the quarter after the origin, is not used."
    if edge.ahead and edge.held == QUARTER:
        later = f"predictors for {last + 1}, which has no '{sample.target.column}' yet"
    return (
        f"The data also hold {later}. This forecast leaves them unused; the latest news (--months latest) "
        "takes them in."
    )


def already_ended(sample: Sample, origin: pd.Period, today: pd.Period | None = None) -> str | None:
    """For the latest forecast, if its quarter is over. As of a month, today is that month's end."""
    settings = sample.settings
    month = today or pd.Timestamp.today().to_period("M")
    finished = (month - 1) if settings.as_of is None else settings.as_of
    is_latest = origin == sample.quarters[-1] and settings.end is None
    if not is_latest or last_month(origin + settings.horizon, 0) > finished:
        return None
    why = "its figure was not out yet" if settings.as_of else "these data do not hold its figure yet"
    tense = "had" if settings.as_of else "has"
    return f"{outcome_dates(sample, origin)} {tense} already ended, but {why}."


def step_name(step: Step) -> str:
    if step.month is None:
        return "Quarters only"
    if step.sample.edge.used == 0:
        return f"End of {step.month.strftime('%B')}"
    return f"With {step.month.strftime('%B') if step.sample.edge.reach else step.forecast.origin + 1}"


def news_move(steps: Sequence[Step]) -> str:
    """What the latest step did to the at-risk figure of its own quarter."""
    before, last = steps[-2:]
    sample, origin = last.sample, last.forecast.origin
    assert last.month is not None
    old, new = (at_risk(step.forecast, step.sample) for step in (before, last))
    data = f"{last.month.strftime('%B')}'s data" if sample.edge.reach else f"Data for {origin + 1}"
    name = f"{named_risk(sample)} for {outcome_dates(sample, origin)}"
    if amount(old, sample) == amount(new, sample):
        return f"{data} left {name} at {in_full(new, sample)}."
    return f"{data} moved {name} from {amount(old, sample)} to {in_full(new, sample)}."
