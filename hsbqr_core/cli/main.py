"""The `hsbqr` command: its subcommands, and how errors reach the user."""

import io
import sys
from typing import Annotated

import typer

from hsbqr_core.cli import caching, dashboard, data, evaluate, forecasts, report, studies
from hsbqr_core.errors import InputError
from hsbqr_core.version import __version__

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
for command in (forecasts.forecast, forecasts.backtest, evaluate.evaluate, caching.precompute, caching.cache):
    app.command()(command)
app.command()(report.report)
app.command()(studies.replicate)
app.command()(studies.simulate)
app.add_typer(data.app, name="data")


@app.callback(invoke_without_command=True)
def start(
    context: typer.Context,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Default: 8501, or the next free one.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Growth-at-Risk with Bayesian quantile regression. With no command, opens the dashboard."""
    if version:
        print(f"hsbqr {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        dashboard.serve(port, open_browser=not no_browser)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a Windows pipe's code page lacks some characters
        sys.stdout.reconfigure(errors="replace")
    try:
        app(prog_name="hsbqr")
    except (InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(1)
