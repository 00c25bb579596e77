"""What a series probably is: its values decide where they are clear, and its name where they are not.

Codes and forms rest on the first 20 observations. No forecast trains on fewer, so they do not look ahead,
except that a log is given up for a series that later reaches zero and for a small target that never rises,
and taken for a series that grows a hundredfold.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.check import Check
from hsbqr_core.sources.files import vocabulary
from hsbqr_core.sources.files.notes import warning
from hsbqr_core.sources.meaning import LEVEL_FORMS, PERCENT, Meaning, parse_unit
from hsbqr_core.sources.panel import FORM_OF_CODE, GUESSED_FORM
from hsbqr_core.sources.unit_words import growth_period

EARLY = 20
CODE_OF_FORM = {"growth": 1, "change": 2, "level": 5, "year-on-year": 5}
_SMALL = 25  # growth and interest rates are usually below this, and levels above


class Early:
    """The first observations of a series, and how they move."""

    def __init__(self, series: pd.Series) -> None:
        numbers = series.to_numpy()
        known = numbers[np.isfinite(numbers)]
        padding = int(np.argmax(known != known[0]))  # such as 99999 for "missing"
        known = known[padding:] if padding > 2 and not -99 < known[0] < 999 else known
        self.values = known[:EARLY]
        self.grows_hundredfold = bool(known.min() > 0 and np.median(known[-3:]) >= 100 * np.median(known[:3]))
        self.low, self.high = self.values.min(), self.values.max()
        self.steps = np.diff(self.values) if len(self.values) > 1 else np.zeros(1)
        with np.errstate(divide="ignore", invalid="ignore"):
            self.moves = np.nan_to_num(np.abs(self.steps / self.values[-len(self.steps) :]), posinf=1)
        self.usual_move = float(np.median(self.moves))

    @property
    def roughness(self) -> float:
        """Von Neumann's ratio: about 2 for noise, 0.5 for a random walk and 0 for a trend."""
        return float(np.mean(self.steps**2) / self.values.var()) if self.high > self.low else 0.0

    @property
    def is_seasonal(self) -> bool:
        yearly = self.values[4:] - self.values[:-4]
        return len(yearly) >= 8 and yearly.std() < 0.4 * self.steps.std()

    @property
    def is_trending(self) -> bool:
        return self.usual_move < 0.01 or abs(np.sign(self.steps).mean()) > 0.5

    @property
    def is_level(self) -> bool:
        """Whether it is too large or too smooth to be a growth rate, whatever its name."""
        creeps_up = self.low > 0 and self.usual_move < 0.015 and np.sign(self.steps).mean() > 0.5
        is_large = self.low > (_SMALL if self.usual_move < 0.03 else 2 * _SMALL) and self.usual_move < 0.12
        return bool(creeps_up or is_large or self.low > 400)

    @property
    def is_noise(self) -> bool:
        """Whether it is small and comes straight back, as no level does."""
        return self.high < _SMALL and len(self.values) >= 8 and self.roughness > 1 and not self.is_seasonal


class Guess(NamedTuple):
    code: int
    reason: str
    forgoes_log: bool = False  # whether a later value rules out the log that its start calls for


def explained_code(text: str, series: pd.Series, among_transformed: bool = False) -> Guess:
    """1 for what is already steady, 2 for drifting rates and logs, 5 for positive levels."""
    if log_scale(text, series):
        return Guess(2, "already in logs")
    early = Early(series)
    guess = _early_code(text, early, among_transformed)
    if guess.code == 5 and (series <= 0).any():
        first = series.index[series <= 0][0]
        return Guess(1 if early.usual_move > 0.08 else 2, f"{series[first]:g} in {first} has no log", True)
    return guess


