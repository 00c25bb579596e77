"""Single values that are wrong or missing. `information.jumps` finds those that a fit must not see."""

from collections.abc import Iterator

import numpy as np

from hsbqr_core.check import Check
from hsbqr_core.checks.measures import CALM_ROWS, RECENT
from hsbqr_core.checks.words import doubtful, few, named, weighed
from hsbqr_core.information.jumps import PLAIN, Jump, in_crisis
from hsbqr_core.information.news import last_month
from hsbqr_core.information.sample import Sample, in_pandemic
from hsbqr_core.sources.meaning import LEVEL_FORMS
from hsbqr_core.wording.headline import listing
from hsbqr_core.wording.news import month_name
from hsbqr_core.wording.notes import MOST_NAMED

_UNLIKELY = 0.01
_LEAP = 4  # times the usual large move
_IF_REBASED = "If it is a typing error, correct it. If it is a change of base or units, splice the series."
_MISTYPED = "the data may hold a typing error"


def jumps(sample: Sample) -> Iterator[Check]:
    """Typing errors, newest values that leap, and breaks in the target."""
    # A month at fault also moves its quarter, and the month is the better name.
    months = {(jump.column, jump.period.asfreq("Q")) for jump in sample.jumps if jump.period.freqstr == "M"}
    in_sample = [
        jump
        for jump in sample.jumps
        if (jump.column, jump.period) not in months and jump.period.asfreq("Q") >= sample.quarters[0] - 2
    ]
    if typos := [jump for jump in in_sample if jump.is_typo]:
        cells = few([_cell(jump, sample) for jump in typos])
        errors = "errors" if len(typos) > 1 else "error"
        detail = f"Likely typing {errors}, treated as missing: {cells}."
        remedy = "Correct the data or, if they are right, keep extreme values (--outliers keep)."
        columns = list(dict.fromkeys(jump.column for jump in typos))
        check = doubtful("typing-error", ", ".join(columns), _MISTYPED, detail, remedy)
        yield weighed(sample, check, columns, any(_is_recent(jump, sample) for jump in typos))
    for jump in (jump for jump in in_sample if not jump.is_typo):
        is_target = jump.column == sample.target.column
        if jump.is_newest and (is_target or jump.size >= PLAIN):
            use = "The forecast starts from it, but does not learn from it" if is_target else "It is used"
            if is_target and sample.adds_known_quarters:
                use = "The forecast does not learn from it, and the year counts it as a usual quarter"
            detail = f"Check the newest value: {_cell(jump, sample)}. {use}."
            yield doubtful("newest-value", jump.column, _MISTYPED, detail, _IF_REBASED)
        elif is_target and jump.period.asfreq("Q") > sample.quarters[0]:
            detail = (
                f"The target has a break in its level: {_cell(jump, sample)}, and it does not come back. "
                "That distorts the forecast."
            )
            remedy = "If its base or units changed, splice it, or start after the break (--start)."
            yield doubtful("break", jump.column, "the series has a break in it", detail, remedy)
        elif not is_target and _spoils(jump, sample):
            detail = f"A predictor has a break in its level: {_cell(jump, sample)}. That drowns its signal."
            remedy = "Correct or splice it, blank what is wrong, or leave it out (--predictors)."
            check = doubtful("predictor-break", jump.column, "some of the data have a break", detail, remedy)
            yield weighed(sample, check, [jump.column], _is_recent(jump, sample))


def leap(sample: Sample) -> Check | None:
    """A lone move in the target's last year that is too small to be a `Jump`, and yet too large for it.

    The fit can bear it, but a year's growth that counts it is wrong by as much.
    """
    target = sample.target
    raw = sample.panel.values[target.column].loc[sample.quarters[0] : sample.quarters[-1]]
    moves = target.raw_meaning.in_form(raw, "level" if target.form == "year-on-year" else target.form)
    sizes = np.abs(moves.to_numpy() - moves.median())
    is_calm = ~in_pandemic(raw.index, RECENT + 1)
    earlier = sizes[:-RECENT][is_calm[:-RECENT] & np.isfinite(sizes[:-RECENT])]
    if len(earlier) < CALM_ROWS - RECENT or np.isnan(sizes[-RECENT:]).all():
        return None
    row = len(sizes) - RECENT + int(np.nanargmax(sizes[-RECENT:]))
    usual = np.nanmax([np.quantile(earlier, 0.95), *np.delete(sizes[row - 2 : row + 3], 2)])
    quarter = raw.index[row]
    is_collapse = quarter.year == 2020 and quarter.quarter < 3
    named_already = {jump.period.asfreq("Q") for jump in sample.jumps if jump.column == target.column}
    if not sizes[row] > _LEAP * usual > 0 or is_collapse or {quarter - 1, quarter} & named_already:
        return None
    detail = (
        f"Check {quarter}: {named(sample)} goes from {raw.iloc[row - 1]:,.6g} to {raw.iloc[row]:,.6g}, far "
        "beyond its usual moves, and the forecast takes that for fact."
    )
    return doubtful("recent-leap", target.column, _MISTYPED, detail, _IF_REBASED)


