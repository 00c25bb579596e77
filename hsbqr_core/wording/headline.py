"""A forecast's headline numbers in words."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.analysis.risk import Risk
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models import MODEL_NAMES
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.sample import Sample


@dataclass(frozen=True)
class Tile:
    """One headline number, ready to show."""

    label: str
    value: str
    change: str | None
    explanation: str
    higher_is_worse: bool = False


def decimals(sample: Sample) -> int:
    """Enough to show a tenth or less of the target's usual movement, whatever its units."""
    return max(0, 1 - math.floor(math.log10(np.nanstd(sample.growth))))


def number(value: float, digits: int, signed: bool = False) -> str:
    return f"{value:{'+' if signed else ''}z,.{digits}f}"


def amount(value: float, sample: Sample) -> str:
    return number(value, decimals(sample)) + sample.target.suffix


def difference(value: float, sample: Sample, finer: int = 0) -> str:
    return number(value, decimals(sample) + finer, signed=True) + (" pts" if sample.target.suffix else "")


def percent(level: float) -> str:
    return f"{100 * level:g}%"


def chance(probability: float) -> str:
    return "<1%" if probability < 0.005 else ">99%" if probability > 0.995 else f"{probability:.0%}"


def outcome_dates(sample: Sample, origin: pd.Period) -> str:
    horizon = sample.settings.horizon
    is_span = sample.settings.outcome == "average" and horizon > 1
    return f"{origin + 1}–{origin + horizon}" if is_span else str(origin + horizon)


def outcome_name(sample: Sample, origin: pd.Period, opens_sentence: bool = False) -> str:
    """As in "real GDP growth in 2026Q2"."""
    label, dates = sample.target.label, outcome_dates(sample, origin)
    if not opens_sentence:
        label = re.sub(r"(^|(?<=^Change in ))[A-Z](?=[a-z]+\b)", lambda capital: capital[0].lower(), label)
        label = re.sub("^change in ", "the change in ", label)
    return f"{label}, averaged over {dates}," if "–" in dates else f"{label} in {dates}"


def odds(level: float) -> str:
    """With its article: "a 1-in-20"."""
    text = f"1-in-{1 / level:.0f}" if math.isclose(1 / level, round(1 / level)) else percent(level)
    return f"an {text}" if text.startswith(("8", "11%", "18%")) else f"a {text}"


def headline(sample: Sample, origin: pd.Period, distribution: Distribution) -> str:
    level = sample.settings.level
    gar = amount(float(distribution.quantile(level)), sample)
    return f"There is {odds(level)} chance that {outcome_name(sample, origin)} is below {gar}."


def spread_of_views(sample: Sample, forecasts: Mapping[str, Forecast]) -> str:
    """How far models' forecasts from one origin differ on Growth-at-Risk."""
    ranked = sorted(
        (float(each.distribution.quantile(sample.settings.level)), model) for model, each in forecasts.items()
    )
    low, high = (f"{amount(gar, sample)} ({MODEL_NAMES[model]})" for gar, model in (ranked[0], ranked[-1]))
    subject = f"Growth-at-Risk for {outcome_dates(sample, next(iter(forecasts.values())).origin)}"
    return f"{subject} is {low}." if len(ranked) == 1 else f"{subject} ranges from {low} to {high}."


def tiles(sample: Sample, now: Distribution, before: Distribution | None) -> list[Tile]:
    """Growth-at-Risk, expected shortfall, the chance of a fall and the median, with changes from `before`."""
    level = sample.settings.level
    risk, old = Risk.of(now, level), Risk.of(before or now, level)

    def tile(field: str, label: str, explanation: str) -> Tile:
        value = getattr(risk, field)
        change = difference(value - getattr(old, field), sample)
        return Tile(label, amount(value, sample), change if before else None, explanation)

    likelier = number(100 * (risk.chance_of_fall - old.chance_of_fall), 0, signed=True)
    fall = Tile(
        "Chance that GDP falls" if sample.target.is_us_gdp else "Chance below zero",
        chance(risk.chance_of_fall),
        f"{likelier} pts" if before else None,
        "The odds of a negative outcome",
        higher_is_worse=True,
    )
    return [
        tile("gar", f"Growth-at-Risk ({percent(level)})", f"{percent(level)} of outcomes are worse"),
        tile("shortfall", "Expected shortfall", f"The average of those worst {percent(level)}"),
        fall,
        tile("median", "Median", "As likely to be beaten as missed"),
    ]
