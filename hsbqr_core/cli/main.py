"""The `hsbqr` command: its subcommands, and how errors reach the user."""

import io
import os
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated, Any

import typer

from hsbqr_core.cli import dashboard
from hsbqr_core.cli.plain_call import plain_arguments
from hsbqr_core.errors import InputError
from hsbqr_core.topics.registry import COMMANDS
from hsbqr_core.version import __version__

_OF_TOPICS = {name.replace("_", "-"): name for name in COMMANDS}
# Each command's module. Only the one in use is imported, because start-up is much of a forecast's time.
_MODULES = {
    "forecast": "forecasts",
    "backtest": "forecasts",
    **dict.fromkeys(_OF_TOPICS, "forecasts"),
    "evaluate": "forecasts",
    "sensitivity": "sensitivity",
    "stress": "stress",
    "precompute": "caching",
    "cache": "caching",
    "report": "report",
    "kept": "kept",
    "replicate": "studies",
    "simulate": "studies",
    "data": "data",
}
CACHED_COMMANDS = ("forecast", "backtest", "evaluate", *_OF_TOPICS)


def command_named(name: str) -> Any:
    """The command's function or, for `data`, its group of commands."""
    module = import_module(f"hsbqr_core.cli.{_MODULES[name]}")
    if name in _OF_TOPICS:
        return module.topic_command(_OF_TOPICS[name])
    return getattr(module, "app" if name == "data" else name)


def build_app(commands: Iterable[str] = tuple(_MODULES)) -> typer.Typer:
    """The command line with these commands, whose modules alone are imported."""
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    app.callback(invoke_without_command=True)(start)
    for name in commands:
        if name == "data":
            app.add_typer(command_named(name), name=name)
        else:
            app.command()(command_named(name))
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


def _run(words: list[str]) -> None:
    command = command_named(words[0]) if words and words[0] in CACHED_COMMANDS else None
    if command and (arguments := plain_arguments(command, words[1:])) is not None:
        command(**arguments)
        sys.stdout.flush()
        sys.exit(0)
    group = typer.main.get_command(build_app(_commands_needed(words)))
    _unlabel_switches(group)
    group(prog_name="hsbqr")


def _unlabel_switches(command: Any) -> None:
    """Typer's help would show <bool> after every switch, as if it took a value."""
    for parameter in command.get_params(typer.Context(command)):
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    for subcommand in getattr(command, "commands", {}).values():
        _unlabel_switches(subcommand)


def main() -> None:
    """Runs the command in `sys.argv`. Bad input ends it with a message and status 1."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a Windows pipe's code page lacks some characters
        sys.stdout.reconfigure(errors="replace")
    try:
        _run(sys.argv[1:])
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except (InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(1)
