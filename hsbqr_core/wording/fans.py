"""What each reading of the paths is called."""

import math

import numpy as np

from hsbqr_core.analysis.year_ahead import LEVEL, QUARTERLY, YEARLY, Fan, fan_kinds
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import decimals, in_sentence, is_growth_over_a_year, target_name

_KIND_NAMES = {QUARTERLY: "Quarterly", YEARLY: "Year on year", LEVEL: "Level"}


def headline_fan(sample: Sample) -> str | None:
    """The kind of fan that holds the forecast's own outcome, if one does."""
    settings, kinds = sample.settings, fan_kinds(sample)
    if settings.outcome != "average" or settings.horizon == 1:
        return kinds[0]
    return YEARLY if is_growth_over_a_year(sample) and sample.uses_paths else None


def usual_fan(sample: Sample) -> str:
    """The kind of fan that is shown first."""
    return headline_fan(sample) or fan_kinds(sample)[0]


def fan_options(sample: Sample) -> dict[str, str]:
    """The kinds of fan on offer, with their names."""
    return {kind: name for kind, name in _KIND_NAMES.items() if kind in fan_kinds(sample)}


def fan_name(sample: Sample, kind: str) -> str:
    """What that kind of fan shows, as in "Year-on-year real GDP growth"."""
    if kind == fan_kinds(sample)[0]:
        return target_name(sample)
    label = sample.single(1).target.label
    if kind == LEVEL:
        name = sample.panel.names[sample.target.column]
        return (
            f"Level implied by {in_sentence(name, sample)}"
            if sample.target.form == "growth"
            else f"{name}, level"
        )
    return label if kind == QUARTERLY else f"Year-on-year {in_sentence(label, sample).removeprefix('the ')}"


def fan_decimals(sample: Sample, read: Fan) -> int:
    """Enough to show a tenth or less of the fan's width."""
    if read.kind == fan_kinds(sample)[0]:
        return decimals(sample)
    width = np.ptp(np.quantile(read.draws[:, -1], [0.05, 0.95]))
    return max(int(bool(read.suffix)), 1 - math.floor(math.log10(width)))
