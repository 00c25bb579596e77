"""What the commands do, whether they are called from a shell or from Python.

Most of a cached command's time is imports, so what only some flags need is imported where they are used.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from hsbqr_core.analysis.drivers import driver_columns
from hsbqr_core.analysis.house_view import SURVEY
from hsbqr_core.analysis.risk import Risk, backtest_table, forecast_table
from hsbqr_core.analysis.scenario_file import read_scenario
from hsbqr_core.api.reporter import Reporter, with_progress
from hsbqr_core.api.request import Request, as_flag, listed
from hsbqr_core.check import Check, Severity
from hsbqr_core.checks import backtest_checks, data_checks, forecast_checks
from hsbqr_core.checks.paths import unused_flag
from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.records import Period, Record, align
from hsbqr_core.forecasting.models.registry import BENCHMARKS, MODEL_NAMES, runnable
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.kept.outlook import Kept
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.plans import absences, backtest_run, benchmark_data_for
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_benchmark_data
from hsbqr_core.sources.paths.conventions import Rates, parse_rates
from hsbqr_core.sources.quarters import parse_quarter
from hsbqr_core.topics import house_view, outlook, scenario, since
from hsbqr_core.topics.briefing import Briefing, when_ready
from hsbqr_core.topics.registry import command_topic
from hsbqr_core.wording.headline import decimals
from hsbqr_core.wording.news import already_ended, seen, unused_news
from hsbqr_core.wording.notes import TRY_THE_BLEND, data_note, members_sentence, sampler_note

BENCHMARKS_HELP = f"none, or some of {', '.join(BENCHMARKS)}. Default: all whose data is stored."
_SHOWN = ["economy", "origin", "target_date", "actual", "gar", "shortfall", "median", "chance_of_fall"]


@dataclass(frozen=True, eq=False)
class Answer:
    numbers: pd.DataFrame  # for CSV, JSON and Python; a column "checks" holds each row's own
    sections: Sequence[Section]  # for a terminal
    explanation: Sequence[str] = ()  # of the move since a kept outlook


def briefing_of(request: Request, sample: Sample, origin: pd.Period, is_report: bool = False) -> Briefing:
    """With the user's own inputs, and no results yet. What is refused is refused before any fit."""
    flags = request.flags
    given, rates, saved, kept = (flags.get(name) for name in ("house_view", "rates", "scenario", "since"))
    if request.economies and any(value is not None for value in (given, saved, kept, flags.get("keep"))):
        raise InputError(
            "A house view, a scenario and a kept outlook are about one economy. Leave them out, or --compare."
        )
    is_plain = given is None and saved is None and not is_report
    data = benchmark_data_for(sample) if is_plain else load_benchmark_data()
    column = flags.get("view_column")
    if column and given is None:
        raise InputError("A column (--view-column) is taken from a house view. Give one (--house-view).")
    view = None
    if given is not None:
        from hsbqr_core.api.own_paths import read_house_view

        view = read_house_view(given, rates, sample, data, origin, column)
    again = {"house_view": view.text, "rates": view.rates} if view else {}
    return Briefing(
        sample,
        data,
        lambda run: None,
        origin,
        kept=None if kept is None else _kept_called(str(kept)),
        house_view=view,
        scenario=None
        if saved is None
        else read_scenario(saved, sample, origin, has_own_view=view is not None),
        leads_with_scenario=saved is not None and not is_report,
        flags=again | ({"scenario": Path(saved).name} if isinstance(saved, str | Path) else {}),
    )


def _kept_called(name: str) -> Kept:
    from hsbqr_core.kept import store

    return store.find(name).opened()


def unused_rates(request: Request) -> list[Check]:
    """A warning if --rates has no figures of the user's to apply to."""
    rates, given = request.flags.get("rates"), request.flags.get("house_view")
    if parse_rates(rates) == Rates():
        return []
    if given is None:
        return [unused_flag("--rates", "no house view was given")]
    if isinstance(given, str) and given.strip().lower() == SURVEY:
        return [unused_flag("--rates", "the survey's figures are compounded annual rates")]
    return []


def ready(briefing: Briefing, runs: Iterable[Run | None], label: str = "Forecasts") -> Briefing:
    """The briefing once `runs` are done."""
    return with_progress(when_ready(briefing, runs, label))