def repeats(sample: Sample) -> Check | None:
    """The target ends in repeats, and its past makes that no coincidence."""
    column = sample.target.column
    last = sample.quarters[-1]
    raw = sample.panel.values[column].loc[:last].dropna().to_numpy()
    is_same = np.isclose(raw[1:], raw[:-1], rtol=1e-12, atol=0)[::-1]
    count = int(is_same.argmin())
    fewest = 1 if sample.target.form in LEVEL_FORMS else 2  # rates are rounded, and may well stand still
    if count < fewest or is_same[count:].mean() ** count >= _UNLIKELY:
        return None
    repeated = str(last) if count == 1 else f"{last - count + 1} to {last}"
    detail = (
        f"{named(sample)} repeats its value of {last - count} in {repeated}. Most likely it was filled down "
        "past its end, and the forecast takes that for fact."
    )
    remedy = f"Blank the repeats, or end the data before them (--end {last - count})."
    return doubtful("repeats", column, "the latest values repeat an earlier one", detail, remedy)


def blanks(sample: Sample) -> Check | None:
    """Months, or else quarters, that are blank inside the target and bear on its latest forecast."""
    panel = sample.panel
    column = sample.target.column
    last = sample.quarters[-1]
    values = panel.values[column].loc[last:]
    effect = "The forecast rests on an estimate from the months nearby"
    if values.iloc[1:].count():
        effect = f"So the forecast is made from {last}, and its later values are not used"
    # Up to its last value if a gap holds the forecast back, and otherwise as far as the news goes.
    until = max(last_month(values.last_valid_index(), 0), last_month(last, sample.edge.reach.get(column, 0)))
    if panel.monthly and column in panel.monthly.values:
        # The last quarter's growth rests on the one before too.
        since = last_month(last, -5 if panel.monthly.makes_quarters else 1)
        values = panel.monthly.values[column].loc[since:]
    is_known = values.notna().to_numpy()
    gaps = values.index[~is_known & np.maximum.accumulate(is_known[::-1])[::-1]]
    if (gaps := gaps[gaps.asfreq("M", "end") <= until]).empty:
        return None
    names = [month_name(gap) if gaps.freqstr == "M" else str(gap) for gap in gaps]
    if len(names) > MOST_NAMED:
        names = [f"{len(names)} periods from {names[0]} to {names[-1]}"]
    detail = f"{named(sample)} has no value for {listing(names)}. {effect}."
    return doubtful("recent-gap", column, "the series has a recent gap", detail, "Fill the gap if you can.")


def _is_recent(jump: Jump, sample: Sample) -> bool:
    return bool(jump.period.asfreq("Q") > sample.origins[-1] - RECENT)


def _spoils(jump: Jump, sample: Sample) -> bool:
    """Real series leap too, as oil did in 1974. Once differenced, an old leap of that size does no harm."""
    small, large = sorted((abs(jump.value), abs(jump.neighbour)))
    stays = sample.panel.codes.get(jump.column) == 1 or _is_recent(jump, sample)
    return jump.size >= PLAIN and not in_crisis(jump.period) and (stays or large > 7 * small)


def _cell(jump: Jump, sample: Sample) -> str:
    period = jump.period
    value = jump.value
    neighbour = jump.neighbour
    monthly = sample.panel.monthly
    if jump.is_typo and monthly and monthly.makes_quarters and jump.column in monthly.values:
        months = monthly.values[jump.column].loc[period.asfreq("M", "start") : period.asfreq("M", "end")]
        distance = (months.dropna() - neighbour).abs()
        if len(distance) and distance.max() > 2 * distance.median():
            period, value = distance.idxmax(), months[distance.idxmax()]
    return f"{named(sample, jump.column)} is {value:,.6g} in {period}, next to {neighbour:,.6g}"