def _early_code(text: str, early: Early, among_transformed: bool) -> Guess:
    is_named_growth = vocabulary.says_growth(text) or (
        vocabulary.hints_at_growth(text) and early.usual_move > 0.03
    )
    is_plain_level = early.low > 70 and early.usual_move < 0.04 and early.roughness < 0.3
    is_jumpy = early.high < 2 * _SMALL and early.usual_move > (0.25 if vocabulary.says_level(text) else 0.12)
    is_steady = (is_jumpy and not early.is_seasonal) or (early.is_noise and early.usual_move > 0.08)
    rules = (
        (early.low <= 0, 1, "reaches zero"),
        (among_transformed and (early.high < _SMALL or not early.is_trending), 1, "among transformed series"),
        (is_named_growth and not early.is_level, 1, "named as growth"),
        (vocabulary.says_steady(text) and not is_plain_level, 1, "named as a spread or gauge"),
        (vocabulary.says_rate(text) and early.low < 400, 2, "named as a rate or ratio"),
        (early.grows_hundredfold and not early.is_noise, 5, "grows a hundredfold"),
        (is_steady, 1, "small and jumpy"),
        (vocabulary.says_percent(text) and early.low < 400, 2, "in percent"),
        (early.high < 1, 2, "below one"),
    )
    return next((Guess(code, reason) for holds, code, reason in rules if holds), Guess(5, "a positive level"))


def guess_form(text: str, series: pd.Series, months: pd.Series | None) -> tuple[str, Check | None]:
    """How to forecast a target that is not a log, and a warning where the evidence is weak.

    As `explained_code`, but unlabelled growth may stay positive for years.
    """
    early = Early(series)
    code = _early_code(text, early, False).code
    if code == 5 and early.grows_hundredfold:
        return "level", None
    is_gdp = vocabulary.is_gdp_itself(text)
    moves_too_much = early.high < _SMALL and early.usual_move > (0.04 if is_gdp else 0.08)
    is_rate = vocabulary.says_rate(text) and not is_gdp
    is_growth = (moves_too_much and not early.is_seasonal) or (early.is_noise and (is_gdp or code == 2))
    if code == 1 or (is_growth and not is_rate) or (is_gdp and code == 2 and vocabulary.says_percent(text)):
        return "growth", None
    if code == 5 and early.low < 2 * _SMALL and (series <= 0).any():
        return "growth" if is_gdp or early.usual_move > 0.08 else "change", None
    known = series.dropna()
    if code == 5 and known.max() < _SMALL and not early.is_seasonal and not _rises(known):
        # At this size, one decimal is too coarse for anyone to publish a level in.
        written = (known if months is None else months.dropna()).to_numpy()
        is_coarse = np.allclose(written, written.round(1)) and not vocabulary.says_level(text)
        if is_coarse or (is_gdp and early.usual_move > 0.012):
            doubt = (
                f"Is '{series.name}' a growth rate? It stays between {known.min():.3g} and "
                f"{known.max():.3g} with no trend, so it is forecast as it is."
            )
            remedy = "Say what it is (--target-form) to settle this."
            return "growth", warning(GUESSED_FORM, doubt, remedy, str(series.name))
    return FORM_OF_CODE.get(code, "level"), None


def form_in_unit(unit: str, form: str, series: pd.Series, is_log: bool) -> str:
    """A unit says that the target is a rate, unless it is plainly a level."""
    if form in LEVEL_FORMS and (is_log or Early(series).is_level):
        return form
    return "change" if parse_unit(unit)[0] == "percent" and form != "growth" else "growth"


def _rises(known: pd.Series) -> bool:
    """Whether its steps from year to year are too often upward for a growth rate's."""
    return len(known) < EARLY or bool((known.diff(4).dropna() > 0).mean() > 2 / 3)


def moving_base(text: str, series: pd.Series) -> int:
    """100 for an index such as "previous year = 100", 1 for such a ratio, and 0 for anything else."""
    is_named = growth_period(text) not in (None, "annualised")
    if vocabulary.has_fixed_base(text) or not (is_named or vocabulary.is_gdp_itself(text)):
        return 0
    low, middle, high = np.nanquantile(series.to_numpy(), [0.1, 0.5, 0.9])
    if not is_named:
        return 100 if low > 90 and high < 115 and _spans_four_quarters(series) else 0
    return 100 if low > 90 and middle < 130 else int(low > 0.9 and high < 1.15)


