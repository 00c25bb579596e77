"""What the scores say, in plain sentences. The figures are left to the tables."""

from collections.abc import Sequence

import numpy as np

from hsbqr_core.evaluation.comparison import SIGNIFICANCE
from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.evaluation.records import Period, Record
from hsbqr_core.evaluation.summary import breach_rate_p_value, brier_scores
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.wording.headline import listing, named_target, side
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


def has_better_tail(record: Record, other: Record) -> bool:
    """Whether `record` has the lower tail score, by more than a tie."""
    return 1 not in leaders(np.array([record.quantile_score.mean(), other.quantile_score.mean()]))


def which_to_use(records: Sequence[Record]) -> str:
    """By the tail score, then CRPS, among those that did not understate the risk. For two or more."""
    sound = [each for each in records if not (misjudged(each) and each.breach.mean() > each.tail_chance)]
    field = sound or records
    scores = np.array([each.quantile_score.mean() for each in field])
    best, *tied = (field[index] for index in leaders(scores))
    subject = named_target(best.sample)
    close = [
        each.name
        for each in field
        if each is not best
        and not diebold_mariano(best.quantile_score, each.quantile_score, best.overlap) < SIGNIFICANCE
    ]
    if not sound:
        return f"Use {best.name} for {subject}, with care: it scores best, but all understated the risk."
    overall = min((each for each in field if each is best or each.name in close), key=lambda e: e.crps.mean())
    if overall is not best and diebold_mariano(overall.crps, best.crps, best.overlap) < SIGNIFICANCE:
        return (
            f"Use {overall.name} for {subject}: {best.name} leads in the tail by no more than luck could "
            "give, and is clearly behind overall."
        )
    if len(close) == len(records) - 1:
        lead = "no model leads" if tied else f"{best.name} leads, but by no more than luck could give"
        return f"The models tie for {subject}: {lead}."
    if tied:
        return f"Use {listing([each.name for each in (best, *tied)], 'or')} for {subject}: they tie."
    among = "" if len(sound) == len(records) else " of those that did not understate the risk"
    doubt = f", though its lead over {listing(close)} could be luck" if close else ""
    return f"Use {best.name} for {subject}: it has the best tail score{among}{doubt}."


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


def misjudged(record: Record) -> str | None:
    """How the breach rate is off, if it is."""
    rate = record.breach.mean()
    if breach_rate_p_value(record) < SIGNIFICANCE:
        return f"{'understated' if rate > record.tail_chance else 'overstated'} the risk"
    is_high = rate > _HIGH_RATE_MULTIPLE * record.tail_chance and record.breach.sum() >= _BREACHES_TO_DOUBT
    return "may have understated the risk" if is_high else None
