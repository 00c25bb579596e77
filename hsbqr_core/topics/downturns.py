"""Each downturn in the record: what was said before it, what happened, and the worst miss."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.analysis.episodes import follows_recessions
from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.misses import DownturnRecord, downturn_records, worst_false_alarm
from hsbqr_core.evaluation.records import WITHOUT_2020, Period, Record, align
from hsbqr_core.forecasting.models.registry import HISTORICAL
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.section import Section, Table
from hsbqr_core.wording.headline import amount, decimals, difference, outcome_dates
from hsbqr_core.wording.score_tables import BLANK

_COLUMNS = (
    "Said before: the last figure at risk made before it began, and in brackets that forecast's outcome. "
    "Worst miss: how far an outcome went beyond its figure. A miss is far if it exceeds the distance from "
    "the forecast's median to its 1-in-20 case."
)
_FROM_THE_DATA = (
    "runs of quarters that fell or were among the sample's worst tenth, and single quarters among its worst "
    "fortieth"
)


def downturn_noun(sample: Sample) -> str:
    """What a bad spell is called: a downturn or, in an upper tail that is not a recession's, a surge."""
    return "surge" if sample.settings.is_upper and not follows_recessions(sample) else "downturn"


def downturn_sections(
    backtest: Backtest, benchmarks: Sequence[Backtest], period: Period = WITHOUT_2020
) -> list[Section]:
    """One section, or none without an outcome to score. Its table has 2020 even if the scores do not."""
    history = [benchmark for benchmark in benchmarks if benchmark.model == HISTORICAL.key]
    try:
        scored = align([backtest, *history], period)
    except InputError:
        return []
    whole = align([backtest, *history], replace(period, include_2020=True))
    noun = downturn_noun(backtest.sample)
    alarms = [_false_alarm(record, is_history=record is not scored[0]) for record in scored]
    if not (downturns := downturn_records(whole[0])):
        return [Section(f"The record holds no {noun} to test the model on.", alarms, sheet="Downturns")]
    breached = sum(downturn.breaches > 0 for downturn in downturns)
    title = f"The model's line was breached in {breached} of {len(downturns)} {noun}s"
    if len(downturns) == 1:
        title = f"The model's line {'was breached' if breached else 'held'} in the record's one {noun}"
    table = _table(whole, period.leaves_out_2020(scored[0]))
    return [Section(f"{title}.", alarms, tables=[table], sheet="Downturns")]


def _false_alarm(record: Record, is_history: bool) -> str:
    if (alarm := worst_false_alarm(record)) is None:
        return ""
    sample = record.sample
    subject = "That of history alone" if is_history else "The model's worst false alarm"
    return (
        f"{subject} was {amount(alarm.at_risk, sample)} at risk for {outcome_dates(sample, alarm.origin)}, "
        f"when the outcome was {amount(alarm.actual, sample)}."
    )


def _table(records: Sequence[Record], leaves_out_2020: bool) -> Table:
    """For the model's record and, if it is there, that of history alone."""
    sample = records[0].sample
    heading = downturn_noun(sample).capitalize()
    numbers = []
    cells = []
    for model, *history in zip(*map(downturn_records, records), strict=True):
        row = {heading.lower(): str(model.spell), "worst_outcome": model.worst_outcome} | _numbers(
            model, sample
        )
        name = str(model.spell) if model.before else f"{model.spell}, its end only"
        shown = {heading: name, "Worst outcome": amount(model.worst_outcome, sample)}
        shown |= _cells(model, sample)
        for simple in history:
            row |= {f"history_{column}": value for column, value in _numbers(simple, sample).items()}
            shown |= {f"History: {column.lower()}": cell for column, cell in _cells(simple, sample).items()}
        numbers.append(row)
        cells.append(shown)
    dates = f"The dates come from the data: {_FROM_THE_DATA}."
    if sample.target.recessions and follows_recessions(sample):
        dates = f"The dates are the published recessions, together with {_FROM_THE_DATA}."
    notes = [_COLUMNS, dates]
    if leaves_out_2020:
        notes.append("2020 is shown here, but plays no part in the scores, the false alarms or the verdict.")
    title = f"Each {heading.lower()}, beside history alone" if records[1:] else f"Each {heading.lower()}"
    return Table(title, pd.DataFrame(numbers), pd.DataFrame(cells), notes, digits=decimals(sample) + 1)


def _numbers(downturn: DownturnRecord, sample: Sample) -> dict[str, object]:
    before = downturn.before
    worst = downturn.worst_miss
    return {
        "said_before": before.at_risk if before else np.nan,
        "its_outcome": before.actual if before else np.nan,
        "forecasts": downturn.forecasts,
        "breaches": downturn.breaches,
        "worst_miss": max(worst.miss, 0.0),
        "worst_miss_date": str(worst.origin + sample.settings.horizon) if downturn.breaches else "",
    }


def _cells(downturn: DownturnRecord, sample: Sample) -> dict[str, str]:
    before = downturn.before
    worst = downturn.worst_miss
    miss = "None"
    if downturn.breaches:
        miss = difference(worst.miss, sample).removeprefix("+") + (", far" if worst.is_far else "")
    return {
        "Said before": f"{amount(before.at_risk, sample)} ({amount(before.actual, sample)})"
        if before
        else BLANK,
        "Breaches": f"{downturn.breaches} of {downturn.forecasts}",
        "Worst miss": miss,
    }
