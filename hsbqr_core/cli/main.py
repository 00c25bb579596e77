"""The `hsbqr` command: its subcommands, and how errors reach the user."""

import io
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from hsbqr_core.cli import dashboard
from hsbqr_core.errors import InputError
from hsbqr_core.version import __version__

# Each command's module. Only the one in use is imported, because start-up is much of a forecast's time.
_MODULES = {
    "forecast": "forecasts",
    "backtest": "forecasts",
    "year-ahead": "year_ahead",
    "evaluate": "evaluate",
    "precompute": "caching",
    "cache": "caching",
    "report": "report",
    "replicate": "studies",
    "simulate": "studies",
    "data": "data",
}


def build_app(commands: Iterable[str] = tuple(_MODULES)) -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    app.callback(invoke_without_command=True)(start)
    for name in commands:
        module = import_module(f"hsbqr_core.cli.{_MODULES[name]}")
        if name == "data":
            app.add_typer(module.app, name=name)
        else:
            app.command()(getattr(module, name.replace("-", "_")))
    return app


def _commands_needed(arguments: list[str]) -> list[str]:
    if arguments and arguments[0] in _MODULES:
        return arguments[:1]
    is_dashboard = all(word.isdecimal() or word.startswith(("--port", "--no-browser")) for word in arguments)
    return [] if is_dashboard else list(_MODULES)


def start(
    context: typer.Context,
    port: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=65535, help="Default: 8501, or the next free one.")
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
        build_app(_commands_needed(sys.argv[1:]))(prog_name="hsbqr")
    except (InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(1)
