"""The drivers in words."""

from hsbqr_core.analysis.drivers import RE_ESTIMATION, STARTING_POINT, Split, remainder_name
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.wording.headline import difference, percent, risk_name

ASSOCIATIONS = (
    "These are associations in past data, not causes. Related series share the credit between them."
)


def explain_change(splits: dict[str, Split], previous: Forecast | None) -> str:
    """For the result of `named_splits`."""
    if previous is None:
        return "This is the first forecast that the data allow, so there is no change to explain."
    *_, change = splits.values()
    sample, groups = change.sample, change.groups
    moved = (
        f"{risk_name(sample)} moved {difference(change.total, sample, finer=1)} since the forecast from "
        f"{previous.origin}."
    )
    if groups.empty:
        return moved
    leading = groups.idxmax() if groups.sum() >= 0 else groups.idxmin()
    return f"{moved} New data account for {difference(groups.sum(), sample, finer=1)}, led by {leading}."


def glossary(sample: Sample) -> list[str]:
    return [
        (
            f"{STARTING_POINT}: the {percent(sample.settings.level)} regression's forecast with every "
            "series at its average."
        ),
        f"{RE_ESTIMATION}: the effect of one more quarter on the coefficients, with some simulation noise.",
        (
            f"{remainder_name(sample)}: "
            "the remainder between that one regression and the whole distribution's quantile."
        ),
    ]
