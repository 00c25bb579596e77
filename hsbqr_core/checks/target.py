"""Signs that the target, as a whole series, is not what it was taken for or does not suit the model."""

import numpy as np
import pandas as pd

from hsbqr_core.check import Check, Severity
from hsbqr_core.checks.measures import RECENT
from hsbqr_core.checks.words import UNDERSTATED, doubtful, finding, named, unquotable
from hsbqr_core.information.sample import Sample, in_pandemic
from hsbqr_core.information.seasons import is_too_seasonal
from hsbqr_core.sources.files.interpret.guesses import is_fraction
from hsbqr_core.sources.meaning import LEVEL_FORMS, PERCENT, TARGET_UNITS
from hsbqr_core.wording.headline import amount, number
from hsbqr_core.wording.news import month_name

_UPHEAVAL = 0.15  # a change in the log, in one quarter
_OF_LATE = 20  # quarters
_SLOWER = 2.5  # points a year
_TIES = 0.4
_WILD_GROWTH = 30
# Usual sizes in percent: of a year's growth, by the risk that it measures, and of an unemployment rate.
_PLAUSIBLE_GROWTH = {"growth": (0.5, 30), "inflation": (0.2, 60), None: (0.2, 150)}
_PLAUSIBLE_RATE = (0.5, 50)
_QUARTERLY_FRACTION = 0.02  # larger growth is more likely at a yearly pace
_MISREAD = "the data seem to have been misread"


def seasonal(sample: Sample) -> Check | None:
    if not is_too_seasonal(sample.quarters, sample.growth):
        return None
    medians = np.array([np.nanmedian(sample.growth[sample.quarters.quarter == q]) for q in range(1, 5)])
    low, high = (f"{amount(medians[at], sample)} in Q{at + 1}" for at in (medians.argmin(), medians.argmax()))
    detail = (
        f"{named(sample)} looks seasonal: the target is typically {low} and {high}. The model does not know "
        "the season, so do not quote this forecast."
    )
    remedy = "Use a seasonally adjusted series."
    if sample.target.form == "level":
        remedy = "Forecast year-on-year growth (--target-form year-on-year), or use an adjusted series."
    cause = "the data swing with the seasons, which the model ignores"
    return unquotable("seasonal-target", sample.target.column, cause, detail, remedy)


def ties(sample: Sample) -> Check | None:
    """A value that the target takes too often for a smooth distribution."""
    known = sample.growth[np.isfinite(sample.growth)]
    values, counts = np.unique(np.round(known / known.std(), 9), return_counts=True)
    if counts.max() < _TIES * len(known):
        return None
    value = values[counts.argmax()] * known.std()
    state = "unchanged" if value == 0 and sample.target.form != "growth" else f"exactly {value:zg}"
    detail = (
        f"{named(sample)} is {state} in {counts.max()} of {len(known)} quarters. The model assumes smooth "
        "outcomes and does not suit a target with so many ties: its chances and ranges are unreliable."
    )
    return unquotable("ties", sample.target.column, "the series moves too seldom for this model", detail)


def implausible_form(sample: Sample) -> Check | None:
    """A guessed form that gives what no growth rate looks like."""
    panel, target = sample.panel, sample.target
    if not panel.is_form_guessed or target.column != panel.default_target or sample.settings.target_form:
        return None
    known = sample.growth[np.isfinite(sample.growth) & ~in_pandemic(sample.quarters)]
    low, median, high = np.quantile(known, [0.25, 0.5, 0.75])
    persistence = np.corrcoef(known[1:], known[:-1])[0, 1]
    # Differencing what was steady already leaves noise that undoes itself, and logging a log leaves little.
    is_noise = persistence < -0.35 and abs(known.mean()) < 0.05 * known.std()
    is_off = max(abs(median), high - low) > _WILD_GROWTH or is_noise or max(abs(low), abs(high)) < 0.7
    if target.form == "growth" and persistence > 0.97 and abs(median) > _WILD_GROWTH:
        taken, other = "a growth rate", "a level"
    elif target.form == "level" and is_off and not seasonal(sample):
        taken, other = "a level", "a growth rate, a rate or a log"
    else:
        return None
    detail = (
        f"{named(sample)} was taken to be {taken}, which gives implausible growth: half of it lies between "
        f"{amount(low, sample)} and {amount(high, sample)}."
    )
    remedy = f"If it is {other}, say what the target is (--target-form)."
    return unquotable("implausible-form", target.column, _MISREAD, detail, remedy)


def implausible_size(sample: Sample) -> Check | None:
    """Growth, or an unemployment rate, that is far too large or small for its unit."""
    target, quarters = sample.target, sample.quarters
    is_jobless = target.risk == "unemployment" and target.raw_meaning.kind == "rate"
    meaning = target.raw_meaning if is_jobless else target.meaning
    if meaning.scale is None or not (is_jobless or meaning.kind == "growth"):
        return None
    values = sample.panel.values[target.column] if is_jobless else target.values
    quartiles = np.nanquantile(values.loc[quarters[~in_pandemic(quarters, target.span)]], [0.25, 0.75])
    size = max(*np.abs(quartiles), np.ptp(quartiles)) * PERCENT / meaning.scale
    # Growth over an unknown period may be a quarter's or a year's.
    yearly = size if is_jobless else size * 4 / meaning.quoted_quarters
    least, most = (
        _PLAUSIBLE_RATE if is_jobless else _PLAUSIBLE_GROWTH.get(target.risk, _PLAUSIBLE_GROWTH[None])
    )
    if not (0 < yearly < least or (yearly if meaning.period else size) > most):
        return None
    low, high = (f"{value:z.3g}" if abs(value) < 100 else number(value, 0) for value in quartiles)
    subject = f"the size of {named(sample)}" if target.form not in LEVEL_FORMS else "the growth found"
    unit = target.raw_meaning.unit if target.form == "change" else target.unit
    detail = (
        f"Do not quote this forecast yet: {subject} is implausible for its unit ({unit}), with half of the "
        f"values between {low} and {high}. Most likely the series is not what it was taken for."
    )
    remedy = "Say whether it is a level or a rate (--target-form), and in which unit (--target-unit)."
    return unquotable("implausible-size", target.column, _MISREAD, detail, remedy)


