"""`hsbqr evaluate`: the Calibration page's tables."""

from typing import Annotated

import typer

from hsbqr_core.api.reporter import Reporter
from hsbqr_core.api.request import Request
from hsbqr_core.api.steps import BENCHMARKS_HELP, make_records, scoring_period
from hsbqr_core.cli.options import with_shared_flags
from hsbqr_core.cli.output import Format, FormatFlag, print_numbers, print_table
from hsbqr_core.evaluation.summary import summarise
from hsbqr_core.wording.score_tables import score_tables
from hsbqr_core.wording.verdict import scope, verdict


@with_shared_flags(several=True)
def evaluate(
    request: Request,
    benchmarks: Annotated[str | None, typer.Option(metavar="NAMES", help=BENCHMARKS_HELP)] = None,
    score_from: Annotated[
        str | None, typer.Option(metavar="QUARTER", help="The first outcome to score.")
    ] = None,
    score_to: Annotated[
        str | None, typer.Option(metavar="QUARTER", help="The last outcome to score.")
    ] = None,
    score_2020: Annotated[bool, typer.Option("--score-2020", help="Score the outcomes of 2020 too.")] = False,
    output: FormatFlag = Format.table,
) -> None:
    """Score backtests on their common dates."""
    period = scoring_period(score_from, score_to, score_2020)
    records = make_records(request, benchmarks, period, Reporter())
    summary = summarise(records)
    if output != Format.table:
        print_numbers(summary, output)
        return

    print(f"{request.sample.target.title} ({request.sample.target.unit})")
    for horizon in dict.fromkeys(record.horizon for record in records):
        same = [record for record in records if record.horizon == horizon]
        print(f"Horizon {horizon}. {scope(same[0], period)}", verdict(same), "", sep="\n")
    for table in (each.starred() for each in score_tables(summary)):
        print_table(table.title, table.text, notes=table.notes)
