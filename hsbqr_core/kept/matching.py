"""Whether other data are about what a kept outlook forecast, and which of its forecasts matches today's."""

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.target import Target, target_of
from hsbqr_core.kept.outlook import Kept, KeptForecast, outcome_kind
from hsbqr_core.sources.publishers.renamed import id_among

# The typical gap between two versions of the target, in its typical deviations from its median.
# Unrelated series are 1.4 apart.
_ANOTHER_SERIES = 1.0
_MUCH_REVISED = 0.5
_FEWEST_IN_COMMON = 8
_MADE_FROM = {
    "level": "the quarterly growth of a level",
    "year-on-year": "the growth of a level over four quarters",
    "change": "the change of a rate",
    "growth": "a series as it stands",
}


def mismatch(kept: Kept, target: Target) -> str | None:
    """How `target` is not the kept one, as the end of a sentence about the kept outlook."""
    then = target_of(kept.panel)
    if then.economy and target.economy and then.economy.casefold() != target.economy.casefold():
        return f"is about another economy: {then.economy}, not {target.economy}"
    if id_among(then.column, [target.column]) is None:
        return f"has another target: {_named(then)}, not {_named(target)}"
    old, new = then.meaning, target.raw_meaning.after(target.form)
    if then.form != target.form:
        return f"is in another unit: it forecast {_MADE_FROM[then.form]}, not {_MADE_FROM[target.form]}"
    # What only one of them was told is no difference.
    is_scaled = old.scale and new.scale and old.scale != new.scale
    if is_scaled or (old.period and new.period and old.unit != new.unit):
        return f"is in another unit: {old.unit}, not {new.unit}"
    return None


def history_gap(kept: Kept, values: pd.Series) -> float:
    """How far another version of the raw target, by quarter, lies from the kept one once it is measured."""
    then = target_of(kept.panel)
    pairs = pd.concat([then.values, then.measure(values)], axis="columns").dropna().to_numpy()
    if len(pairs) < _FEWEST_IN_COMMON:
        return np.inf
    old, new = pairs.T
    return float(np.median(abs(new - old)) / (np.median(abs(old - np.median(old))) or old.std() or 1))


def is_another_series(kept: Kept, values: pd.Series) -> bool:
    """Two files may well call different things "gdp"."""
    return history_gap(kept, values) > _ANOTHER_SERIES


def is_much_revised(kept: Kept, values: pd.Series) -> bool:
    return history_gap(kept, values) > _MUCH_REVISED


def same_outcome(kept: Kept, sample: Sample, origin: pd.Period) -> KeptForecast:
    """The kept forecast of just what is forecast from `origin` today."""
    settings = sample.settings
    seen = sample.view(origin)
    cause = mismatch(kept, seen.target)
    if not cause and is_another_series(kept, seen.uncut.values[seen.target.column]):
        cause = (
            f"has another target, unit or economy: the past of its '{kept.panel.default_target}' is too "
            "unlike today's, or overlaps it too little, to be the same series revised"
        )
    if not cause and (kept.outcome == "level") != (settings.outcome == "level"):
        cause = "is in another unit: one forecasts the rate itself (--outcome level), the other its change"
    if cause:
        raise InputError(f"The kept outlook '{kept.name}' {cause}.")
    kind = outcome_kind(settings.outcome, settings.horizon)
    horizon = (origin - kept.origin).n + settings.horizon
    for forecast in kept.forecasts:
        if (forecast.outcome, forecast.horizon) == (kind, horizon) and (
            kind != "average" or origin == kept.origin
        ):
            return forecast
    raise InputError(f"The kept outlook '{kept.name}' {_out_of_reach(kept, sample, origin)}")


def _out_of_reach(kept: Kept, sample: Sample, origin: pd.Period) -> str:
    settings = sample.settings
    dates = [kept.origin + forecast.horizon for forecast in kept.quarters]
    horizons = [(date - origin).n for date in dates]
    covers = f"forecasts {dates[0]} to {dates[-1]}"
    shared = [horizon for horizon in horizons if 1 <= horizon <= 8]
    if not shared:
        return f"has no quarter in common with a forecast from {origin}: it {covers}."
    choice = f"a horizon of {shared[0]}" + (f" to {shared[-1]}" if len(shared) > 1 else "")
    if outcome_kind(settings.outcome, settings.horizon) == "average":
        return (
            f"has no forecast of the average over {origin + 1} to {origin + settings.horizon}. Compare "
            f"single quarters (--outcome quarter), at {choice}."
        )
    return f"{covers}, and today's forecast is of {origin + settings.horizon}. Choose {choice} (--horizon)."


def _named(target: Target) -> str:
    return target.label if target.column in target.label else f"{target.label} ({target.column})"
