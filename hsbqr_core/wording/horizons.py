"""Horizons in words."""

from collections.abc import Sequence
from itertools import groupby

from hsbqr_core.analysis.year_ahead import YEAR
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import listing

COUNTS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight")


def quarters_ahead(horizons: Sequence[int]) -> str:
    """The horizons in words, as in "one to three, five and six quarters ahead"."""
    words = []
    for _, pairs in groupby(enumerate(horizons), lambda pair: pair[1] - pair[0]):
        run = [COUNTS[horizon] for _, horizon in pairs]
        words += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return "one quarter ahead" if words == ["one"] else f"{listing(words)} quarters ahead"


def period_ahead(sample: Sample) -> str:
    """What the forecast is for, as in "for the year ahead"."""
    settings = sample.settings
    if settings.horizon == 1:
        return "for the next quarter"
    if settings.horizon == YEAR and (settings.outcome != "quarter" or sample.target.span > 1):
        return "for the year ahead"
    if settings.outcome == "average":
        return f"for the next {COUNTS[settings.horizon]} quarters"
    return quarters_ahead([settings.horizon])
