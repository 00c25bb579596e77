"""How far a model can be trusted on these data. Every page and the briefing give this one verdict."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.coverage import breach_rate_range
from hsbqr_core.evaluation.records import Period, Record, align
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.wording.headline import in_sentence, side
from hsbqr_core.wording.real_time import reconstructed
from hsbqr_core.wording.verdict import WITH_CARE, has_better_tail, misjudged, poor_record, scope, verdict

_FEWEST_TO_JUDGE = 30
_FEW_BREACHES = 5  # a record in which fewer are due cannot tell a good tail from a poor one
_NOT_SIMPLE = dict.fromkeys(("spf", "spf-errors"), "The survey of forecasters")
_PERIOD = Period(include_2020=False)


@dataclass(frozen=True)
class TrackRecord:
    records: list[Record]  # the model's and the historical quantiles'; empty with no outcome to score
    warning: str | None  # the verdict, if it is not a good one
    count: str = ""  # how often the line was crossed, in plain words
    caveats: str = ""  # likewise plain
    summary: str = ""  # for those who know the statistics

    @property
    def verdict(self) -> str:
        if self.warning:
            return self.warning
        is_short = _is_short(self.records[0])
        return (
            "The record is short, but supports this forecast."
            if is_short
            else "The record supports this forecast."
        )


@lru_cache(maxsize=16)
def track_record(backtest: Backtest, historical: Backtest, period: Period = _PERIOD) -> TrackRecord:
    try:
        records = align([backtest, historical], period)
    except InputError:
        untested = "no past forecast can be judged yet."
        return TrackRecord([], f"{WITH_CARE}: {untested}", summary=untested.capitalize())
    own = records[0]
    too_few = (
        f"{WITH_CARE}: its record is too short to judge." if len(own.actual) < _FEWEST_TO_JUDGE else None
    )
    summary = " ".join(filter(None, [verdict(records), scope(own, period), _how_little(own)]))
    return TrackRecord(records, poor_record(*records) or too_few, _count(own, period), _caveats(own), summary)


def benchmark_sentence(backtest: Backtest, benchmarks: Iterable[Backtest], period: Period = _PERIOD) -> str:
    """Empty unless one had the better tail score on the dates that it shares with the model."""
    better = next((each for each in benchmarks if _did_better(each, backtest, period)), None)
    return f"{_NOT_SIMPLE.get(better.model, 'A simple benchmark')} did better." if better else ""


def real_time_sentence(backtest: Backtest, period: Period = _PERIOD) -> str:
    """For a real-time backtest. Empty with no outcome to score."""
    try:
        (record,) = align([backtest], period)
    except InputError:
        return ""
    rebuilt = " (before 2015, as reconstructed)" if reconstructed(backtest.sample) else ""
    judged = f" There the model {fault}." if (fault := misjudged(record)) else ""
    return f"In real time, on data as then published{rebuilt}: {in_sentence(_count(record, period))}{judged}"


@lru_cache(maxsize=16)
def _did_better(benchmark: Backtest, backtest: Backtest, period: Period) -> bool:
    with suppress(InputError):
        return has_better_tail(*align([benchmark, backtest], period))
    return False


def _count(record: Record, period: Period) -> str:
    count, breaches = len(record.breach), int(record.breach.sum())
    due, sample = count * record.tail_chance, record.sample
    crossed = f"{'rose' if sample.settings.is_upper else 'fell'} {side(sample)} this line"
    times = {1: "once", 2: "twice"}.get(breaches, f"{breaches} times")
    happened = f"{crossed} {times}" if breaches else f"never {crossed}"
    right = f"about {due:.0f}" if due >= 1 else "once at most"
    spans_2020 = record.target_dates[0].year <= 2020 <= (period.last or sample.quarters[-1]).year
    without = " (2020 is left out)" if spans_2020 and not period.include_2020 else ""
    quarters = f"{count} past quarter{'s' * (count > 1)}"
    return f"In {quarters} the outcome {happened}; {right} would be right{without}."


def _caveats(record: Record) -> str:
    dates, settings = record.target_dates, record.sample.settings
    basis = "uses revised data, which flatters it"
    if settings.real_time:
        basis = f"sets data as then published against the {settings.release} release"
    return f"The record runs from {dates[0].year} to {dates[-1].year}. It {basis}."


def _is_short(record: Record) -> bool:
    return len(record.breach) * record.tail_chance < _FEW_BREACHES


def _how_little(record: Record) -> str | None:
    if not _is_short(record):
        return None
    low, high = breach_rate_range(int(record.breach.sum()), len(record.breach))
    wider = ", or further, since the forecasts overlap" if record.overlap > 1 else ""
    return (
        f"So short a record proves little: the true breach rate could be anywhere from {low:.0%} to "
        f"{high:.0%}{wider}."
    )
