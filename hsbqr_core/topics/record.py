"""Can the forecast be trusted? `judge` gives the one verdict, which every page, file and command quotes."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from hsbqr_core.analysis.drivers import at_risk
from hsbqr_core.charts.fans import backtest_fan, record_chart
from hsbqr_core.check import Check, Severity, warnings_among
from hsbqr_core.checks import forecast_checks
from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.coverage import breach_rate_range
from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.evaluation.records import Period, Record, align
from hsbqr_core.evaluation.summary import summarise
from hsbqr_core.forecasting.models.registry import HISTORICAL
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.forecasting.work import Run
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.wording.headline import amount, decimals, in_sentence, outcome_dates, side
from hsbqr_core.wording.real_time import reconstructed
from hsbqr_core.wording.score_tables import BLANK, backtest_sheet, score_tables
from hsbqr_core.wording.statistics import score
from hsbqr_core.wording.verdict import SIGNIFICANCE, breach_verdict, has_better_tail, misjudged, scope

WITHOUT_2020 = Period(include_2020=False)
_WITH_CARE = "Treat this forecast with care"
_FEWEST_TO_JUDGE = 30
_FEW_BREACHES = 5  # a record in which fewer are due cannot tell a good tail from a poor one
_LATE = 40  # quarters
_CLEAR_GAIN = 0.1  # a share of the tail score
_PLAIN_NAMES = {
    "historical": "history alone",
    "abg": "a simple model of financial conditions",
    "ar-garch": "a simple model of the series' own past",
    "spf": "the survey of forecasters",
    "spf-errors": "the survey of forecasters",
}
_HOW_IT_IS_TESTED = (
    "The model was run again for each past quarter, on earlier data alone. A line that is crossed too often "
    "understates the risk, and one that is hardly ever crossed overstates it."
)


@dataclass(frozen=True, eq=False)
class Contest:
    """A benchmark beside the model, on the dates that they share."""

    backtest: Backtest
    benchmark: Record
    model: Record

    @property
    def gain(self) -> float:
        """The share by which the benchmark's tail score is lower."""
        return 1 - self.benchmark.quantile_score.mean() / self.model.quantile_score.mean()

    @property
    def is_lost(self) -> bool:
        """Whether the benchmark did better, by more than a tie."""
        return has_better_tail(self.benchmark, self.model)

    @property
    def is_lost_of_late(self) -> bool:
        """Whether it did clearly better on the newest outcomes, which one early crisis can hide."""
        benchmark_score = self.benchmark.quantile_score[-_LATE:].mean()
        model_score = self.model.quantile_score[-_LATE:].mean()
        return benchmark_score < (1 - _CLEAR_GAIN) * model_score

    @property
    def is_history(self) -> bool:
        return self.benchmark.model == HISTORICAL.key

    @property
    def could_be_chance(self) -> bool:
        losses = (self.benchmark.quantile_score, self.model.quantile_score)
        return not diebold_mariano(*losses, self.model.overlap) < SIGNIFICANCE


@dataclass(frozen=True, eq=False)
class Verdict:
    record: Record | None  # None with no outcome to score
    contests: Sequence[Contest]  # the strongest benchmark first
    period: Period

    @property
    def faults(self) -> list[str]:
        """Why the forecast needs care, if it does."""
        if self.record is None:
            return ["no past forecast can be judged yet"]
        faults = []
        if fault := misjudged(self.record):
            faults.append(f"the model {fault} in the past")
        if any(contest.is_lost and contest.is_history for contest in self.contests):
            faults.append("history alone was a better guide")
        if not faults and len(self.record.actual) < _FEWEST_TO_JUDGE:
            faults.append("its record is too short to judge")
        return faults

    @property
    def winner(self) -> Contest | None:
        """The benchmark that did best, if any did better than the model."""
        return next((contest for contest in self.contests if contest.is_lost), None)

    @property
    def headline(self) -> str:
        if self.faults:
            return f"{_WITH_CARE}: {', and '.join(self.faults)}."
        if self.winner:
            length = "short and sound" if self._is_short else "sound"
            return f"The record is {length}, but {_plain_name(self.winner)} did better."
        if self._is_short:
            return "The record is short, but supports this forecast."
        return "The record supports this forecast."

    @property
    def margin(self) -> str:
        """By how much the winner did better, and how surely. Without one, whether history won of late."""
        if (winner := self.winner) is None:
            is_lost = any(contest.is_history and contest.is_lost_of_late for contest in self.contests)
            return "In the last ten years, history alone did better." if is_lost else ""
        who = f"The misses of {_plain_name(winner)}" if self.faults else "Its misses"
        chance = "could be" if winner.could_be_chance else "is unlikely to be"
        return f"{who} were {winner.gain:.0%} smaller, which {chance} chance."

    @property
    def sentence(self) -> str:
        return f"{self.headline} {self.margin}".strip()

    @property
    def check(self) -> Check | None:
        """The verdict as a warning, if it is a poor one."""
        return (
            Check("poor-record", Severity.WARNING, "", self.sentence, self.headline) if self.faults else None
        )

    @property
    def count(self) -> str:
        """How often the line was crossed, in plain words."""
        if (record := self.record) is None:
            return ""
        count = len(record.breach)
        breaches = int(record.breach.sum())
        due = count * record.tail_chance
        sample = record.sample
        crossed = f"{'rose' if sample.settings.is_upper else 'fell'} {side(sample)} this line"
        times = {1: "once", 2: "twice"}.get(breaches, f"{breaches} times")
        happened = f"{crossed} {times}" if breaches else f"never {crossed}"
        right = f"about {due:.0f}" if due >= 1 else "once at most"
        without = " (2020 is left out)" if self.period.leaves_out_2020(record) else ""
        quarters = f"{count} past quarters" if count > 1 else f"{count} past quarter"
        return f"In {quarters} the outcome {happened}; {right} would be right{without}."

    @property
    def caveats(self) -> str:
        """Its years and its data, in plain words."""
        if self.record is None:
            return ""
        dates = self.record.target_dates
        settings = self.record.sample.settings
        basis = "uses revised data, which flatters it"
        if settings.real_time:
            basis = f"sets data as then published against the {settings.release} release"
        return f"The record runs from {dates[0].year} to {dates[-1].year}. It {basis}."

    @property
    def statistics(self) -> str:
        """The breaches in sentences for those who know the tests."""
        if (record := self.record) is None:
            return ""
        said = f"{breach_verdict(record)} {scope(record, self.period)}"
        if not self._is_short:
            return said
        low, high = breach_rate_range(int(record.breach.sum()), len(record.breach))
        wider = ", or further, since the forecasts overlap" if record.overlap > 1 else ""
        return (
            f"{said} So short a record proves little: the true breach rate could be anywhere from "
            f"{low:.0%} to {high:.0%}{wider}."
        )

    @property
    def _is_short(self) -> bool:
        return self.record is None or len(self.record.breach) * self.record.tail_chance < _FEW_BREACHES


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
    return [runs.latest, runs.benchmarks, runs.backtest]


