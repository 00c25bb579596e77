"""What a mean score hides: each downturn, breaches in runs, and false alarms."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.analysis.episodes import Spell, dates_in, downturns_in, spells
from hsbqr_core.evaluation.comparison import SIGNIFICANCE
from hsbqr_core.evaluation.records import Record


@dataclass(frozen=True)
class PastForecast:
    """One past figure at risk beside its outcome, in the target's units."""

    origin: pd.Period
    at_risk: float
    actual: float
    miss: float  # how far the outcome went beyond the figure; negative if it stayed inside
    is_far: bool


@dataclass(frozen=True)
class DownturnRecord:
    """How the forecasts did whose outcome holds a quarter of one downturn."""

    spell: Spell
    before: PastForecast | None  # the last that was made before it began; None if the record starts later
    worst_outcome: float
    worst_miss: PastForecast
    forecasts: int
    breaches: int


def downturn_records(record: Record) -> list[DownturnRecord]:
    """One for each downturn that the record reaches, oldest first."""
    downturns = []
    for spell in downturns_in(record.sample):
        rows = np.flatnonzero(record.target_dates.isin(dates_in(spell, record.sample)))
        if not len(rows):
            continue
        earlier = rows[record.origins[rows] < spell.first]
        outcomes = record.actual[rows]
        downturns.append(
            DownturnRecord(
                spell,
                before=_past_forecast(record, earlier[-1]) if len(earlier) else None,
                worst_outcome=float(outcomes[np.argmax(_towards_risk(record, outcomes))]),
                worst_miss=_past_forecast(record, rows[np.argmax(_misses(record)[rows])]),
                forecasts=len(rows),
                breaches=int(record.breach[rows].sum()),
            )
        )
    return downturns


def far_misses(record: Record) -> list[DownturnRecord]:
    """The downturns that were missed by far, the worst first."""
    missed = [downturn for downturn in downturn_records(record) if downturn.worst_miss.is_far]
    return sorted(missed, key=lambda downturn: -downturn.worst_miss.miss)


def breach_runs(record: Record) -> list[Spell]:
    """By the outcomes' dates, the longest first: runs that independent breaches would seldom make."""
    runs = spells(record.target_dates[record.breach])
    unlikely = [
        run
        for run in runs
        if run.length > 1 and len(record.breach) * record.tail_chance**run.length < SIGNIFICANCE
    ]
    return sorted(unlikely, key=lambda run: -run.length)


def worst_false_alarm(record: Record) -> PastForecast | None:
    """The gravest figure at risk whose outcome was then no worse than the record's median outcome."""
    badness = _towards_risk(record, record.actual)
    rows = np.flatnonzero((badness <= np.median(badness)) & ~record.breach)
    if not len(rows):
        return None
    return _past_forecast(record, rows[np.argmax(_towards_risk(record, record.at_risk)[rows])])


def _towards_risk(record: Record, values: np.ndarray) -> np.ndarray:
    """The values, with the sign that makes the larger ones worse."""
    return values if record.sample.settings.is_upper else -values


def _misses(record: Record) -> np.ndarray:
    return _towards_risk(record, record.actual - record.at_risk)


def _past_forecast(record: Record, row: int) -> PastForecast:
    """A miss is far if it exceeds the distance from the forecast's median to its own 1-in-20 case."""
    miss = float(_misses(record)[row])
    one_in_twenty = record.grid[row, -1 if record.sample.settings.is_upper else 0]
    is_far = bool(miss > abs(one_in_twenty - record.median[row]))
    return PastForecast(
        record.origins[row], float(record.at_risk[row]), float(record.actual[row]), miss, is_far
    )