def log_scale(text: str, series: pd.Series) -> float | None:
    """1 for a series in logs, 100 for one in 100 times logs.

    Logs move far less, for their size, than GDP ever does. Other levels can be as calm, so need the name too.
    """
    is_named = vocabulary.says_log(text) and not vocabulary.says_growth(text)
    if not is_named and not vocabulary.is_gdp_itself(text):
        return None
    early = Early(series)
    if early.low <= 0 or len(early.values) < 8 or (early.is_noise and not is_named):
        return None
    move = float(np.quantile(early.moves, 0.75))
    if vocabulary.may_be_timber(text) and np.quantile(np.abs(early.steps), 0.75) > 0.1:
        return None
    if early.high < 40 and move < (0.05 if is_named else 0.002):
        return 1 / np.log(10) if "log10" in text.casefold() else 1.0
    return 100.0 if early.low > 200 and early.high < 4000 and move < (0.005 if is_named else 0.002) else None


def are_transformed(columns: Sequence[pd.Series]) -> bool:
    """Whether so many series cross zero that their publisher must have made them all steady."""
    return len(columns) >= 10 and np.mean([Early(series).low < 0 for series in columns]) >= 0.75


def guess_meaning(text: str, series: pd.Series, code: int, has_signs: bool, step: str) -> Meaning:
    """The meaning of a series that has this code, and was published with a value for each `step`."""
    adjusted = {1: True, -1: False}.get(vocabulary.adjustment(text))
    if code > 3:
        return Meaning(is_adjusted=adjusted)
    if scale := log_scale(text, series):
        return Meaning("log", scale, is_adjusted=adjusted)
    is_percent = has_signs or vocabulary.says_percent(text)
    plain = Meaning("rate", PERCENT if is_percent else None, is_adjusted=adjusted)
    is_named = vocabulary.hints_at_growth(text) or vocabulary.is_gdp_itself(text)
    if code != 1 or (not is_named and (vocabulary.says_rate(text) or vocabulary.says_steady(text))):
        return plain
    plain = replace(plain, kind="growth", is_compounded=not vocabulary.says_continuous(text))
    if not is_named or Early(series).is_level:
        return plain
    period = growth_period(text) or ("year" if _spans_four_quarters(series) else None)
    period = {"step": step}.get(period or "", period)
    scale = 1.0 if not has_signs and is_fraction(series, period, is_percent) else PERCENT
    is_amount = not is_percent and period != "year" and _size(series) > 2 * _SMALL
    is_difference = vocabulary.says_difference(text) and (not period or vocabulary.says_rate(text))
    if is_amount or is_difference or period == "day":
        return plain
    if period is None:
        return plain if scale == 1 else replace(plain, scale=scale)
    meaning = plain.as_growth(period, scale, plain.is_compounded)
    return (
        replace(meaning, period="month") if step == "month" and vocabulary.is_monthly_pace(text) else meaning
    )


def is_fraction(series: pd.Series, period: str | None, is_named_percent: bool = False) -> bool:
    """Whether growth is too small to be in percent."""
    limit = 0.08 if period in ("quarter", "month") else 0.25
    return bool(_size(series) < limit / (1 + is_named_percent))


def _size(series: pd.Series) -> float:
    return float(np.nanquantile(np.abs(series.to_numpy()), 0.9))


def _spans_four_quarters(series: pd.Series) -> bool:
    """Each shock enters year-on-year growth once and leaves it four quarters later."""
    steps = series.diff()
    if steps.count() < 30 or steps.nunique() < 10:
        return False
    echo = max(0.3, 3 / np.sqrt(steps.count()))
    return bool(steps.autocorr(4) < -echo and series.autocorr(1) > 0.3)