def sections(briefing: Briefing) -> list[Section]:
    model = briefing.model
    sample = briefing.sample
    verdict = verdict_of(model)
    backtest = model.backtest
    assert verdict and backtest and model.latest
    record = verdict.record
    whose = whose_record(briefing)
    finding = Section(
        verdict.headline,
        (whose, verdict.count, verdict.margin, verdict.caveats),
        charts=[record_chart(backtest, record)] if record else [],
        checks=warnings_among(forecast_checks(model.latest, sample))[1:3],  # the gravest is beside the answer
        notes=[_HOW_IT_IS_TESTED],
        is_finding=True,
    )
    past = Section(
        "Track record",
        (whose, verdict.sentence, verdict.statistics),
        charts=[backtest_fan(backtest, height=300)] if record else [],
        sheet="Scores",
        data=[backtest_sheet(backtest)],
    )
    if not (record and verdict.contests):
        return [finding, past]
    rivals = [
        contest.backtest for contest in verdict.contests if contest is verdict.winner or contest.is_history
    ]
    tables = score_tables(summarise(align([backtest, *rivals], verdict.period), with_shape=False))
    scores = [replace(table, digits=decimals(sample) + 2) for table in tables]
    return [
        finding,
        past,
        Section("The benchmarks, then and now", tables=[benchmarks_table(model, verdict)], sheet="Scores"),
        Section("Scores on common dates", tables=scores, sheet="Scores"),
    ]


def benchmarks_table(outlook: Outlook, verdict: Verdict) -> Table:
    """Each benchmark's tail score against the model's, and its own newest figure at risk."""
    sample = outlook.sample
    latest = outlook.latest
    record = verdict.record
    assert latest and record
    rows = [(record, np.nan, None, latest)] + [
        (contest.benchmark, 1 - contest.gain, contest.could_be_chance, contest.backtest.forecasts[-1])
        for contest in verdict.contests
    ]
    frame = pd.DataFrame(
        {
            "Model": scored.name,
            "n": len(scored.actual),
            "Tail score": scored.quantile_score.mean(),
            "Ratio to the model's": ratio,
            "Could be chance": {True: "Yes", False: "No", None: BLANK}[is_chance],
            "Newest figure at risk": at_risk(newest, sample),
            "For": outcome_dates(sample, newest.origin),
        }
        for scored, ratio, is_chance, newest in rows
    )
    formats = {
        "Tail score": score,
        "Ratio to the model's": lambda ratio: BLANK if np.isnan(ratio) else f"{ratio:.2f}",
        "Newest figure at risk": lambda value: amount(value, sample),
    }
    text = frame.assign(**{name: frame[name].map(write) for name, write in formats.items()}).astype(str)
    note = (
        "The tail score is the average miss of the at-risk line, so a ratio below 1 is a benchmark that did "
        "better. Each ratio is on the dates that the benchmark shares with the model."
    )
    return Table("Against each benchmark", frame, text, (note,))


def _plain_name(contest: Contest) -> str:
    return _PLAIN_NAMES.get(contest.benchmark.model, contest.benchmark.name)