def plan_keeping(request: Request, briefing: Briefing) -> Run[Kept] | None:
    """For --keep. A name that is taken is refused here."""
    if (name := request.flags.get("keep")) is None:
        return None
    from hsbqr_core.kept import store
    from hsbqr_core.topics.kept import keeping_run

    return keeping_run(store.free_name(str(name)), briefing)


def forecast(request: Request, reporter: Reporter) -> Answer:
    """One row for each horizon and economy."""
    asked = [briefing_of(request, sample, request.origin_of(sample)) for _, sample in request.cases]
    keeping, needs = plan_keeping(request, asked[0]), [_forecast_needs(briefing) for briefing in asked]
    done: list[Briefing] = []
    if request.is_of_the_world:  # fitted together, they keep every core busy
        with_progress(Run("Forecasts", joined([run for runs in needs for run in runs]).tasks, lambda _: None))

    def one(sample: Sample) -> tuple[pd.DataFrame, list[Check]]:
        reporter.describe(sample)
        done.append(briefing := ready(asked[len(done)], needs[len(done)], needs[len(done)][0].label))
        latest, own = briefing.outlook.latest, briefing.model.latest
        assert latest and own
        row = forecast_table([latest], sample).assign(**since.columns(briefing))
        if briefing.outlook is not briefing.model:
            row = row.assign(
                **{
                    f"model_{name}": value
                    for name, value in vars(Risk.of(own.distribution, sample.settings.level)).items()
                }
            )
        return row, _report_forecast(briefing, own, sample, reporter)

    numbers = _for_each_case(request, reporter, one)
    if keeping:
        from hsbqr_core.kept import store

        reporter.note(store.save(with_progress(keeping)).note)
    explanation = [line for briefing in done for line in since.explanation(briefing)]
    if not done[1:]:
        return Answer(numbers, [outlook.quantiles(done[0])], explanation)
    if request.economies and not request.samples[1:]:
        from hsbqr_core.topics import economies

        by_name = {
            str(labels["economy"]): briefing.model
            for (labels, _), briefing in zip(request.cases, done, strict=True)
        }
        return Answer(numbers, list(filter(None, [economies.side_by_side(by_name, [])])))
    title = outlook.around(done[0], _title(request.sample, "forecasts"))
    table = Table(title, numbers.filter(_SHOWN), digits=decimals(request.sample) + 1)
    return Answer(numbers, [Section("", [house_view.taken(done[0])], tables=[table])], explanation)


def backtest(request: Request, reporter: Reporter) -> Answer:
    """One row for each origin, horizon and economy."""

    def one(sample: Sample) -> tuple[pd.DataFrame, list[Check]]:
        reporter.describe(sample, [check for check in data_checks(sample) if check.severity != Severity.NOTE])
        result = with_progress(backtest_run(sample.settings.prior, sample, benchmark_data_for(sample)))
        rows = backtest_table(result)
        if request.flags.get("drivers"):
            rows = rows.join(driver_columns(result).reset_index(drop=True))
        _note_fit(result.forecasts, sample, reporter)
        is_short = [sample.is_short(origin) for origin in result.origins]
        return rows.assign(**{"short_sample": is_short} if any(is_short) else {}), backtest_checks(
            result.forecasts, sample
        )

    numbers, sample = _for_each_case(request, reporter, one), request.sample
    last = ["refitted", "checks"]  # after the drivers, and the columns that tell the cases apart
    numbers = numbers[[*numbers.columns.drop(last), *last]]
    beyond = (numbers["actual"] - numbers["gar"]) * (1 if sample.settings.is_upper else -1)
    shown = numbers.filter(_SHOWN).assign(breach=(beyond > 0).map({True: "breach", False: ""}))
    table = Table(
        _title(sample, "backtest"), shown.join(numbers.filter(like="driver_")), digits=decimals(sample) + 1
    )
    return Answer(numbers, [Section("", tables=[table])])


def topic(name: str, request: Request, reporter: Reporter) -> Answer:
    """A topic that is a command: its numbers, and the tables of its appendix."""
    module = command_topic(name)
    sections: list[Section] = []

    def one(sample: Sample) -> tuple[pd.DataFrame, list[Check]]:
        if sample.settings.real_time:
            raise InputError("This is one month's view. Give that month (--as-of) in place of --real-time.")
        briefing = briefing_of(request, sample, request.origin_of(sample))
        runs = [briefing.model.runs.latest, *module.needs(briefing), *scenario.needs(briefing)]
        reporter.describe(sample)
        briefing = ready(briefing, runs)
        numbers, own = module.numbers(briefing), briefing.model.latest
        assert own
        tabled = [
            section for section in module.sections(briefing) if section.tables and not section.is_finding
        ]
        checks = _report_forecast(briefing, own, sample, reporter)
        reporter.note(*(note for section in tabled for note in section.notes))
        sections.extend(Section(section.title, section.text, tables=section.tables) for section in tabled)
        return numbers, [*checks, *(check for section in tabled for check in section.checks)]

    return Answer(_for_each_case(request, reporter, one), sections)


