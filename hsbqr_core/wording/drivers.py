"""The drivers in words."""

from collections.abc import Sequence
from typing import NamedTuple

from hsbqr_core.analysis.drivers import (
    RE_ESTIMATION,
    STARTING_POINT,
    TREND,
    WIDTH,
    Split,
    at_risk,
    named_splits,
    split_level,
)
from hsbqr_core.analysis.news import LESS_UNKNOWN, Step
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import amount, in_full, named_risk, opening, risk_name
from hsbqr_core.wording.moves import A_QUARTER_AGO, direction, pushes
from hsbqr_core.wording.news import news_move

ASSOCIATIONS = (
    "These are associations in past data, not causes. Related series share the credit between them."
)


class Explained(NamedTuple):
    sentence: str  # on the move
    splits: dict[str, Split]  # of the at-risk figure and then of its change, by name

    @property
    def pushes(self) -> str:
        """What moved it most each way."""
        _, *change = self.splits.values()
        return pushes(change[0]) if change else ""


def explain_quarter(sample: Sample, latest: Forecast, previous: Forecast | None = None) -> Explained:
    level, *change = named_splits(latest, previous, sample).values()
    name, now = named_risk(sample), in_full(level.total, sample)
    if previous is None:
        first = f"{opening(name)} is {now}. These data allow no earlier forecast to compare with."
        return Explained(first, {risk_name(sample): level})
    before = amount(at_risk(previous, sample), sample)
    moved = "stays at" if before == amount(level.total, sample) else f"went from {before} to"
    sentence = f"{direction(sample, latest, previous)}: {name} {moved} {now}."
    return Explained(sentence, {risk_name(sample): level, f"Change from {A_QUARTER_AGO}": change[0]})


def explain_news(steps: Sequence[Step]) -> Explained:
    last = steps[-1]
    assert last.split is not None and last.month is not None
    news = last.month.strftime("%B") if last.sample.edge.reach else last.forecast.origin + 1
    level, change = split_level(last.forecast, last.sample), f"Change with {news}"
    return Explained(news_move(steps), {risk_name(last.sample): level, change: last.split})


def glossary(sample: Sample, is_news: bool = False) -> list[str]:
    settings, model = sample.settings, model_of(sample.settings)
    start = "the figure if every series stood at its average"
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
