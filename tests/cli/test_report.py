import os
import shlex
import subprocess
import sys
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from hsbqr_core.cli import report
from hsbqr_core.cli.main import build_app
from hsbqr_core.errors import InputError
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.kept import store
from hsbqr_core.report.formats import FORMATS
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.topics.report import report_of
from hsbqr_core.wording.calls import Call
from tests.past_vintages import store_archive
from tests.report.reading import cells, text_of, workbook

pytestmark = pytest.mark.slow

QUICK = ["--start", "2002Q1", "--end", "2007Q4", "--effort", "quick", "--predictors", "UNRATE|HOUST"]


def run(*arguments):
    return CliRunner().invoke(build_app(), list(map(str, arguments)), catch_exceptions=False)


def command_in(path):
    facts = dict(workbook(path.read_bytes())["Reproduce"].values)
    return shlex.split(facts["Command"])[1:]


def contents(path):
    return [cell.value for cell in cells(path.read_bytes())]


@pytest.fixture
def fresh_start(tmp_path, monkeypatch):
    """Moves to an empty cache, so that numbers are computed again."""
    monkeypatch.chdir(tmp_path)
    return lambda: monkeypatch.setenv("HSBQR_HOME", str(tmp_path / "elsewhere"))


def test_the_stated_command_gives_the_same_briefing(tmp_path, fresh_start):
    unusual = ["--target", "indpro", "--target-form", "change", "--transform", "HOUST=1", "--seed", "7"]
    first = tmp_path / "first.XLSX"
    result = run("report", "--out", first, *QUICK, *unusual, "--horizon", "2", "--prior", "lasso")
    assert result.stdout.startswith("There is a 1-in-20 chance")
    fresh_start()
    run(*command_in(first))
    assert contents(tmp_path / "briefing.xlsx") == contents(first)


def test_a_file_is_named_without_its_folder_and_its_command_works(tmp_path, fresh_start):
    source = tmp_path / "private" / "mine.csv"
    source.parent.mkdir()
    levels = 100 * np.exp(np.random.default_rng(0).normal(0.01, 0.01, (30, 2)).cumsum(axis=0))
    quarters = pd.period_range("2000Q1", periods=30, freq="Q", name="date")
    pd.DataFrame(levels, quarters, ["Farmers' output", "Credit"]).to_csv(source)
    first = tmp_path / "first.xlsx"
    run("report", "--out", first, "--data", source, "--effort", "quick", "--prior", "factor")
    text = text_of(".xlsx", first.read_bytes())
    assert "mine.csv" in text and "Guessed transformation" in text and "private" not in text
    fresh_start()
    run(*(source if word == "mine.csv" else word for word in command_in(first)))
    assert contents(tmp_path / "briefing.xlsx") == contents(first)


@pytest.mark.parametrize("when", [["--as-of", "2008-11"], ["--real-time", "--release", "first"]])
def test_a_briefing_from_the_archive_is_repeated_without_naming_other_data(tmp_path, monkeypatch, when):
    monkeypatch.chdir(tmp_path)
    store_archive(pd.period_range("2008-01", "2008-12", freq="M"))
    first = tmp_path / "first.xlsx"
    quick = ["--start", "2002Q1", "--effort", "quick", "--predictors", "HOUST", "--quantiles", "5"]
    run("report", "--out", first, *quick, *when)
    command = command_in(first)
    assert "--data" not in command and when[0] in command
    run(*command)
    assert contents(tmp_path / "briefing.xlsx") == contents(first)
    assert "As it would have been in November 2008" in text_of(".xlsx", first.read_bytes())


def test_the_command_repeats_how_a_file_was_read_and_a_target_chosen_afterwards(tmp_path, fresh_start, brief):
    levels = 100 * np.exp(np.random.default_rng(1).normal(0.01, 0.01, (60, 3)).cumsum(axis=0))
    table = pd.DataFrame(levels, columns=["GDP", "Orders", "Credit"])
    table.insert(0, "date", list(pd.period_range("2000Q1", periods=30, freq="Q")) * 2)
    table.insert(0, "country", ["Peru"] * 30 + ["Chile"] * 30)
    table.to_csv("two countries.csv", index=False)
    panel = load_panel("two countries.csv", ReadOptions(country="Chile", transforms=(("Credit", 2),)))
    settings = Settings(target="Orders", target_form="change", effort="quick", level=0.9, threshold=1.5)
    first = tmp_path / "first.xlsx"
    first.write_bytes(FORMATS[".xlsx"].write(report_of(brief(build_sample(panel, settings)), ".xlsx")))
    fresh_start()
    run(*command_in(first))
    again, before = (workbook(path.read_bytes()) for path in (tmp_path / "briefing.xlsx", first))
    for sheet in ("Backtest", "Series", "Fan"):
        assert list(again[sheet].values) == list(before[sheet].values)
    assert dict(again["Reproduce"].values)["Fingerprint"] == dict(before["Reproduce"].values)["Fingerprint"]


