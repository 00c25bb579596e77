"""`hsbqr sensitivity`."""

from typing import Annotated

import typer

from hsbqr_core.api.reporter import Reporter
from hsbqr_core.api.request import Request
from hsbqr_core.api.sensitivity import answer
from hsbqr_core.cli.options import OWN_VIEW, with_shared_flags
from hsbqr_core.cli.output import Format, FormatFlag, print_numbers
from hsbqr_core.report.terminal import section_text


@with_shared_flags("origin", *OWN_VIEW, "compare", lists=("horizon",))
def sensitivity(
    request: Request,
    record: Annotated[
        bool, typer.Option("--record", help="Backtest each choice too, and score them on common dates.")
    ] = False,
    output: FormatFlag = Format.table,
) -> None:
    """Forecast again under a fixed list of other defensible choices."""
    reporter = Reporter()
    result = answer(request, reporter, record)
    if output == Format.table:
        print(*map(section_text, result.sections), sep="\n")
    else:
        print_numbers(result.numbers, output, reporter.checks)
