"""`hsbqr stress`: how severe a stress scenario is, and a downturn of chosen odds."""

from pathlib import Path
from typing import Annotated

import typer

from hsbqr_core.analysis.stress import stress_table
from hsbqr_core.api.reporter import Reporter
from hsbqr_core.api.request import Request
from hsbqr_core.api.stress import judge
from hsbqr_core.cli.options import RATES_HELP, with_shared_flags
from hsbqr_core.cli.output import Format, FormatFlag, print_numbers
from hsbqr_core.report.terminal import table_text
from hsbqr_core.topics import stress as topic


@with_shared_flags()
def stress(
    request: Request,
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FILE]...", help="Scenario files, as their publishers issue them."),
    ] = None,
    path: Annotated[
        str | None,
        typer.Option("--path", metavar="RATES", help='Growth in each quarter from now: "-8.9,-6.7,-8.0".'),
    ] = None,
    one_in: Annotated[float | None, typer.Option(metavar="N", help="Design a 1-in-N downturn.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the designed path to this CSV file.")
    ] = None,
    column: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The scenario's column. Default: real GDP of the data's economy."),
    ] = None,
    sheet: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A sheet of the scenario file, or of the data. May be repeated."),
    ] = None,
    as_if_now: Annotated[bool, typer.Option("--as-if-now", help="Move the scenarios' start to now.")] = False,
    rates: Annotated[str | None, typer.Option(metavar="NAME", help=RATES_HELP)] = None,
    origin: Annotated[
        str | None,
        typer.Option(
            metavar="QUARTER", help="The last quarter before the path. Default: its own, or the latest."
        ),
    ] = None,
    output: FormatFlag = Format.table,
) -> None:
    """How deep a stress scenario falls and how rare that is, or design one."""
    reporter = Reporter()
    request = Request({**request.flags, "sheet": sheet, "rates": rates, "origin": origin})
    judgements = judge(request, files or [], reporter, path, one_in, out, column, as_if_now)
    if output != Format.table:
        print_numbers(stress_table(judgements), output, reporter.checks)
        return
    for section in map(topic.severity, judgements):
        print(section.title, *section.text, "", sep="\n")
    print(table_text(topic.summary(judgements)))
    if one_in is not None:
        print("", table_text(topic.path_table(judgements[-1])), sep="\n")
