"""The last checks in words: what is wrong, its likeliest cause, and the fix. `checks` hands them on."""

import pandas as pd

from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information import last_checks
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.meaning import LEVEL_FORMS
from hsbqr_core.wording.headline import amount, decimals, number
from hsbqr_core.wording.news import month_name

_RANGE = (0.05, 0.95)
UNDERSTATED = "The risk may be understated"
IF_REBASED = "If it is a typing error, correct it. If it is a change of base or units, splice the series."


def named(sample: Sample, column: str | None = None) -> str:
    """A series, by default the target, as its reader knows it and as the data head it."""
    column = column or sample.target.column
    name = sample.panel.names.get(column, column)
    return f"'{column}'" if name == column else f"{name} ('{column}')"


def narrow(forecast: Forecast, sample: Sample) -> str | None:
    low, high = forecast.distribution.quantile(_RANGE)
    if (usual := last_checks.narrower_than(sample, forecast.origin, low, high)) is None:
        return None
    width, usual_width = (number(each, decimals(sample) + 1) for each in (high - low, usual))
    return (
        f"{UNDERSTATED}: this forecast's likely range is implausibly narrow, {width} wide "
        f"against {usual_width} for past surprises. Most likely another series gives the outcome away, as a "
        "copy or a later vintage of the target would. Leave it out (--predictors)."
    )


def out_of_line(forecast: Forecast, sample: Sample) -> str | None:
    low, high = forecast.distribution.quantile(_RANGE)
    if (side := last_checks.side_of_recent(sample, forecast.origin, low, high)) is None:
        return None
    wrong = UNDERSTATED if (side == "above") == sample.settings.is_upper else "The risk may be overstated"
    recent = "the last four outcomes were all"
    if last_checks.is_rate(sample):
        recent = "any of the last four moves, if repeated, would end"
    return (
        f"{wrong}: {recent} {side} this forecast's likely range, {amount(low, sample)} to "
        f"{amount(high, sample)}. Unless this is a turning point, the model is misled by series that have "
        "ended or changed, or by a past unlike today. Try fewer series (--predictors) or a later start "
        "(--start)."
    )


def leakage(sample: Sample) -> str | None:
    if (column := last_checks.leakage(sample, sample.origins[-1])) is None:
        return None
    return (
        f"{UNDERSTATED}: {named(sample, column)} all but equals the outcome that it is meant "
        "to predict. Most likely it is a copy or a later vintage of the target, or is dated too early. Leave "
        "it out (--predictors), or correct its dates."
    )


def absurd_size(sample: Sample) -> str | None:
    if (quartiles := last_checks.absurd_size(sample, sample.quarters[-1])) is None:
        return None
    low, high = (f"{each:z.3g}" if abs(each) < 100 else number(each, 0) for each in quartiles)
    target = sample.target
    subject = f"the size of {named(sample)}" if target.form not in LEVEL_FORMS else "the growth found"
    unit = target.raw_meaning.unit if target.form == "change" else target.unit
    return (
        f"Do not quote this forecast yet: {subject} is implausible for its unit ({unit}), with half of the "
        f"values between {low} and {high}. Most likely the series is not what it was taken for. Say whether "
        "it is a level or a rate (--target-form), and in which unit (--target-unit)."
    )


def repeats(sample: Sample) -> str | None:
    last = sample.quarters[-1]
    if not (count := last_checks.repeats(sample, last)):
        return None
    repeated = str(last) if count == 1 else f"{last - count + 1} to {last}"
    return (
        f"{named(sample)} repeats its value of {last - count} in {repeated}. Most likely it was filled down "
        "past its end, and the forecast takes that for fact. Blank the repeats, or end the data before them "
        f"(--end {last - count})."
    )


def leap(sample: Sample) -> str | None:
    column, quarter = sample.target.column, last_checks.recent_leap(sample, sample.quarters[-1])
    named_already = {jump.period.asfreq("Q") for jump in sample.jumps if jump.column == column}
    if quarter is None or {quarter - 1, quarter} & named_already:
        return None
    before, value = sample.panel.values[column].loc[quarter - 1 : quarter]
    return (
        f"Check {quarter}: {named(sample)} goes from {before:,.6g} to {value:,.6g}, far beyond its usual "
        f"moves, and the forecast takes that for fact. {IF_REBASED}"
    )


def future(sample: Sample) -> str | None:
    today, last = pd.Timestamp.today().to_period("M"), sample.quarters[-1]
    if (first := last_checks.first_in_future(sample, today)) is None:
        return None
    if first.freqstr == "M":
        rows, fix = (
            f"months from {month_name(first)} on are dated",
            "Remove them, or do without news (--months none)",
        )
    else:
        rows = f"row for {last} ends" if first == last else f"rows for {first} to {last} are dated"
        fix = f"End the data at the last real outcome (--end {first - 1} or earlier)"
    return (
        f"The {rows} after today. Most likely that is a projection, or the dates are misread, and the "
        f"forecast takes it for fact. {fix}."
    )
