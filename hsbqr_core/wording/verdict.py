"""What the scores say, in plain sentences."""

from collections.abc import Sequence

import numpy as np

from hsbqr_core.evaluation.brier import brier_scores
from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.evaluation.records import Period, Record
from hsbqr_core.evaluation.summary import breach_rate_p_value
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.wording.headline import percent
from hsbqr_core.wording.statistics import score, share

_SIGNIFICANCE = 0.05
# Beyond one quarter the test misses many faults, so a plainly high rate is reported without it.
_HIGH_RATE_MULTIPLE, _HIGH_RATE_BREACHES = 1.6, 10


def verdict(records: Sequence[Record]) -> str:
    """Who scores best, and whether the first model's breach rate is on target. For records of one horizon."""
    first = records[0]
    breaches = f"{_breach_rate(first)}, {_breach_judgement(first)}."
    if len(records) == 1:
        return breaches
    tail_winner, tail_gap = _contest(records, [record.quantile_score for record in records])
    crps_winner, crps_gap = _contest(records, [record.crps for record in records])
    second_subject = "" if crps_winner is tail_winner else f"{crps_winner.name} "
    best = "better" if len(records) == 2 else "best"
    return (
        f"{tail_winner.name} has the {best} tail score ({tail_gap}) "
        f"and {second_subject}the {best} CRPS ({crps_gap}). {breaches}"
    )


def short_verdict(records: Sequence[Record]) -> str:
    """One line, for the top of a page."""
    first, level = records[0], percent(records[0].level)
    rate = share(first.breach.mean())
    breached = f"{first.name}: Growth-at-Risk was breached {rate} of the time, against a target of {level}."
    if len(records) == 1:
        return breached
    best = min(records, key=lambda record: record.quantile_score.mean())
    rank = "Its tail score is the best." if best is first else f"{best.name} has a better tail score."
    return f"{breached} {rank}"


def scope(record: Record, period: Period) -> str:
    dates = record.target_dates
    left_out = not period.include_2020 and dates[0].year < 2020 < dates[-1].year
    return (
        f"Scored on {len(dates)} outcomes from {dates[0]} to "
        f"{dates[-1]}{', without 2020' if left_out else ''}."
    )


def poor_record(record: Record, historical: Record) -> str | None:
    """A warning if the breach rate is off, or the tail score worse than historical."""
    faults = []
    if breach_rate_p_value(record) < _SIGNIFICANCE or _is_breached_often(record):
        faults.append(f"{_breach_rate(record)}, {_breach_judgement(record)}.")
    own, simple = record.quantile_score.mean(), historical.quantile_score.mean()
    if own > simple:
        faults.append(
            f"Plain historical quantiles had a better tail score ({score(simple)} against {score(own)})."
        )
    return " ".join(["Treat this forecast with care.", *faults]) if faults else None


def _contest(records: Sequence[Record], losses: Sequence[np.ndarray]) -> tuple[Record, str]:
    """The winner, and its lead over the first model or, if that wins, over the runner-up."""
    means = [float(loss.mean()) for loss in losses]
    best, runner_up = np.argsort(means, kind="stable")[:2]
    rival = runner_up if best == 0 else 0
    p_value = diebold_mariano(losses[best], losses[rival], records[0].horizon)
    if score(means[best]) == score(means[rival]):
        judgement = "a tie"
    elif np.isnan(p_value):
        judgement = "too few forecasts to test"
    else:
        judgement = "a significant gap" if p_value < _SIGNIFICANCE else "a gap that could be luck"
    lead = f"{score(means[best])} against {score(means[rival])} for {records[rival].name}"
    return records[best], f"{lead}, {judgement}"


def _breach_rate(record: Record) -> str:
    return (
        f"Outcomes fell below the {percent(record.level)} quantile of {record.name} in "
        f"{record.breach.sum()} of {len(record.breach)} forecasts ({share(record.breach.mean())})"
    )


def _is_breached_often(record: Record) -> bool:
    is_high = record.breach.mean() > _HIGH_RATE_MULTIPLE * record.level
    return bool(is_high and record.breach.sum() >= _HIGH_RATE_BREACHES)


def _breach_judgement(record: Record) -> str:
    p_value = breach_rate_p_value(record)
    if np.isnan(p_value):
        return "too short a record to judge"
    if p_value >= _SIGNIFICANCE and _is_breached_often(record):
        return f"well above {percent(record.level)}, though the test cannot rule out luck"
    if p_value >= _SIGNIFICANCE:
        return f"not significantly different from {percent(record.level)}"
    if record.breach.mean() > record.level:
        return "significantly too often: it understated the risk"
    return "significantly too seldom: it overstated the risk"


def explain_brier(record: Record, data: BenchmarkData) -> str:
    """Empty when there is nothing to compare."""
    scores = brier_scores(record, data)
    if scores is None:
        return ""
    gap = ", a significant gap" if scores.p_value < 0.05 else ""
    return (
        "For the chance of a fall, the mean squared error (Brier score; "
        f"lower is better) is {scores.model:.3f} "
        f"for {record.name} and {scores.survey:.3f} for the survey, over {scores.n} quarters with "
        f"{scores.falls} falls{gap}."
    )
