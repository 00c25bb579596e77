import re
import subprocess
import sys
from functools import wraps

import pytest
import typer
from typer.testing import CliRunner

from hsbqr_core.cli.main import CACHED_COMMANDS, command_named
from hsbqr_core.cli.plain_call import plain_arguments

pytestmark = pytest.mark.slow

SMALL = ["--predictors", "HOUST", "--start", "1995Q1", "--effort", "quick"]


def typer_s_arguments(command, words):
    passed, app = {}, typer.Typer()
    app.command()(wraps(command)(lambda **arguments: passed.update(arguments)))
    assert CliRunner().invoke(app, words).exit_code == 0
    return passed


@pytest.mark.parametrize("name", CACHED_COMMANDS)
def test_a_plain_call_passes_what_typer_would(name):
    command, app = command_named(name), typer.Typer(add_completion=False)
    app.command()(command)
    options = typer.main.get_command(app).params
    every = [word for each in options for word in (each.opts[0], *([] if each.is_flag else ["csv"]))]
    for words in ([], every, [*every, "--data", "", "--horizon", "-1", "--target", "--help"]):
        assert plain_arguments(command, words) == typer_s_arguments(command, words)


@pytest.mark.parametrize(
    "words",
    [
        ["--help"],
        ["--help", "x"],
        ["--horizon"],
        ["--horizon=2"],
        ["--horizn", "2"],
        ["--format", "xml"],
        ["a"],
    ],
)
def test_anything_else_is_left_to_typer(words):
    assert plain_arguments(command_named("forecast"), words) is None


def test_a_cached_forecast_loads_no_slow_library(hsbqr):
    fitted = hsbqr("forecast", *SMALL)
    command = [sys.executable, "-X", "importtime", "-m", "hsbqr_core", "forecast", *SMALL]
    cached = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in cached.stderr.splitlines()}
    assert cached.stdout == fitted.out
    assert "pandas" in loaded
    assert not loaded & {"numba", "scipy", "pydantic", "plotly", "streamlit", "requests", "pyarrow.lib"}
    unused = ("sources.paths.reading", "sources.paths.tables", "kept.store", "topics.report", "topics.world")
    assert not loaded & {f"hsbqr_core.{name}" for name in unused}


@pytest.mark.parametrize(
    "command", ["", "cache", "precompute", "evaluate", "simulate", "report", "data", "data pull"]
)
def test_help_shows_no_python_types(hsbqr, command):
    shown = hsbqr(*command.split(), "--help")
    assert "--help" in shown.out
    assert not re.search(r"<[a-z\[\] ]+>", shown.out)