def scoring_period(request: Request) -> Period:
    """The outcomes that the flags of `evaluate` ask to score."""
    ends = (request.flags.get(name) for name in ("score_from", "score_to"))
    first, last = (parse_quarter(str(end)) if end else None for end in ends)
    return Period(first, last, bool(request.flags.get("score_2020")))


def evaluate(request: Request, reporter: Reporter) -> tuple[list[Backtest], list[Record]]:
    """The models' backtests and then the benchmarks', and their records on common dates."""
    period, data = scoring_period(request), load_benchmark_data()
    reporter.describe(request.sample)
    by_horizon = {sample.settings.horizon: sample for sample in request.samples}
    runs = [backtest_run(sample.settings.prior, sample, data) for sample in request.samples]
    runs += [
        backtest_run(model, sample, data)
        for sample in by_horizon.values()
        for model in _benchmarks(request.flags.get("benchmarks"), sample, data, reporter)
    ]
    backtests = with_progress(joined(runs, "Backtests"))
    return backtests, align(backtests, period)


def _forecast_needs(briefing: Briefing) -> list[Run]:
    own = [briefing.model.runs.latest, briefing.outlook.runs.latest]
    return list(
        filter(None, [*own, *(run for part in (house_view, scenario, since) for run in part.needs(briefing))])
    )


def _for_each_case(
    request: Request, reporter: Reporter, answer: Callable[[Sample], tuple[pd.DataFrame, list[Check]]]
) -> pd.DataFrame:
    tables = []
    reporter.warn(*request.left_out)
    reporter.shows_notes = not request.is_of_the_world
    for labels, sample in request.cases:
        reporter.subject = str(labels.get("economy", ""))
        rows, checks = answer(sample)
        checks += unused_rates(request)
        reporter.check(*checks)
        tables.append(rows.assign(**labels, checks=[[check.as_dict() for check in checks]] * len(rows)))
    reporter.subject = ""
    reporter.shows_notes = True
    whole = pd.concat(tables, ignore_index=True)
    return whole[[*whole.columns.drop("checks"), "checks"]]


def _report_forecast(briefing: Briefing, own: Forecast, sample: Sample, reporter: Reporter) -> list[Check]:
    """Notes how the model's `own` forecast was made and then moved, and returns the checks on it."""
    _note_fit([own], sample, reporter)
    reporter.note(members_sentence(own, sample))
    if own.origin == sample.quarters[-1]:
        reporter.note(unused_news(sample), already_ended(sample, own.origin))
    elif sample.months_seen(own.origin) is not None:
        reporter.note(f"This forecast sees {seen(sample, own.origin)}.")
    reporter.note(*house_view.basis(briefing), *scenario.basis(briefing))
    return [*forecast_checks(own, sample), *house_view.checks(briefing)]


def _note_fit(forecasts: Sequence[Forecast], sample: Sample, reporter: Reporter) -> None:
    reporter.note(data_note(sample, forecasts[-1].origin), sampler_note(forecasts, sample))
    reporter.note(TRY_THE_BLEND if sample.settings.prior == Settings.prior else None)


def _title(sample: Sample, what: str) -> str:
    return f"{MODEL_NAMES[sample.settings.prior]} {what}. {sample.target.title} ({sample.target.unit})"


def _benchmarks(names: object, sample: Sample, data: BenchmarkData, reporter: Reporter) -> list[str]:
    if names is None:
        reporter.note(*absences(BENCHMARKS, sample, data))
        return runnable(BENCHMARKS, sample, data)
    chosen = [name for name in listed([as_flag("benchmarks", names)]) if name not in ("none", "")]
    if unknown := [name for name in chosen if name not in BENCHMARKS]:
        raise InputError(f"Unknown benchmark '{unknown[0]}'. Give {BENCHMARKS_HELP}")
    return chosen
