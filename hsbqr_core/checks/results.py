"""A last look at a forecast, whatever the model and the source.

The other checks look for known faults in the data. These look for what any misreading leaves behind.
"""

from collections.abc import Sequence

import numpy as np

from hsbqr_core.analysis.drivers import filled_in
from hsbqr_core.check import Check, Severity
from hsbqr_core.checks.measures import CALM_ROWS, RECENT, is_rate, moves, still_unknown, surprises, widths
from hsbqr_core.checks.words import UNDERSTATED, doubtful, finding, note_unless, some_named, understated
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import amount, decimals, number, risk_name
from hsbqr_core.wording.notes import diagnostics

_RANGE = (0.05, 0.95)
_NARROWEST = 0.25  # of the target's own surprises
_WORTH_NAMING, _MATTERS, _POOR_ERROR = 0.03, 0.075, 0.025  # as shares of the forecast's 90% range
_POOR_R_HAT, _UNMIXED_R_HAT = 1.1, 1.2
_POOR_EFFECTIVE_SIZE = 20


def narrow(forecast: Forecast, sample: Sample) -> Check | None:
    """A 90% range that is implausibly far below that of the target's own surprises."""
    origin, seen = forecast.origin, sample.view(forecast.origin)
    past = surprises(seen, origin, moves(seen)[seen.training_rows(origin), None])
    width, usual = _width(forecast), min(widths(past)[0], widths(past[-CALM_ROWS:])[0])
    if not width < _NARROWEST * still_unknown(seen) * usual:
        return None
    ours, theirs = (number(size, decimals(sample) + 1) for size in (width, usual))
    detail = (
        f"{UNDERSTATED}: this forecast's likely range is implausibly narrow, {ours} wide against {theirs} "
        "for past surprises. Most likely another series gives the outcome away, as a copy or a later vintage "
        "of the target would."
    )
    cause = "the forecast's range is implausibly narrow"
    return understated("narrow-range", "", cause, detail, "Leave it out (--predictors).")


def out_of_line(forecast: Forecast, sample: Sample) -> Check | None:
    """The last outcomes all lie on one side of the 90% range. A rate's level goes by its moves."""
    origin, seen = forecast.origin, sample.view(forecast.origin)
    low, high = forecast.distribution.quantile(_RANGE)
    last = seen.row(origin) - seen.settings.horizon
    start = seen.level_at(origin) if is_rate(seen) else seen.known_part(origin)
    distance = moves(seen)[max(0, last + 1 - RECENT) : last + 1] + start - (low + high) / 2
    # With the target's own months the range is rightly narrow, and past outcomes seldom lie in it.
    reach = (high - low) / 2 / still_unknown(seen)
    if not ((is_above := (distance > reach).all()) or (distance < -reach).all()):
        return None
    is_understated = is_above == sample.settings.is_upper
    what, recent = "outcomes", "the last four outcomes were all"
    if is_rate(sample) or start:
        what, recent = "moves", "any of the last four moves, if repeated, would end"
    detail = (
        f"{UNDERSTATED if is_understated else 'The risk may be overstated'}: {recent} "
        f"{'above' if is_above else 'below'} this forecast's likely range, {amount(low, sample)} to "
        f"{amount(high, sample)}. Unless this is a turning point, the model is misled by series that have "
        "ended or changed, or by a past unlike today."
    )
    remedy = "Try fewer series (--predictors) or a later start (--start)."
    cause = f"recent {what} lie outside the forecast's range"
    return (understated if is_understated else doubtful)("out-of-line", "", cause, detail, remedy)


def missing(forecast: Forecast, sample: Sample) -> Check | None:
    """Series that are missing at the origin, if the result hangs on them."""
    stakes = filled_in(forecast, sample)
    if (stakes := stakes[stakes > _WORTH_NAMING * _width(forecast)]).empty:
        return None
    move, places = np.hypot.reduce(stakes.to_numpy()), decimals(sample)
    detail = (
        f"No value for {forecast.origin} in {some_named(sample, stakes.index)}. The forecast uses an "
        "estimate from earlier quarters, and the real value could move "
        f"{risk_name(sample, opens_sentence=False)} by {number(move, places + (round(move, places) == 0))} "
        "or more."
    )
    stake, cause = "This figure may change", "some recent data are missing, and were estimated"
    check = finding(Severity.WARNING, stake, "missing-at-origin", ", ".join(stakes.index), cause, detail)
    return note_unless(move > _MATTERS * _width(forecast) and _shows(move, sample), check)


def simulation_error(forecasts: Sequence[Forecast], sample: Sample) -> Check | None:
    """Poor diagnostics. They are a warning only if the error shows in the figure, and may be large."""
    size, r_hat, error, width = diagnostics(forecasts)
    is_large = error > _POOR_ERROR * width
    is_settled = size >= _POOR_EFFECTIVE_SIZE and r_hat <= _POOR_R_HAT and not is_large
    if is_settled or round(error, places := decimals(sample) + 1) == 0:
        return None
    is_estimated = size >= _POOR_EFFECTIVE_SIZE and r_hat <= _UNMIXED_R_HAT
    detail = (
        f"The simulation has not fully settled: {risk_name(sample, opens_sentence=False)} is uncertain by "
        f"about ±{number(error, places)} from that alone."
    )
    advice = "Compare a few seeds" if sample.settings.effort == "thorough" else "Raise the effort"
    matters = _shows(error, sample) and (is_large or not is_estimated)
    remedy = f"{advice} before quoting a single forecast." if matters else "That is too little to matter."
    stake, cause = "This figure is approximate", "the calculation has not fully settled"
    check = finding(Severity.WARNING, stake, "simulation-error", "", cause, detail, remedy)
    return note_unless(matters, check)


def _shows(move: float, sample: Sample) -> bool:
    """Whether it would change the figure as it is read. Percentages are read to a tenth of a point."""
    is_percent = sample.target.suffix or sample.target.raw_meaning.suffix
    return bool(round(move, min(decimals(sample), 1) if is_percent else decimals(sample)))


def _width(forecast: Forecast) -> float:
    return float(np.ptp(forecast.distribution.quantile(_RANGE)))
