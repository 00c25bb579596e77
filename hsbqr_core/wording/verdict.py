"""What the scores say, in plain sentences. The figures are left to the tables."""

from collections.abc import Sequence

import numpy as np

from hsbqr_core.evaluation.brier import brier_scores
from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.evaluation.records import Period, Record
from hsbqr_core.evaluation.summary import breach_rate_p_value
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.wording.headline import listing, percent
from hsbqr_core.wording.statistics import leaders

SIGNIFICANCE = 0.05
# On short or overlapping records the test misses many faults, so a plainly high rate is reported without it.
_HIGH_RATE_MULTIPLE = 1.6
_BREACHES_TO_DOUBT, _BREACHES_TO_WARN = 5, 10


def verdict(records: Sequence[Record]) -> str:
    """Whether the first model's breach rate is on target, and who scores best. For records of one horizon."""
    return f"{breach_verdict(records[0])} {ranking(records)}".strip()


def breach_verdict(record: Record) -> str:
    p_value, side = breach_rate_p_value(record), "above" if record.sample.settings.is_upper else "below"
    count, breaches = len(record.breach), int(record.breach.sum())
    if np.isnan(p_value):
        judgement = "has too short a record to judge"
    elif p_value < SIGNIFICANCE:
        judgement = f"{'understated' if breaches > count * record.tail_chance else 'overstated'} the risk"
    elif _is_breached_often(record, _BREACHES_TO_DOUBT):
        judgement = "may have understated the risk"
    else:
        judgement = "passes the breach test"
    due = count * record.tail_chance
    expected = f"about {due:.0f}" if due >= 1 else "under 1"
    return (
        f"{record.name} {judgement}: {breaches} of {count} outcomes {'was' if breaches == 1 else 'were'} "
        f"{side} its {percent(record.level)} quantile, against {expected} expected."
    )


def ranking(records: Sequence[Record]) -> str:
    """Who scores best in the tail and overall. Empty for a lone model."""
    if len(records) == 1:
        return ""
    tail = _contest(records, [record.quantile_score for record in records])
    overall = _contest(records, [record.crps for record in records])
    if tail == overall:
        return f"{tail[0]} both in the tail and overall{tail[1]}."
    second = "It leads overall too" if tail[0] == overall[0] else f"{overall[0]} overall"
    return f"{tail[0]} in the tail{tail[1]}. {second}{overall[1]}."


def scope(record: Record, period: Period) -> str:
    dates, settings = record.target_dates, record.sample.settings
    left_out = not period.include_2020 and dates[0].year < 2020 < dates[-1].year
    release = f", in real time against the {settings.release} release" if settings.real_time else ""
    return (
        f"Scored on {len(dates)} outcomes from {dates[0]} to "
        f"{dates[-1]}{', without 2020' if left_out else ''}{release}."
    )


def poor_record(record: Record, historical: Record) -> str | None:
    """A warning if the breach rate is off, or the tail score worse than historical."""
    faults = []
    if breach_rate_p_value(record) < SIGNIFICANCE or _is_breached_often(record, _BREACHES_TO_WARN):
        faults.append(breach_verdict(record))
    if 0 not in leaders(np.array([record.quantile_score.mean(), historical.quantile_score.mean()])):
        faults.append("Plain historical quantiles had a better tail score.")
    return " ".join(["Treat this forecast with care.", *faults]) if faults else None


def explain_brier(record: Record, data: BenchmarkData) -> str:
    """Empty when there is nothing to compare."""
    scores = brier_scores(record, data)
    if scores is None:
        return ""
    best = leaders(np.array([scores.model, scores.survey]))
    winner = (record.name, "the survey")[best[0]]
    doubt = "" if scores.p_value < SIGNIFICANCE else ", though that could be luck"
    result = f"{record.name} and the survey tie" if len(best) > 1 else f"{winner} does better{doubt}"
    return (
        f"On the chance of a fall, {result}. The Brier score is {scores.model:.3f} for {record.name} and "
        f"{scores.survey:.3f} for the survey; lower is better."
    )


def _contest(records: Sequence[Record], losses: Sequence[np.ndarray]) -> tuple[str, str]:
    """Who leads, and how surely over the first model or, if that leads, over the runner-up."""
    means = np.array([loss.mean() for loss in losses])
    best, *tied = leaders(means)
    if tied:
        return f"{listing([records[index].name for index in sorted([best, *tied])])} tie", ""
    rival = np.argsort(means)[1] if best == 0 else 0
    p_value = diebold_mariano(losses[best], losses[rival], records[0].overlap)
    if np.isnan(p_value):
        sureness = ", on too few forecasts to be sure"
    elif p_value < SIGNIFICANCE:
        sureness = f", clearly ahead of {records[rival].name}"
    else:
        sureness = f", but its lead over {records[rival].name} could be luck"
    return f"{records[best].name} does {'better' if len(records) == 2 else 'best'}", sureness


def _is_breached_often(record: Record, fewest: int) -> bool:
    is_high = record.breach.mean() > _HIGH_RATE_MULTIPLE * record.tail_chance
    return bool(is_high and record.breach.sum() >= fewest)
