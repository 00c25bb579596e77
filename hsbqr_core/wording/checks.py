"""Warnings about a forecast and the data behind it, the gravest first, for pages, commands and briefings.

Each says that the number may be wrong. What changes nothing for the reader is a note, and is not here.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from hsbqr_core.analysis.drivers import filled_in
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information import checks
from hsbqr_core.information.design import build_design
from hsbqr_core.information.jumps import PLAIN, Jump
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.meaning import LEVEL_FORMS
from hsbqr_core.wording import last_checks
from hsbqr_core.wording.headline import amount, decimals, listing, number, risk_name
from hsbqr_core.wording.last_checks import IF_REBASED, named
from hsbqr_core.wording.news import month_name

_MATTERS = 0.03  # as a share of the forecast's 90% range
_MOST_NAMED = 4


@lru_cache(maxsize=32)
def data_warnings(sample: Sample) -> tuple[str, ...]:
    """Those that need no forecast."""
    found = [
        last_checks.future(sample),
        last_checks.leakage(sample),
        *_from_reading(sample),
        _season(sample),
        _guess(sample) or last_checks.absurd_size(sample),
        last_checks.repeats(sample),
        _ties(sample),
        *_jumps(sample),
        last_checks.leap(sample),
        _blanks(sample),
        _seasonal_predictors(sample),
    ]
    return tuple(filter(None, found))


def result_warnings(forecast: Forecast, sample: Sample) -> tuple[str, ...]:
    """Those on one forecast, by any model."""
    found = [
        last_checks.narrow(forecast, sample),
        last_checks.out_of_line(forecast, sample),
        _missing(forecast, sample),
    ]
    return tuple(filter(None, found))


def _missing(forecast: Forecast, sample: Sample) -> str | None:
    """Names the series that are missing at the origin, if the result hangs on them."""
    stakes = filled_in(forecast, sample)
    stakes = stakes[stakes > _MATTERS * np.ptp(forecast.distribution.quantile([0.05, 0.95]))]
    if stakes.empty:
        return None
    move, places = np.hypot.reduce(stakes.to_numpy()), decimals(sample)
    return (
        f"No value for {forecast.origin} in {_some(stakes.index, sample)}. The forecast uses an estimate "
        f"from earlier quarters, and the real value could move {risk_name(sample, opens_sentence=False)} by "
        f"{number(move, places + (round(move, places) == 0))} or more."
    )


def some_of(names: Sequence[str] | pd.Index) -> str:
    quoted = [f"'{name}'" for name in names]
    if len(quoted) > _MOST_NAMED:
        quoted[_MOST_NAMED - 1 :] = [f"{len(quoted) - _MOST_NAMED + 1} more"]
    return listing(quoted)


def _some(columns: Iterable[str], sample: Sample) -> str:
    return some_of([sample.panel.names.get(column, column) for column in columns])


def _from_reading(sample: Sample) -> list[str]:
    """A doubt about what the file's own target is lapses once the settings say so, or choose another."""
    is_settled = sample.settings.target_form or sample.target.column != sample.panel.default_target
    return [line for line in sample.panel.warnings if not (is_settled and "--target-form" in line)]


def _season(sample: Sample) -> str | None:
    if not checks.is_seasonal(sample):
        return None
    (low, high), medians = checks.seasonal_swing(sample)
    advice = "Use a seasonally adjusted series"
    if sample.target.form == "level":
        advice = "Forecast year-on-year growth (--target-form year-on-year), or use an adjusted series"
    return (
        f"{named(sample)} looks seasonal: the target is typically {amount(medians[0], sample)} in "
        f"Q{low} and {amount(medians[1], sample)} in Q{high}. The model does not know the season, so do not "
        f"quote this forecast. {advice}."
    )


def _guess(sample: Sample) -> str | None:
    if not checks.is_guess_implausible(sample):
        return None
    low, high = (amount(value, sample) for value in np.nanquantile(sample.growth, [0.25, 0.75]))
    taken, other = ("a level", "a growth rate, a rate or a log")
    if sample.target.form not in LEVEL_FORMS:
        taken, other = "a growth rate", "a level"
    return (
        f"{named(sample)} was taken to be {taken}, which gives implausible growth: half of it lies "
        f"between {low} and {high}. If it is {other}, say what the target is (--target-form)."
    )


