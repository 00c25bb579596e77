"""The verdict on a record, as `record.judge` gives it: its faults, its worst miss and its rivals."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from hsbqr_core.analysis.episodes import Spell
from hsbqr_core.check import Check, Severity
from hsbqr_core.evaluation.comparison import TIE, Standing, compare_losses, compare_tails
from hsbqr_core.evaluation.coverage import breach_rate_range
from hsbqr_core.evaluation.misses import DownturnRecord, breach_runs, far_misses
from hsbqr_core.evaluation.records import Period, Record
from hsbqr_core.forecasting.models.registry import HISTORICAL
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.topics.downturns import downturn_noun
from hsbqr_core.wording.headline import amount, listing, outcome_dates
from hsbqr_core.wording.verdict import breach_count, breach_test, misjudged, scope

_WITH_CARE = "Treat this forecast with care"
_FEWEST_TO_JUDGE = 30
_FEW_BREACHES = 5  # a record in which fewer are due cannot tell a good tail from a poor one
_LATE = 40  # quarters
_LARGE_GAP = 0.1  # a share of the tail score
_MOST_NAMED = 2
_PLAIN_NAMES = {
    "historical": "history alone",
    "abg": "a simple model of financial conditions",
    "ar-garch": "a simple model of the series' own past",
    "spf": "the survey of forecasters",
    "spf-errors": "the survey of forecasters",
}


@dataclass(frozen=True, eq=False)
class Contest:
    """A benchmark beside the model, on the dates that they share."""

    backtest: Backtest
    benchmark: Record
    model: Record

    @property
    def name(self) -> str:
        """The benchmark in plain words."""
        return _PLAIN_NAMES.get(self.benchmark.model, self.benchmark.name)

    @property
    def gain(self) -> float:
        """The share by which the benchmark's tail score is lower."""
        return 1 - self.benchmark.quantile_score.mean() / self.model.quantile_score.mean()

    @cached_property
    def standing(self) -> Standing:
        """How the model stands against the benchmark."""
        return compare_tails(self.model, self.benchmark)

    @property
    def is_lost(self) -> bool:
        """Whether the benchmark scored better by more than a tie, be it by chance or not."""
        return self.model.quantile_score.mean() > (1 + TIE) * self.benchmark.quantile_score.mean()

    @property
    def of_late(self) -> str:
        """A sentence if the benchmark is well ahead on the newest outcomes, which a crisis can hide."""
        benchmark = self.benchmark.quantile_score[-_LATE:]
        model = self.model.quantile_score[-_LATE:]
        if benchmark.mean() >= (1 - _LARGE_GAP) * model.mean():
            return ""
        if compare_losses(model, benchmark, self.model.overlap) == Standing.WORSE:
            return f"In the last ten years, {self.name} did better."
        return f"In the last ten years {self.name} was ahead, which could be chance."

    @property
    def is_history(self) -> bool:
        return self.benchmark.model == HISTORICAL.key


