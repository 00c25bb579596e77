"""What the scores say, in plain sentences. The figures are left to the tables."""

from collections.abc import Sequence

import numpy as np

from hsbqr_core.evaluation.comparison import SIGNIFICANCE
from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.evaluation.records import Period, Record
from hsbqr_core.evaluation.summary import breach_rate_p_value
from hsbqr_core.wording.headline import listing, side
from hsbqr_core.wording.statistics import leaders

# On short or overlapping records the test misses many faults, so a plainly high rate is reported without it.
_HIGH_RATE_MULTIPLE = 1.6
_BREACHES_TO_DOUBT = 5


def verdict(records: Sequence[Record]) -> str:
    """Whether the first model's breach rate is on target, and who scores best. For records of one horizon."""
    return f"{breach_test(records[0])} {ranking(records)}".strip()


def breach_test(record: Record) -> str:
    """The result of the test of the breach rate."""
    if np.isnan(breach_rate_p_value(record)):
        return f"{record.name} has too short a record to judge."
    return f"{record.name} {misjudged(record) or 'passes the test of its breach rate'}."


def breach_count(record: Record, period: Period) -> str:
    """How often the line was crossed, and how often it should have been, in plain words."""
    count = len(record.breach)
    breaches = int(record.breach.sum())
    due = count * record.tail_chance
    sample = record.sample
    crossed = f"{'rose' if sample.settings.is_upper else 'fell'} {side(sample)} this line"
    times = {1: "once", 2: "twice"}.get(breaches, f"{breaches} times")
    happened = f"{crossed} {times}" if breaches else f"never {crossed}"
    right = f"about {due:.0f}" if due >= 1 else "once at most"
    without = " (2020 is left out)" if period.leaves_out_2020(record) else ""
    quarters = f"{count} past quarters" if count > 1 else f"{count} past quarter"
    return f"In {quarters} the outcome {happened}; {right} would be right{without}."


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
    """How many outcomes were scored, and from when to when."""
    dates, settings = record.target_dates, record.sample.settings
    left_out = period.leaves_out_2020(record)
    release = f", in real time against the {settings.release} release" if settings.real_time else ""
    return (
        f"Scored on {len(dates)} outcomes from {dates[0]} to "
        f"{dates[-1]}{', without 2020' if left_out else ''}{release}."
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
        sureness = f", with no clear difference from {records[rival].name}"
    return f"{records[best].name} scores best", sureness


def misjudged(record: Record) -> str | None:
    """How the breach rate is off, if it is."""
    rate = record.breach.mean()
    if breach_rate_p_value(record) < SIGNIFICANCE:
        return f"{'understated' if rate > record.tail_chance else 'overstated'} the risk"
    is_high = rate > _HIGH_RATE_MULTIPLE * record.tail_chance and record.breach.sum() >= _BREACHES_TO_DOUBT
    return "may have understated the risk" if is_high else None
