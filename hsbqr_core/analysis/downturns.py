"""The deepest fall of the level within eight quarters: along the model's paths, and in the past.

Quarters are given as changes in the level's natural log. A trough is the lowest level against the starting
one, in percent, and zero if the level never falls below it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.quantile_regression import check_loss
from hsbqr_core.forecasting.results import Paths
from hsbqr_core.information.sample import PANDEMIC, Sample, in_pandemic
from hsbqr_core.sources.meaning import PERCENT, Meaning

QUARTERS = 8
ONE_IN = 20  # the fall that scenarios are measured against
RECORD_LEVELS = (0.01, 0.02, 1 / ONE_IN)
_LEAST_ANNUALISED = 2.5  # root mean square, in percent; growth on the quarter is seldom as large


def growth_meaning(sample: Sample) -> Meaning:
    """How the target's quarters chain into a level. Raises if they do not, and guesses a missing unit."""
    target = sample.single(1).target
    meaning = target.meaning
    if target.form == "change" or meaning.kind == "rate" or target.risk in ("inflation", "unemployment"):
        raise InputError(
            f"A stress path is a fall in output, and the target is '{target.label}'. "
            "Choose real GDP as the target (--target)."
        )
    if target.span > 1:
        raise InputError(
            "A stress path runs from quarter to quarter, and the target is growth on the year. Use GDP's "
            "level as it is (--target-form level), or its growth on the quarter."
        )
    if meaning.period:
        return meaning
    scale, usual = meaning.scale or PERCENT, target.values[~in_pandemic(target.values.index)]
    is_annualised = np.sqrt((usual**2).mean()) * PERCENT / scale > _LEAST_ANNUALISED
    return meaning.as_growth("annualised" if is_annualised else "quarter", scale, meaning.is_compounded)


def past_changes(sample: Sample) -> pd.Series:
    """The log change of the level in each of the sample's quarters."""
    single = sample.single(1)
    return growth_meaning(sample).to_logs(single.target.values.reindex(single.quarters))


def levels(changes: np.ndarray) -> np.ndarray:
    """The level after each quarter along the last axis, in percent above the starting one."""
    return 100 * np.expm1(np.cumsum(changes, axis=-1))


def troughs(changes: np.ndarray) -> np.ndarray:
    """The trough of each path along the last axis, in percent."""
    return np.minimum(levels(changes[..., :QUARTERS]).min(axis=-1), 0)


def past_falls(changes: pd.Series) -> pd.DataFrame:
    """By origin whose next eight quarters are known: `trough` in percent, its `quarter`, and `has_2020`."""
    padded = np.append(changes.to_numpy()[1:], np.full(QUARTERS, np.nan))
    ahead = np.lib.stride_tricks.sliding_window_view(padded, QUARTERS)
    is_known = np.isfinite(ahead).all(axis=1)
    origins, ahead = changes.index[is_known], ahead[is_known]
    columns = {
        "trough": troughs(ahead),
        "quarter": origins + 1 + levels(ahead).argmin(axis=1),
        "has_2020": in_pandemic(origins + QUARTERS, QUARTERS + 1),
    }
    return pd.DataFrame(columns, index=origins)


@dataclass(frozen=True)
class Downturn:
    """A past fall, from the origin that it was deepest from."""

    peak: pd.Period
    low: pd.Period
    trough: float  # percent

    @property
    def name(self) -> str:
        """The years in which output fell: "2008–09"."""
        first, last = (self.peak + 1).year, self.low.year
        return str(first) if first == last else f"{first}–{last % 100:02}"

    @property
    def is_pandemic(self) -> bool:
        return self.peak < PANDEMIC[1] and self.low >= PANDEMIC[0]


def downturns(falls: pd.DataFrame) -> list[Downturn]:
    """The episodes among `past_falls`, the deepest first. Falls that share a quarter or a name are one."""
    found: list[Downturn] = []
    for peak, trough, low, _ in falls[falls["trough"] < 0].sort_values("trough", kind="stable").itertuples():
        fall = Downturn(peak, low, trough)
        if all((low <= other.peak or peak >= other.low) and fall.name != other.name for other in found):
            found.append(fall)
    return found


@dataclass(frozen=True, eq=False)
class FallRecord:
    """A backtest of the trough, in percent. Frames have a row for each origin and a column for each level."""

    model: pd.DataFrame  # quantiles at RECORD_LEVELS
    history: pd.DataFrame  # those of the troughs that were complete at the origin
    actual: pd.Series  # NaN while unknown
    scored: pd.PeriodIndex  # the origins whose eight quarters are known, and clear of 2020

    def breaches(self, quantiles: pd.DataFrame) -> pd.Series:
        """By level, the share of scored origins whose trough was deeper."""
        return quantiles.loc[self.scored].gt(self.actual[self.scored], axis=0).mean()

    def losses(self, quantiles: pd.DataFrame) -> np.ndarray:
        """The check loss of the 1-in-20 fall at each scored origin."""
        return check_loss((self.actual - quantiles[1 / ONE_IN])[self.scored].to_numpy(), 1 / ONE_IN)

    @property
    def relative_score(self) -> float:
        """The model's mean loss over that of history alone. Below 1 the model is better."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return float(self.losses(self.model).sum() / self.losses(self.history).sum())


def fall_record(sample: Sample, every: Sequence[Paths]) -> FallRecord:
    """From eight-quarter paths at past origins. History leaves out 2020 if the model does."""
    meaning, falls = growth_meaning(sample), past_falls(past_changes(sample))
    origins, clear = pd.PeriodIndex([paths.origin for paths in every], freq="Q"), falls[~falls["has_2020"]]
    past = (falls if sample.settings.pandemic == "include" else clear)["trough"]
    model = [np.quantile(troughs(meaning.to_logs(paths.draws())), RECORD_LEVELS) for paths in every]
    history = [past.loc[: origin - QUARTERS].quantile(RECORD_LEVELS).to_numpy() for origin in origins]
    return FallRecord(
        pd.DataFrame(model, origins, list(RECORD_LEVELS)),
        pd.DataFrame(history, origins, list(RECORD_LEVELS)),
        falls["trough"].reindex(origins),
        origins.intersection(clear.index),
    )
