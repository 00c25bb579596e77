"""A scenario's outcome in words and in a table."""

import pandas as pd

from hsbqr_core.analysis.risk import Risk, chance_beyond
from hsbqr_core.analysis.scenario import ScenarioResult
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.information.design import Design
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import amount, in_full, named_risk, outcome_dates, tiles


def explain(outcome: ScenarioResult, sample: Sample) -> str:
    if not outcome.moves["move"].any():
        return f"Pick a scenario, or shock any series, to see how {named_risk(sample)} would change."
    before, after = _at_risk(outcome, sample)
    is_same = amount(before, sample) == amount(after, sample)
    change = "stays at" if is_same else f"goes from {amount(before, sample)} to"
    dates = outcome_dates(sample, sample.origins[-1])
    return f"In this scenario, {named_risk(sample)} for {dates} {change} {in_full(after, sample)}."


def why_it_eases(outcome: ScenarioResult, sample: Sample) -> str:
    """To be said first of a shock that sounds adverse. Empty unless it lowers the risk."""
    before, after = _at_risk(outcome, sample)
    if amount(before, sample) == amount(after, sample) or (after > before) == sample.settings.is_upper:
        return ""
    return (
        "This is a past association, not a forecast of the shock's effect: such moves have mostly come when "
        "risk was low."
    )


def _at_risk(outcome: ScenarioResult, sample: Sample) -> list[float]:
    return [float(each.quantile(sample.settings.level)) for each in (outcome.baseline, outcome.scenario)]


def comparison(outcome: ScenarioResult, sample: Sample) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The headline measures of baseline and scenario: as numbers, and as text."""
    both = {"Baseline": outcome.baseline, "Scenario": outcome.scenario}
    numbers = [
        {"case": name} | vars(Risk.of(each, sample.settings.level)) | _beyond(each, sample)
        for name, each in both.items()
    ]
    text = [
        {"Case": name} | {tile.label: tile.value for tile in tiles(sample, each, None)}
        for name, each in both.items()
    ]
    return pd.DataFrame(numbers), pd.DataFrame(text)


def _beyond(distribution: Distribution, sample: Sample) -> dict[str, float]:
    """The table's chance, where that is not the chance of a fall."""
    settings = sample.settings
    is_other = settings.is_upper or settings.threshold is not None
    return {"chance_beyond_threshold": chance_beyond(distribution, settings)} if is_other else {}


def caveats(outcome: ScenarioResult, design: Design) -> list[str]:
    lines = [
        "A scenario shows what has tended to follow such conditions, not what a policy would cause.",
        (
            "A shock changes a series' newest reading. A group moves along its common factor, "
            "so that most members rise with a positive shock."
        ),
    ]
    if outcome.clipped:
        lines.append(
            f"{outcome.clipped} series were held at {design.scaling.clip:g} standard deviations from "
            "their mean, the most that the model accepts."
        )
    return [*lines, *filter(None, [model_of(design.sample.settings).scenario_caveat])]
