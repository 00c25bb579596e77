"""The warnings as an audience can take them: what is at stake and why, without names, flags or remedies."""

from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter

UNDERSTATED = "The risk may be understated"

_UNQUOTABLE, _DOUBTFUL = "Do not quote this figure yet", "This figure may be wrong"
# A phrase of a warning, what it puts at stake, and its cause. The first that matches is used.
_CAUSES = (
    ("all but equals the outcome", UNDERSTATED, "one series seems to give the outcome away"),
    ("implausibly narrow", UNDERSTATED, "the forecast's range is implausibly narrow"),
    (f"{UNDERSTATED}: the last", UNDERSTATED, "recent outcomes lie outside the forecast's range"),
    (f"{UNDERSTATED}: any of the last", UNDERSTATED, "recent moves lie outside the forecast's range"),
    ("dated after today", _UNQUOTABLE, "some of the data are dated in the future"),
    ("looks seasonal", _UNQUOTABLE, "the data swing with the seasons, which the model ignores"),
    ("implausible", _UNQUOTABLE, "the data seem to have been misread"),
    ("so many ties", _UNQUOTABLE, "the series moves too seldom for this model"),
    ("this forecast's likely range", _DOUBTFUL, "recent outcomes lie outside the forecast's range"),
    ("repeats its value", _DOUBTFUL, "the latest values repeat an earlier one"),
    ("break in its level", _DOUBTFUL, "the series has a break in it"),
    ("typing error", _DOUBTFUL, "the data may hold a typing error"),
    ("has no value for", _DOUBTFUL, "the series has a recent gap"),
    ("No value for", "This figure may change", "some recent data are missing, and were estimated"),
    ("--target-unit", _DOUBTFUL, "the unit of the data was guessed"),
    ("--target-form", _DOUBTFUL, "what the data measure was guessed"),
    ("Seasonal predictors", _DOUBTFUL, "some of the data swing with the seasons"),
    ("sample is short", _DOUBTFUL, "it rests on few years of data"),
    ("too coarse", _DOUBTFUL, "the model's settings are too coarse"),
    ("not fully settled", "This figure is approximate", "the calculation has not fully settled"),
    ("too early for that much news", "This is not the latest forecast", "the monthly data end too early"),
    (UNDERSTATED, UNDERSTATED, "the appendix says why"),
    ("", _DOUBTFUL, "a check on the data raised a doubt"),
)


def is_grave(caution: str) -> bool:
    return caution.startswith((UNDERSTATED, _UNQUOTABLE))


def together(cautions: Sequence[str]) -> str:
    """What is at stake is said once for the causes that share it."""
    by_stake = groupby((caution.removesuffix(".").split(": ") for caution in cautions), key=itemgetter(0))
    return " ".join(f"{stake}: {'; '.join(cause for _, cause in rows)}." for stake, rows in by_stake)


def plain_cautions(warnings: Sequence[str]) -> list[str]:
    """One for each cause. Those that the risk may be understated lead; the rest keep their order."""
    found = [next(row for row in _CAUSES if row[0] in warning) for warning in warnings]
    found.sort(key=lambda row: (row[1] != UNDERSTATED, row[1] != _UNQUOTABLE))
    return list(dict.fromkeys(f"{stake}: {cause}." for _, stake, cause in found))