def fraction(sample: Sample) -> Check | None:
    """Growth of no stated unit that is too small to be in percent."""
    target = sample.target
    if (target.form, target.meaning.kind, target.meaning.period) != ("growth", "growth", None):
        return None
    low, high = np.nanquantile(sample.growth, [0.25, 0.75])
    is_output = target.column == sample.panel.default_target and not target.suffix
    if not is_output or not is_fraction(pd.Series(sample.growth), None):
        return None
    unit = "quarter" if max(abs(low), abs(high)) < _QUARTERLY_FRACTION else "annualised"
    unit = "month" if sample.panel.monthly and target.column in sample.panel.monthly.values else unit
    detail = (
        f"{named(sample)} looks like growth as a fraction, in which 0.01 is 1%: half of its values lie "
        f"between {low:z.2g} and {high:z.2g}. The figures are in those units, and not in percent."
    )
    remedy = f"If it is {TARGET_UNITS[unit].replace('%', 'growth')}, say so (--target-unit {unit})."
    return doubtful("fraction", target.column, "the unit of the data is not known", detail, remedy)


def upheaval(sample: Sample) -> Check | None:
    """A quarter outside the pandemic in which a world economy's GDP leapt, as in a war."""
    growth = _quarterly_gdp_growth(sample)
    growth = growth[~in_pandemic(growth.index, RECENT + 1)]
    if growth.empty or growth.abs().max() < _UPHEAVAL:
        return None
    quarter = growth.abs().idxmax()
    change = PERCENT * np.expm1(growth[quarter])
    detail = (
        f"GDP {'rose' if change > 0 else 'fell'} by {abs(change):.0f}% in {quarter} alone. One such quarter "
        "weighs heavily on so short a sample, and nothing in these data would foresee another."
    )
    remedy = f"To see how much it weighs, end the data before it (--end {quarter - 1}) or start after it."
    stake, cause = "This figure is rough", "one quarter of upheaval weighs heavily on it"
    return finding(Severity.WARNING, stake, "upheaval", sample.target.column, cause, detail, remedy)


def slowed(sample: Sample) -> Check | None:
    """The World Bank's GDP has grown far more slowly of late than in the years that the fit leans on."""
    growth = _quarterly_gdp_growth(sample)
    yearly_pace = 4 * PERCENT * growth[~in_pandemic(growth.index, RECENT + 1)]
    if sample.settings.window or len(yearly_pace) < 3 * _OF_LATE:
        return None
    earlier = yearly_pace.iloc[:-_OF_LATE]
    recent = yearly_pace.iloc[-_OF_LATE:]
    if min(earlier.median() - recent.median(), earlier.mean() - recent.mean()) < _SLOWER:
        return None
    detail = (
        f"Growth has slowed, from {earlier.mean():z.1f}% a year to {recent.mean():z.1f}% since "
        f"{recent.index[0].year}, without the pandemic. The forecast leans towards the faster years."
    )
    remedy = "Compare it with one from the last ten years alone (--window 40)."
    cause = "growth has slowed, and the model leans towards faster years"
    return finding(Severity.WARNING, UNDERSTATED, "slowed", sample.target.column, cause, detail, remedy)


def _quarterly_gdp_growth(sample: Sample) -> pd.Series:
    """The change in the log over the sample's quarters. Empty for any target but a world economy's growth."""
    target = sample.target
    growth = pd.Series(sample.growth, sample.quarters).dropna()
    if sample.panel.is_world and target.risk == "growth" and target.meaning.period == "quarter":
        return target.meaning.to_logs(growth)
    return growth.iloc[:0]


def future(sample: Sample, today: pd.Period | None = None) -> Check | None:
    """Quarters of the target that have not ended, or else months of news that lie ahead."""
    today, last = today or pd.Timestamp.today().to_period("M"), sample.quarters[-1]
    if last >= today.asfreq("Q"):
        first = max(today.asfreq("Q"), sample.quarters[0])
        rows = f"row for {last} ends" if first == last else f"rows for {first} to {last} are dated"
        remedy = f"End the data at the last real outcome (--end {first - 1} or earlier)."
    elif last.asfreq("M", "end") + max(sample.edge.reach.values(), default=0) > today:
        rows = f"months from {month_name(today + 1)} on are dated"
        remedy = "Remove them, or do without news (--months none)."
    else:
        return None
    detail = (
        f"The {rows} after today. Most likely that is a projection, or the dates are misread, and the "
        "forecast takes it for fact."
    )
    cause = "some of the data are dated in the future"
    return unquotable("future-dates", sample.target.column, cause, detail, remedy)
