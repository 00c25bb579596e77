"""The drivers in words."""

from collections.abc import Sequence

from hsbqr_core.analysis.drivers import (
    RE_ESTIMATION,
    STARTING_POINT,
    TREND,
    WIDTH,
    Split,
    named_splits,
    split_level,
)
from hsbqr_core.analysis.news import LESS_UNKNOWN, Step
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import difference, percent, risk_name
from hsbqr_core.wording.news import news_move

ASSOCIATIONS = (
    "These are associations in past data, not causes. Related series share the credit between them."
)
# A sentence, and the splits of the at-risk figure and of its change, by name.
Explained = tuple[str, dict[str, Split]]


def explain_quarter(sample: Sample, latest: Forecast, previous: Forecast | None = None) -> Explained:
    splits = named_splits(latest, previous, sample)
    level, *change = splits.items()
    return explain_change(splits, previous), {risk_name(sample): level[1]} | dict(change)


def explain_news(steps: Sequence[Step]) -> Explained:
    last = steps[-1]
    assert last.split is not None and last.month is not None
    news = last.month.strftime("%B") if last.sample.edge.reach else last.forecast.origin + 1
    level, change = split_level(last.forecast, last.sample), f"Change with {news}"
    return news_move(steps), {risk_name(last.sample): level, change: last.split}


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


def glossary(sample: Sample, is_news: bool = False) -> list[str]:
    settings, model = sample.settings, model_of(sample.settings)
    start = f"the {percent(settings.level)} regression's forecast with every series at its average"
    start += ", added to the latest value" if settings.outcome == "level" else ""
    meanings = {STARTING_POINT: start}
    if model.has_trend:
        meanings = {
            TREND: "the middle of the forecast if every series stood at its average",
            WIDTH: "how far from that middle a bad outcome lies, given the size of recent surprises",
        }
    if is_news:
        meanings[LESS_UNKNOWN] = "the rest of the move. A forecast narrows as more of its quarter is known"
    else:
        meanings[RE_ESTIMATION] = "what the model learned from one more quarter, and simulation noise"
    meanings |= filter(None, [model.remainder(settings)])
    return [f"{name}: {meaning}." for name, meaning in meanings.items()]