@pytest.mark.parametrize("is_stored", [True, False])
def test_the_command_repeats_a_title_and_a_unit(tmp_path, is_stored):
    growth = pd.Series(
        np.random.default_rng(1).normal(0.5, 0.5, 40), pd.period_range("2000Q1", periods=40, freq="Q")
    )
    growth.rename("gdp").to_csv(tmp_path / "a.csv")
    target, unit = ("FEDFUNDS", "percent") if is_stored else ("gdp", "quarter")
    options = ReadOptions(target=target, target_unit=unit, title="Ruritania: it's 5% <b>")
    panel = load_panel("bundled" if is_stored else tmp_path / "a.csv", options)

    def command(**settings):
        return shlex.split(Call("report", build_sample(panel, Settings(**settings))).in_shell())

    words = command(target=target)
    assert {("--target-unit", unit), ("--title", options.title)} <= set(pairwise(words))
    assert not is_stored or "--title" not in command(target="UNRATE")


@pytest.mark.parametrize(
    ("name", "cause"),
    [("b.pdf", ".html, .pptx, .xlsx"), ("absent/b.html", "Check its folder"), ("folder.html", "is a folder")],
)
def test_a_bad_destination_is_refused_before_any_fitting(tmp_path, monkeypatch, name, cause):
    (tmp_path / "folder.html").mkdir()
    monkeypatch.setattr(report, "with_progress", lambda run: pytest.fail("it began to fit"))
    with pytest.raises(InputError, match=cause):
        run("report", "--out", tmp_path / name)


def test_an_old_file_is_replaced_by_one_with_the_usual_permissions(tmp_path):
    path = tmp_path / "out" / "b.html"
    path.parent.mkdir()
    path.write_text("old")
    usual = path.stat().st_mode
    run("report", "--out", path, *QUICK)
    assert path.read_bytes().startswith(b"<!DOCTYPE html>")
    assert path.stat().st_mode == usual and list(path.parent.iterdir()) == [path]


def test_other_commands_do_not_import_the_writers():
    script = "import sys, hsbqr_core.cli.main as m; m.build_app(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], env=os.environ, text=True).split()
    assert "hsbqr_core.cli.report" in loaded
    assert not {"pptx", "xlsxwriter", "jinja2", "plotly"} & set(loaded)


def test_a_report_that_cannot_be_kept_leaves_the_old_file(tmp_path, monkeypatch):
    """Another command takes the name while this one is fitting."""
    path, fit = tmp_path / "b.xlsx", report.with_progress
    path.write_text("old")

    def overtaken(work):
        if not store.kept_outlooks():
            run("forecast", *QUICK, "--keep", "March", "--seed", "1")
        return fit(work)

    monkeypatch.setattr(report, "with_progress", overtaken)
    with pytest.raises(InputError, match="already kept"):
        run("report", "--out", path, *QUICK, "--keep", "March")
    assert path.read_text() == "old" and [each.name for each in tmp_path.glob("*.*")] == ["b.xlsx"]


@pytest.mark.parametrize(
    ("out", "template", "cause"),
    [
        ("b.html", "t.pptx", "is for slides"),
        ("b.pptx", "absent.pptx", "Cannot read"),
        ("t.pptx", "t.pptx", "their own template"),
    ],
)
def test_a_template_that_cannot_be_used_is_refused(tmp_path, out, template, cause):
    (tmp_path / "t.pptx").write_text("kept")
    with pytest.raises(InputError, match=cause):
        run("report", "--out", tmp_path / out, "--template", tmp_path / template)
    assert (tmp_path / "t.pptx").read_text() == "kept"
