"""Can the forecast be trusted? `judge` gives the one verdict, which every page, file and command quotes."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from hsbqr_core.analysis.drivers import at_risk
from hsbqr_core.charts.fans import backtest_fan, record_chart
from hsbqr_core.check import warnings_among
from hsbqr_core.checks import forecast_checks
from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.records import WITHOUT_2020, Period, align
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.forecasting.work import Run
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.downturns import downturn_sections
from hsbqr_core.topics.scoring import tables_of
from hsbqr_core.topics.verdict import Contest, Verdict
from hsbqr_core.wording.headline import amount, in_sentence, outcome_dates
from hsbqr_core.wording.real_time import reconstructed
from hsbqr_core.wording.score_tables import BLANK, backtest_sheet
from hsbqr_core.wording.statistics import score
from hsbqr_core.wording.verdict import misjudged

_HOW_IT_IS_TESTED = (
    "The model was run again for each past quarter, on earlier data alone. A line that is crossed too often "
    "understates the risk, and one that is hardly ever crossed overstates it."
)


@lru_cache(maxsize=32)
def judge(backtest: Backtest, *benchmarks: Backtest, period: Period = WITHOUT_2020) -> Verdict:
    """The verdict, by the breaches of the at-risk line and by its tail score against each benchmark's."""
    record = None
    contests = []
    with suppress(InputError):  # there is no outcome to score
        (record,) = align([backtest], period)
    for benchmark in benchmarks:
        with suppress(InputError):
            contests.append(Contest(benchmark, *align([benchmark, backtest], period)))
    return Verdict(record, sorted(contests, key=lambda contest: -contest.gain), period)


def verdict_of(outlook: Outlook, period: Period = WITHOUT_2020) -> Verdict | None:
    """The outlook's verdict, or None until its backtest and those of all the benchmarks are ready."""
    benchmarks = outlook.benchmarks
    backtest = outlook.backtest
    return None if backtest is None or benchmarks is None else judge(backtest, *benchmarks, period=period)


def real_time_sentence(backtest: Backtest, period: Period = WITHOUT_2020) -> str:
    """How often a real-time backtest's line was crossed. Empty with no outcome to score."""
    if (verdict := judge(backtest, period=period)).record is None:
        return ""
    rebuilt = " (before 2015, as reconstructed)" if reconstructed(backtest.sample) else ""
    judged = f" There the model {fault}." if (fault := misjudged(verdict.record)) else ""
    return f"In real time, on data as then published{rebuilt}: {in_sentence(verdict.count)}{judged}"


def whose_record(briefing: Briefing) -> str:
    """A sentence on whose record it is. Empty unless the figures follow a house view."""
    return "This record is the model's own, not the house view's." if briefing.house_view else ""


def needs(briefing: Briefing) -> list[Run | None]:
    runs = briefing.model.runs
    return [runs.latest, runs.benchmarks, runs.backtest, *(needs(briefing.year) if briefing.year else [])]


def sections(briefing: Briefing) -> list[Section]:
    """One finding, which is the year's where that leads, and then the appendix."""
    model = briefing.model
    verdict = verdict_of(model)
    assert verdict and model.backtest
    return [
        *of_the_year(briefing),
        replace(finding(briefing), is_finding=briefing.year is None),
        *evidence(briefing),
        *downturn_sections(model.backtest, model.benchmarks or []),
        *_scores(model.backtest, verdict),
    ]


def of_the_year(briefing: Briefing) -> list[Section]:
    """The year's finding and its downturns. Empty unless the year leads."""
    if (year := briefing.year) is None:
        return []
    assert year.model.backtest
    verdict = finding(year)
    charts = [replace(chart, title=f"{chart.title} a year ahead") for chart in verdict.charts]
    downturns = downturn_sections(year.model.backtest, year.model.benchmarks or [])
    return [
        replace(section, title=f"A year ahead, {section.title[0].lower()}{section.title[1:]}")
        for section in (replace(verdict, charts=charts), *downturns)
    ]


def finding(briefing: Briefing) -> Section:
    """The verdict with its chart, for an audience."""
    model = briefing.model
    verdict = verdict_of(model)
    assert verdict and model.backtest and model.latest
    return Section(
        verdict.headline,
        (whose_record(briefing), verdict.worst_miss, verdict.count, verdict.margin, verdict.caveats),
        charts=[record_chart(model.backtest, verdict.record)] if verdict.record else [],
        # The gravest is beside the answer.
        checks=warnings_among(forecast_checks(model.latest, briefing.sample))[1:3],
        notes=[_HOW_IT_IS_TESTED],
        is_finding=True,
    )


def evidence(briefing: Briefing) -> list[Section]:
    """The whole verdict beside the backtest, and the contest with each benchmark."""
    model = briefing.model
    verdict = verdict_of(model)
    assert verdict and model.backtest
    past = Section(
        "Track record",
        (whose_record(briefing), verdict.sentence, verdict.worst_miss, verdict.count, verdict.statistics),
        charts=[backtest_fan(model.backtest, height=300)] if verdict.record else [],
        sheet="Scores",
        data=[backtest_sheet(model.backtest)],
    )
    if not (verdict.record and verdict.contests):
        return [past]
    return [
        past,
        Section("The benchmarks, then and now", tables=[benchmarks_table(model, verdict)], sheet="Scores"),
    ]


def _scores(backtest: Backtest, verdict: Verdict) -> list[Section]:
    """Against history alone, and any benchmark that is ahead."""
    rivals = [
        contest.backtest for contest in verdict.contests if contest is verdict.winner or contest.is_history
    ]
    if not rivals:
        return []
    tables = tables_of(align([backtest, *rivals], verdict.period), with_shape=False)
    return [Section("Scores on common dates", tables=tables, sheet="Scores")]


def benchmarks_table(outlook: Outlook, verdict: Verdict) -> Table:
    """Each benchmark's tail score against the model's, and its own newest figure at risk."""
    sample = outlook.sample
    latest = outlook.latest
    record = verdict.record
    assert latest and record
    rows = [(record, np.nan, BLANK, latest)] + [
        (contest.benchmark, 1 - contest.gain, contest.standing.value, contest.backtest.forecasts[-1])
        for contest in verdict.contests
    ]
    frame = pd.DataFrame(
        {
            "Model": scored.name,
            "n": len(scored.actual),
            "Tail score": scored.quantile_score.mean(),
            "Ratio to the model's": ratio,
            "The model against it": standing,
            "Newest figure at risk": at_risk(newest, sample),
            "For": outcome_dates(sample, newest.origin),
        }
        for scored, ratio, standing, newest in rows
    )
    formats = {
        "Tail score": score,
        "Ratio to the model's": lambda ratio: BLANK if np.isnan(ratio) else f"{ratio:.2f}",
        "Newest figure at risk": lambda value: amount(value, sample),
    }
    text = frame.assign(**{name: frame[name].map(write) for name, write in formats.items()}).astype(str)
    note = (
        "The tail score is the average miss of the at-risk line, so a ratio below 1 is a benchmark that "
        "missed by less. Each ratio is on the dates that the benchmark shares with the model, and a gap is "
        "clear if it passes the Diebold-Mariano test."
    )
    return Table("Against each benchmark", frame, text, (note,))
