import doctest
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest

import hsbqr_core
from hsbqr_core.forecasting.models import regression
from hsbqr_core.sources.load import load_panel

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
FLAGS = ["--predictors", "GDPC1|UNRATE|HOUST", "--start", "1990Q1", "--end", "2006Q4", "--effort", "quick"]
KEYWORDS = {
    "predictors": ["GDPC1", "UNRATE", "HOUST"],
    "start": "1990Q1",
    "end": pd.Period("2006Q4"),
    "effort": "quick",
}


@pytest.mark.parametrize(
    ("command", "flags", "keywords"),
    [
        (
            "forecast",
            "--origin 2005Q1 --quantiles 0.1,0.5 --months 1",
            {"origin": "2005Q1", "quantiles": [0.1, 0.5], "months": 1},
        ),
        (
            "forecast",
            "--transform UNRATE=1 --level 0.95 --threshold 3",
            {"transform": {"UNRATE": 1}, "level": 0.95, "threshold": 3},
        ),
        ("backtest", "--horizon 2 --outcome average", {"horizon": 2, "outcome": "average"}),
        (
            "evaluate",
            "--prior lasso,horseshoe --horizon 1,2 --benchmarks historical --score-to 2006Q2",
            {
                "prior": ["lasso", "horseshoe"],
                "horizon": range(1, 3),
                "benchmarks": ["historical"],
                "score_to": "2006Q2",
            },
        ),
    ],
)
def test_a_function_gives_its_commands_csv_and_messages_from_the_same_cache(
    hsbqr, monkeypatch, command, flags, keywords
):
    printed = hsbqr(command, *FLAGS, *flags.split(), "--format", "csv")
    monkeypatch.setattr(regression, "sample_posterior", lambda *_: pytest.fail("fitted again"))
    table = getattr(hsbqr_core, command)(**KEYWORDS, **keywords)
    pd.testing.assert_frame_equal(table, printed.table(), check_dtype=False, rtol=1e-6)
    messages = [*table.attrs["notes"], *(f"Warning: {line}" for line in table.attrs["warnings"])]
    assert messages and set(messages) <= set(printed.err.splitlines())


@pytest.mark.parametrize("dated", [lambda index: index, pd.PeriodIndex.to_timestamp])
def test_a_frame_is_read_as_its_file_is(tmp_path, dated):
    values = load_panel("bundled").values.loc["1990":"2006", ["GDPC1", "HOUST"]]
    values.to_csv(tmp_path / "mine.csv")
    expected = hsbqr_core.forecast(tmp_path / "mine.csv", effort="quick")
    pd.testing.assert_frame_equal(
        hsbqr_core.forecast(values.set_axis(dated(values.index)), effort="quick"), expected
    )


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"horizn": 2}, "Choose horizon"),
        ({"horizon": 9}, "from 1 to 8"),
        ({"horizon": 1.5}, "whole number"),
    ],
)
def test_bad_keywords_raise_with_their_cause(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        hsbqr_core.forecast(**keywords)


@pytest.mark.parametrize("module", ["commands", "regression"])
def test_the_docstrings_examples_run(module):
    results = doctest.testmod(import_module(f"hsbqr_core.api.{module}"))
    assert results.attempted >= 6 and results.failed == 0


def test_the_manuals_python_runs():
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"), re.DOTALL
    )
    names = {}
    for block in blocks:
        exec(block, names)
    assert names["draws"].shape == (2, 5000) and list(names["scores"]["model"]) == ["horseshoe", "historical"]


def test_a_changed_sentence_keeps_the_cache_and_a_changed_model_does_not(tmp_path):
    shutil.copytree(
        ROOT / "hsbqr_core", tmp_path / "hsbqr_core", ignore=shutil.ignore_patterns("__pycache__")
    )
    shutil.copytree(ROOT / "data", tmp_path / "data")
    script = (
        "from hsbqr_core.api.request import Request; from hsbqr_core.runs.plans import backtest_run; "
        "print(backtest_run('horseshoe', Request({}).sample, None).key)"
    )

    def key_after(*edits):
        for name, old, new in edits:
            path = tmp_path / "hsbqr_core" / name
            text = path.read_text(encoding="utf-8")
            assert old in text
            path.write_text(text.replace(old, new), encoding="utf-8")
        return subprocess.check_output([sys.executable, "-B", "-c", script], cwd=tmp_path)

    before = key_after()
    words = (
        ("wording/headline.py", "There is", "There's"),
        ("forecasting/models/registry.py", '"Horseshoe"', '"HS"'),
    )
    assert key_after(*words, ("analysis/drivers.py", "Starting point", "Start")) == before
    assert key_after(("information/design.py", "CLIP = 5.0", "CLIP = 4.0")) != before
