"""`hsbqr forecast`, `backtest` and `evaluate`, and the topics that are commands."""

from hsbqr_core.api import steps
from hsbqr_core.api.reporter import Reporter
from hsbqr_core.api.request import Request
from hsbqr_core.cli.options import OWN_VIEW, Command, with_shared_flags
from hsbqr_core.cli.output import Format, FormatFlag, print_numbers
from hsbqr_core.evaluation.summary import summarise
from hsbqr_core.forecasting.models.registry import BENCHMARKS
from hsbqr_core.report.section import Section
from hsbqr_core.report.terminal import section_text
from hsbqr_core.topics.record import judge
from hsbqr_core.topics.registry import topic_named
from hsbqr_core.wording.score_tables import score_tables
from hsbqr_core.wording.verdict import scope, verdict


@with_shared_flags("origin", "keep", "since", *OWN_VIEW, "compare", lists=("horizon",))
def forecast(request: Request, output: FormatFlag = Format.table) -> None:
    """Forecast from one origin."""
    _print(steps.forecast(request, reporter := Reporter()), output, reporter)


@with_shared_flags("drivers", "compare", lists=("horizon",))
def backtest(request: Request, output: FormatFlag = Format.table) -> None:
    """Forecast from every origin, pseudo out-of-sample. An interrupted backtest resumes."""
    _print(steps.backtest(request, reporter := Reporter()), output, reporter)


@with_shared_flags("benchmarks", "score_from", "score_to", "score_2020", lists=("prior", "horizon"))
def evaluate(request: Request, output: FormatFlag = Format.table) -> None:
    """Score backtests on their common dates."""
    backtests, records = steps.evaluate(request, reporter := Reporter())
    summary, period, target = summarise(records), steps.scoring_period(request), request.sample.target
    lines = []
    for horizon in dict.fromkeys(record.horizon for record in records):
        same = [record for record in records if record.horizon == horizon]
        own, *others = (backtest for backtest in backtests if backtest.sample.settings.horizon == horizon)
        judged = judge(own, *(backtest for backtest in others if backtest.model in BENCHMARKS), period=period)
        lines += [
            " ".join(filter(None, [f"Horizon {horizon}.", judged.sentence, judged.worst_miss, judged.count])),
            f"{scope(same[0], period)} {verdict(same)}",
        ]
    section = Section(f"{target.title} ({target.unit})", lines, tables=score_tables(summary))
    _print(steps.Answer(summary, [section]), output, reporter)


def topic_command(name: str) -> Command:
    """Its help is the topic's docstring."""

    def command(request: Request, output: FormatFlag = Format.table) -> None:
        _print(steps.topic(name, request, reporter := Reporter()), output, reporter)

    command.__name__, command.__doc__ = name, topic_named(name).__doc__
    return with_shared_flags("origin", *OWN_VIEW, "compare")(command)


def _print(answer: steps.Answer, output: Format, reporter: Reporter) -> None:
    if output == Format.table:
        print(*map(section_text, answer.sections), *answer.explanation, sep="\n")
    else:
        reporter.note(*answer.explanation)
        numbers = answer.numbers
        if output == Format.csv:
            numbers = numbers.drop(columns="checks", errors="ignore")
        print_numbers(numbers, output, reporter.checks)
