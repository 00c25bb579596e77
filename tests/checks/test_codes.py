"""Checks are data: no name changes them, and the manual lists them all."""

import ast
import re
from pathlib import Path

import numpy as np
import pytest

from hsbqr_core import checks
from hsbqr_core.checks import forecast_checks
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import forecast_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.files import notes
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions
from tests.checks.test_data import QUARTERS, economy

pytestmark = pytest.mark.slow

PACKAGE = Path(checks.__file__).parent
MAKERS = {"Check", "finding", "doubtful", "unquotable", "understated", "warning"}


def nodes(folder, kind):
    trees = (ast.parse(path.read_text("utf-8")) for path in folder.rglob("*.py"))
    return [node for tree in trees for node in ast.walk(tree) if isinstance(node, kind)]


def words_of_every_warning():
    """Each piece of text in the package, in eight long names."""
    texts = {node.value.strip() for node in nodes(PACKAGE, ast.Constant) if isinstance(node.value, str)}
    texts = {text for text in texts if "\n" not in text}
    return [" ".join(group) for group in np.array_split(sorted(texts), 8)]


def faulty():
    values = economy().iloc[-60:].copy()
    values.iloc[20, 1], values.iloc[30:32, 2] = 250, 99999
    return values


@pytest.mark.parametrize("name", ["implausible_flag", *words_of_every_warning()], ids=range(9))
def test_a_predictor_title_or_file_may_be_called_anything(name, tmp_path):
    def found(name):
        path = tmp_path / (re.sub(r"[^\w -]", "", name)[:100] + ".csv")
        faulty().rename(columns={"spread": name}).to_csv(path)
        options = ReadOptions(target="gdp", title=name[:80], transforms=((name, 1),))
        sample = build_sample(load_panel(path, options), Settings(effort="quick"))
        forecast = execute(forecast_run("horseshoe", sample, BenchmarkData(), QUARTERS[-1]))
        every = forecast_checks(forecast, sample)
        return [(check.code, check.severity) for check in every], " ".join(check.plain for check in every)

    assert found(name) == (usual := found("spread"))
    assert {"typing-error", "missing-code"} <= dict(usual[0]).keys() and "Do not quote" not in usual[1]


def test_the_manual_lists_every_code_and_no_other():
    every = nodes(PACKAGE.parent, ast.Call | ast.Constant)
    made = {
        next((each.value for each in call.args[:3] if isinstance(each, ast.Constant)), "")
        for call in every
        if isinstance(call, ast.Call)
        and MAKERS & {node.id for node in ast.walk(call.func) if isinstance(node, ast.Name)}
    }
    manual = (PACKAGE.parents[1] / "docs" / "checks.md").read_text("utf-8")
    listed = set(re.findall(r"^\| `([a-z-]+)` \|", manual, re.MULTILINE))
    assert "seasonal-target" in made
    assert not (unlisted := (made | notes._CAUSES.keys()) - listed - {""}), f"Add to the manual: {unlisted}"
    assert not listed - {node.value for node in every if isinstance(node, ast.Constant)}
