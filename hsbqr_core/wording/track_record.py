"""A model's own record, for the Outlook page, the Monitor and the briefing."""

from dataclasses import dataclass

import numpy as np

from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.breach_range import breach_rate_range
from hsbqr_core.evaluation.records import Period, Record, align
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.wording.statistics import leaders, score
from hsbqr_core.wording.verdict import poor_record, scope, verdict

_FEWEST_TO_JUDGE = 30
_FEW_BREACHES = 5  # a record in which fewer are due cannot tell a good tail from a poor one
_PERIOD = Period(include_2020=False)


@dataclass(frozen=True)
class TrackRecord:
    records: list[Record]  # the model's and the historical quantiles'; empty with no outcome to score
    summary: str
    warning: str | None


def track_record(backtest: Backtest, historical: Backtest) -> TrackRecord:
    try:
        records = align([backtest, historical], _PERIOD)
    except InputError:
        untested = "This model has no past forecast to be judged on."
        return TrackRecord([], untested, f"Treat this forecast with care. {untested}")
    count = len(records[0].actual)
    too_few = (
        f"Treat this forecast with care. Its record holds only {count} forecasts, too few to judge a tail."
    )
    warning = poor_record(*records) or (too_few if count < _FEWEST_TO_JUDGE else None)
    sentences = [verdict(records), scope(records[0], _PERIOD), _how_little(records[0])]
    return TrackRecord(records, " ".join(filter(None, sentences)), warning)


def combined_advice(backtest: Backtest, combined: Backtest) -> str | None:
    """A pointer to the combined forecast, if it did better in the tail and no worse overall."""
    try:
        own, other = align([backtest, combined], _PERIOD)
    except InputError:
        return None
    tail = np.array([own.quantile_score.mean(), other.quantile_score.mean()])
    if 0 in leaders(tail) or 1 not in leaders(np.array([own.crps.mean(), other.crps.mean()])):
        return None
    return (
        f"The combined forecast has the better record here: a tail score of {score(tail[1])} against "
        f"{score(tail[0])}, and {other.breach.sum()} breaches against {own.breach.sum()} in "
        f"{len(own.breach)} forecasts."
    )


def _how_little(record: Record) -> str | None:
    count = len(record.breach)
    if count * record.tail_chance >= _FEW_BREACHES:
        return None
    low, high = breach_rate_range(int(record.breach.sum()), count)
    wider = ", or further, since the forecasts overlap" if record.overlap > 1 else ""
    return (
        f"So short a record proves little: the true breach rate could be anywhere from {low:.0%} to "
        f"{high:.0%}{wider}."
    )