@dataclass(frozen=True, eq=False)
class Verdict:
    record: Record | None  # None with no outcome to score
    contests: Sequence[Contest]  # the strongest benchmark first
    period: Period

    @cached_property
    def faults(self) -> list[str]:
        """Why the forecast needs care, if it does."""
        if self.record is None:
            return ["no past forecast can be judged yet"]
        faults = []
        if fault := misjudged(self.record):
            faults.append(f"the model {fault} in the past")
        if self.history and self.history.standing == Standing.WORSE:
            faults.append("history alone was a better guide")
        elif self.history and self.history.is_lost:
            faults.append(f"{'it' if faults else 'the model'} did no better than history alone")
        if not faults and len(self.record.actual) < _FEWEST_TO_JUDGE:
            faults.append("its record is too short to judge")
        return faults

    @property
    def history(self) -> Contest | None:
        """The contest with history alone."""
        return next((contest for contest in self.contests if contest.is_history), None)

    @property
    def winner(self) -> Contest | None:
        """The benchmark that scored best, if any is ahead of the model. A clear lead goes first."""
        ahead = [contest for contest in self.contests if contest.is_lost]
        clear = [contest for contest in ahead if contest.standing == Standing.WORSE]
        return next(iter(clear or ahead), None)

    @cached_property
    def lapses(self) -> str:
        """To follow "the model": the downturns that it missed by far, and its runs of breaches, if any."""
        if self.record is None:
            return ""
        clauses = []
        missed = [downturn.spell for downturn in self._far_misses]
        if missed:
            noun = downturn_noun(self.record.sample) + ("s" if len(missed) > 1 else "")
            clauses.append(f"missed the {noun} of {_years(missed)} by far")
        if runs := breach_runs(self.record):
            longest = runs[0]
            most = "up to " if len(runs) > 1 else ""
            when = f"in {_years(runs)}"
            if [run.years for run in runs] == [spell.years for spell in missed]:
                when = "then"
            clauses.append(f"was breached {most}{longest.length} quarters running {when}")
        return ", and ".join(clauses)

    @property
    def headline(self) -> str:
        if self.faults:
            return f"{_WITH_CARE}: {', and '.join(self.faults)}."
        if self.lapses:
            return f"The record is {'short and ' if self._is_short else ''}mixed: the model {self.lapses}."
        sound = "The record is short and sound" if self._is_short else "The record is sound"
        if self.winner and self.winner.standing == Standing.WORSE:
            return f"{sound}, but {self.winner.name} did better."
        if self.history and self.history.standing == Standing.UNCLEAR:
            return f"{sound}, but shows no clear difference from history alone."
        if self._is_short:
            return "The record is short, but supports this forecast."
        return "The record supports this forecast."

    @property
    def margin(self) -> str:
        """What the headline leaves unsaid: any lapses, then how the benchmarks stand."""
        said = []
        if self.faults and self.lapses:
            said.append(f"The model {self.lapses}.")
        is_mixed = bool(self.lapses) and not self.faults
        if is_mixed and self.history and self.history.standing == Standing.UNCLEAR:
            said.append("There is no clear difference from history alone.")
        if winner := self.winner:
            chance = "is unlikely to be" if winner.standing == Standing.WORSE else "could be"
            is_named = winner.standing == Standing.WORSE and not (self.faults or self.lapses)
            whose = "Its misses" if is_named else f"The misses of {winner.name}"
            said.append(f"{whose} were {winner.gain:.0%} smaller, which {chance} chance.")
        elif self.history:
            said.append(self.history.of_late)
        return " ".join(filter(None, said))

    @property
    def sentence(self) -> str:
        return f"{self.headline} {self.margin}".strip()

    @property
    def worst_miss(self) -> str:
        """The figures of the worst miss in a downturn. Empty unless it was far."""
        if self.record is None or not self._far_misses:
            return ""
        sample = self.record.sample
        worst = self._far_misses[0].worst_miss
        return (
            f"For {outcome_dates(sample, worst.origin)} it had {amount(worst.at_risk, sample)} at risk, and "
            f"the outcome was {amount(worst.actual, sample)}."
        )

    @property
    def check(self) -> Check | None:
        """The verdict as a warning, if it is a poor one."""
        if not self.faults:
            return None
        return Check("poor-record", Severity.WARNING, "", self.sentence, self.headline)

    @property
    def count(self) -> str:
        """How often the line was crossed, in plain words."""
        return breach_count(self.record, self.period) if self.record else ""

    @property
    def caveats(self) -> str:
        """The record's years and its data, in plain words."""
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
        """The test of the breaches, in sentences for those who know it."""
        if (record := self.record) is None:
            return ""
        said = f"{breach_test(record)} {scope(record, self.period)}"
        if not self._is_short:
            return said
        low, high = breach_rate_range(int(record.breach.sum()), len(record.breach))
        wider = ", or further, since the forecasts overlap" if record.overlap > 1 else ""
        return (
            f"{said} So short a record proves little: the true breach rate could be anywhere from "
            f"{low:.0%} to {high:.0%}{wider}."
        )

    @cached_property
    def _far_misses(self) -> list[DownturnRecord]:
        return far_misses(self.record) if self.record else []

    @property
    def _is_short(self) -> bool:
        return self.record is None or len(self.record.breach) * self.record.tail_chance < _FEW_BREACHES


def _years(spells: Sequence[Spell]) -> str:
    """The first few by name, as in "2008–09, 2001 and 2 more"."""
    names = list(dict.fromkeys(spell.years for spell in spells))
    if len(names) > _MOST_NAMED + 1:
        names[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED} more"]
    return listing(names)