def _ties(sample: Sample) -> str | None:
    if (tie := checks.commonest_tie(sample)) is None:
        return None
    value, times, count = tie
    state = "unchanged" if value == 0 and sample.target.form != "growth" else f"exactly {value:zg}"
    return (
        f"{named(sample)} is {state} in {times} of {count} quarters. The model assumes smooth "
        "outcomes and does not suit a target with so many ties: its chances and ranges are unreliable."
    )


def _jumps(sample: Sample) -> list[str]:
    # A month at fault also moves its quarter, and the month is the better name.
    months = {(jump.column, jump.period.asfreq("Q")) for jump in sample.jumps if jump.period.freqstr == "M"}
    jumps = [
        jump
        for jump in sample.jumps
        if (jump.column, jump.period) not in months and jump.period.asfreq("Q") >= sample.quarters[0] - 2
    ]
    typos = [_cell(jump, sample) for jump in jumps if jump.is_typo]
    lines = []
    if typos:
        more = f"; and {len(typos) - _MOST_NAMED} more" if len(typos) > _MOST_NAMED else ""
        lines.append(
            f"Likely typing error{'s' * (len(typos) > 1)}, treated as missing: "
            f"{'; '.join(typos[:_MOST_NAMED])}{more}. Correct the data or, if they are right, keep extreme "
            "values (--outliers keep)."
        )
    for jump in (jump for jump in jumps if not jump.is_typo):
        is_target = jump.column == sample.target.column
        if jump.is_newest and (is_target or jump.size >= PLAIN):
            use = "The forecast starts from it, but does not learn from it" if is_target else "It is used"
            lines.append(f"Check the newest value: {_cell(jump, sample)}. {use}. {IF_REBASED}")
        elif is_target and jump.period.asfreq("Q") > sample.quarters[0]:
            lines.append(
                f"The target has a break in its level: {_cell(jump, sample)}, and it does not come back. "
                "That distorts the forecast. If its base or units changed, splice it, or start after the "
                "break (--start)."
            )
    return lines


def _blanks(sample: Sample) -> str | None:
    if (blanks := checks.recent_blanks(sample)).empty:
        return None
    names = [month_name(each) if blanks.freqstr == "M" else str(each) for each in blanks]
    if len(names) > _MOST_NAMED:
        names = [f"{len(names)} periods from {names[0]} to {names[-1]}"]
    effect = "The forecast rests on an estimate from the months nearby"
    if sample.panel.values[sample.target.column].loc[sample.quarters[-1] + 1 :].count():
        effect = f"So the forecast is made from {sample.quarters[-1]}, and its later values are not used"
    return f"{named(sample)} has no value for {listing(names)}. {effect}. Fill the gap if you can."


def _cell(jump: Jump, sample: Sample) -> str:
    period, value, neighbour, monthly = jump.period, jump.value, jump.neighbour, sample.panel.monthly
    if jump.is_typo and monthly and monthly.makes_quarters and jump.column in monthly.values:
        months = monthly.values[jump.column].loc[period.asfreq("M", "start") : period.asfreq("M", "end")]
        distance = (months.dropna() - neighbour).abs()
        if len(distance) and distance.max() > 2 * distance.median():
            period, value = distance.idxmax(), months[distance.idxmax()]
    return f"{named(sample, jump.column)} is {value:,.6g} in {period}, next to {neighbour:,.6g}"


def _seasonal_predictors(sample: Sample) -> str | None:
    design = build_design(sample, sample.origins[-1])
    names = checks.seasonal_predictors(design.sample, design.used)
    if not (names := [name for name in names if name != sample.target.column]):
        return None
    return (
        f"Seasonal predictors: {_some(names, sample)}. The seasons drown their signal. "
        "Use seasonally adjusted series, or leave them out (--predictors)."
    )
