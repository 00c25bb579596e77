"""Numbers that stand for "no value". `information.placeholders` finds those that are read as blanks."""

import numpy as np
import pandas as pd

from hsbqr_core.check import Check
from hsbqr_core.checks.words import doubtful, few, named, weighed
from hsbqr_core.information.placeholders import chance_of_zero, find_placeholders, runs_of
from hsbqr_core.information.sample import Sample

_STICKY = 0.1  # a series that stands still more often, such as a policy rate, may rest at zero
_RARE_AT_THE_END, _RARE = 0.005, 1e-6


def codes(sample: Sample) -> Check | None:
    """Codes and zeros in the series that are in use."""
    if sample.settings.real_time or sample.settings.as_of:
        return None
    end = sample.settings.end
    placeholders = [
        placeholder
        for placeholder in find_placeholders(sample.source)
        if placeholder.column in (sample.target.column, *sample.series)
        and not (end and placeholder.periods[0].asfreq("Q") > end)
    ]
    if not placeholders:
        return None
    cells = few(
        [
            f"{named(sample, placeholder.column)} is {placeholder.value:.15g} in {_span(placeholder.periods)}"
            for placeholder in placeholders
        ]
    )
    is_newest = any(placeholder.periods[-1].asfreq("Q") >= sample.origins[-1] for placeholder in placeholders)
    opening = "Check the newest value" if is_newest else "Check the data"
    effect = "so it is treated as missing"
    remedy = "Leave such cells blank or, if they are right, keep extreme values (--outliers keep)."
    if sample.settings.outliers == "keep":
        effect, remedy = "but it is used as a number (--outliers keep)", "Leave such cells blank."
    detail = f"{opening}: {cells}. That looks like a code for a missing value, {effect}."
    subject = ", ".join(dict.fromkeys(placeholder.column for placeholder in placeholders))
    return doubtful("missing-code", subject, "some values seem to stand for missing data", detail, remedy)


def zeros(sample: Sample) -> Check | None:
    """Zeros in a row that could be real values of their series, but that chance would hardly give."""
    values = sample.panel.values.loc[sample.quarters[0] : sample.quarters[-1]]
    suspects = []
    for column in values.columns[(values.to_numpy() == 0).any(axis=0)]:
        is_target, series = column == sample.target.column, values[column].to_numpy()
        rest = series[np.isfinite(series) & (series != 0)]
        if not (is_target or column in sample.series) or len(rest) < 8:
            continue
        # A predictor that is never negative may have come to rest at its floor.
        if np.mean(np.diff(rest) == 0) > _STICKY or not (is_target or rest.min() < 0):
            continue
        # A run that ends the series counts for three quarters more.
        longest = max(
            runs_of(series == 0), key=lambda run: len(run) + (3 if run[-1] == len(series) - 1 else 0)
        )
        others = np.delete(series, longest)
        chance = chance_of_zero(others[np.isfinite(others)]) ** len(longest)
        is_last = longest[-1] == len(series) - 1
        is_rare = chance < _RARE and len(longest) > 1
        if is_rare or (is_target and is_last and chance < _RARE_AT_THE_END):
            suspects.append(
                (column, is_last, f"{named(sample, column)} is exactly 0 in {_span(values.index[longest])}")
            )
    if not suspects:
        return None
    columns, are_last, cells = zip(*suspects, strict=True)
    detail = f"Check the zeros: {few(cells)}. The forecast takes that for fact."
    remedy = "If they stand for values that were not published, leave those cells blank."
    check = doubtful("zeros", ", ".join(columns), "some zeros may stand for missing data", detail, remedy)
    return weighed(sample, check, columns, any(are_last))


def _span(periods: tuple[pd.Period, ...] | pd.Index) -> str:
    return " to ".join(dict.fromkeys(map(str, (periods[0], periods[-1]))))
