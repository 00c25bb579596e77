"""What a program written against release 0.1 relies on. The fixtures were written by that release."""

import json
from pathlib import Path

import pandas as pd
import pytest

from hsbqr_core.analysis.scenario import Scenario
from hsbqr_core.analysis.scenario_file import load_scenario
from hsbqr_core.analysis.shocks import Shock

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "interface_0_1.json").read_text())


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_every_released_flag_is_still_offered(hsbqr, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "200")
    words = hsbqr(*command.split(), "--help").out.split()
    assert set(RELEASED["flags"][command]) <= set(words)
    assert "<bool>" not in words


@pytest.mark.parametrize("command", RELEASED["columns"])
@pytest.mark.slow
def test_the_released_columns_come_first_in_csv_and_json(hsbqr, command):
    flags = (
        "--data bundled --target GDPC1 --horizon 2 --prior lasso --recipe pooled --outcome quarter "
        "--quantiles 19 --level 0.1 --window expanding --start 1990Q1 --end 2005Q4 --predictors HOUST "
        "--pandemic include --outliers keep --effort quick --sampler coordinate --seed 1 --target-form "
        "level --transform HOUST=5"
    )
    columns = RELEASED["columns"][command]
    assert list(hsbqr(command, *flags.split(), "--format", "csv").table())[: len(columns)] == columns
    assert (
        list(json.loads(hsbqr(command, *flags.split(), "--format", "json").out)[0])[: len(columns)] == columns
    )
    with_additions = hsbqr(
        command,
        *flags.split(),
        "--months",
        "1",
        "--threshold",
        "2",
        "--format",
        "csv",
        *(["--origin", "2005Q1"] if command == "forecast" else []),
    )
    assert list(with_additions.table())[: len(columns)] == columns


def test_a_released_scenario_file_opens_whole():
    shocks = Shock("UNRATE", 1.5, "own"), Shock("Housing", -2.0, "sd"), Shock("Crédit", 10.0, "percent")
    assert load_scenario((HERE / "scenario_0_1.json").read_bytes()) == Scenario(
        shocks, pd.Period("2008Q3"), False, 1.25
    )


def test_a_scenario_file_of_format_3_keeps_its_views_conventions():
    view = load_scenario((HERE / "scenario_format_3.json").read_bytes()).house_view
    assert (view.text, tuple(view.conventions)) == ("2011Q1=0.4,2011Q3=-0.1,2012=2.1", ("quarter", "q4"))
