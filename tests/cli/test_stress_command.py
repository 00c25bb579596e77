"""Stress paths from the command, from Python, on the page and in a briefing."""

import re

import numpy as np
import pandas as pd
import pytest

import hsbqr_core
from hsbqr_core.analysis.downturns import FallRecord
from hsbqr_core.api.own_paths import typed_path
from hsbqr_core.errors import InputError
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.stress import fall_record_run, judgement_run, known_at
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.topics import stress as topic
from hsbqr_core.topics.briefing import Briefing
from tests.headless import control, in_view, opening, visit
from tests.past_vintages import store_archive
from tests.plain_words import jargon

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("shared_results")]

SETTINGS = {
    "data": "bundled",
    "start": "1990Q1",
    "end": "2010Q4",
    "effort": "quick",
    "predictors": "GDPC1|UNRATE|PAYEMS|HOUST|GS10|INDPRO",
}
FLAGS = [word for name, value in SETTINGS.items() for word in (f"--{name}", value)]
COLUMNS = "scenario,origin,trough,trough_quarter,chance,chance_is_bound,past_share,past_share_without_2020"


def scenario_file(folder, start, economy="US"):
    quarters = pd.period_range(start, periods=4, freq="Q")
    rows = [f"Harsh,{quarter},{rate}" for quarter, rate in zip(quarters, (-20, -20, 2, 4), strict=True)]
    (folder / "harsh.csv").write_text("\n".join([f"Scenario Name,Date,{economy} real GDP growth", *rows]))
    return folder / "harsh.csv"


def test_a_typed_path_that_starts_with_a_minus_sign(hsbqr):
    ran = hsbqr("stress", "--path", "-2,-1,3", "--rates", "quarter", "--format", "csv", *FLAGS)
    assert ran.out.splitlines()[0] == COLUMNS
    row = ran.table().iloc[0]
    assert (row["origin"], row["trough"], row["trough_quarter"]) == ("2010Q4", pytest.approx(-2.98), "2011Q2")
    frame = hsbqr_core.stress(path=[-2, -1, 3], rates="quarter", **SETTINGS)
    pd.testing.assert_frame_equal(frame, ran.table(), check_dtype=False)
    assert any("percentage changes on the quarter" in note for note in frame.attrs["notes"])


def test_a_path_that_cannot_be_written_is_refused_before_any_fit(hsbqr, tmp_path):
    (folder := tmp_path / "path.csv").mkdir()
    refused = hsbqr("stress", "--one-in", 25, "--out", folder, *FLAGS)
    assert refused.code == 1 and "it is a folder" in refused.err and "Data:" not in refused.err


def test_a_designed_path_reads_back(hsbqr, tmp_path):
    assert "by quarter" in hsbqr("stress", "--one-in", 25, "--out", tmp_path / "path.csv", *FLAGS).out
    row = hsbqr("stress", tmp_path / "path.csv", "--format", "csv", *FLAGS).table().iloc[0]
    assert 1 / 30 < row["chance"] < 1 / 20 and not row["chance_is_bound"]


def test_a_scenario_is_judged_from_its_own_start_by_nothing_later(hsbqr, tmp_path):
    file = scenario_file(tmp_path, "2008Q1", "UK")
    with pytest.raises(InputError, match="It is for UK, and the data are for US"):
        hsbqr_core.stress(file, **SETTINGS)
    frame = hsbqr_core.stress(file, column="UK", **SETTINGS)
    assert (frame["origin"][0], frame["chance_is_bound"][0], frame["past_share"][0]) == ("2007Q4", True, 0)
    assert "stress-economy" in [check["code"] for check in frame.attrs["checks"]]
    assert any("today's revised data up to then" in note for note in frame.attrs["notes"])
    ran = hsbqr("stress", file, "--column", "UK", "--as-if-now", *FLAGS)
    assert "Harsh: output falls 10.6% by 2011Q2" in ran.out and "rarer than 1 in 25" in ran.out
    assert "as if it began in 2011Q1" in ran.err


def test_a_stored_vintage_stands_in_for_the_revised_data(small):
    with_news, origin = small.replace(months="1"), pd.Period("2007Q4")
    assert known_at(with_news, origin).months_seen(origin) is None
    store_archive(pd.period_range("2007-12", "2008-03", freq="M"))
    then = known_at(small, origin)
    assert (then.settings.as_of, then.quarters[-1]) == (pd.Period("2008-01"), origin)
    assert known_at(small, origin + 4).settings.as_of is None


@pytest.mark.parametrize(
    ("start", "flags", "cause"),
    [
        ("2011Q3", [], "starts in 2011Q3, after a gap: the data end in 2010Q4"),
        ("1995Q1", [], "first quarter with enough data"),
        ("2011Q1", ["--sheet", "Base"], "sheet 'Base'"),
        ("2011Q1", ["--column", "CPI"], "no column 'CPI'"),
        ("2011Q1", ["--out", "path.csv"], "needs --one-in"),
        ("2011Q1", ["--rates", "yearly"], "Unknown rates"),
        ("2011Q1", ["--target", "UNRATE"], "fall in output"),
        ("2011Q1", ["absent.csv"], "Cannot open the scenario file 'absent.csv'"),
    ],
)
def test_bad_input_names_the_cause(hsbqr, tmp_path, start, flags, cause):
    ran = hsbqr("stress", scenario_file(tmp_path, start), *flags, *FLAGS)
    assert ran.code == 1 and cause in ran.err


def test_something_must_be_given():
    with pytest.raises(InputError, match="Give a scenario file"):
        hsbqr_core.stress(**SETTINGS)


def test_another_path_needs_no_fit_and_the_chance_no_backtest(small):
    data, now = BenchmarkData(), small.origins[-1]
    one, other = (
        judgement_run(typed_path(text, None, small), small, data, now) for text in ("-1,-2", "-9,3,1")
    )
    assert one.key == other.key and one.is_short
    assert not fall_record_run(small, data).is_short


def test_a_briefing_has_findings_in_plain_words_and_an_appendix(small):
    assert topic.needs(Briefing(small, BenchmarkData(), execute)) == []
    sections = topic.sections(
        Briefing(small, BenchmarkData(), execute, stress=(typed_path("-20,-20,4", None, small),))
    )
    path, through_time = sections[:2]
    assert [section for section in sections if section.is_finding] == [path]
    assert path.title == (
        "Typed path: output falls 10.6% by 2011Q2. That is 2.7 times the worst past fall, 4.0% in 2008–09."
    )
    assert "too short to test" in path.text[3] and not jargon(" ".join([path.title, *path.text]))
    today = through_time.charts[0].numbers.iloc[-1]
    assert f"The fall is {-10.557 / today['one_in_20_fall']:.1f} times" in path.text[0]
    assert {section.sheet for section in sections[2:]} == {"Stress"}


@pytest.mark.parametrize(
    ("line", "verdict"),
    [
        (-0.9, "beat history alone, but underrated.* 10%"),
        (-2, "beat history alone\\..* 5% of the time"),
        (-5, "no clear difference.*never passed"),
        (-9, "lost to"),
    ],
)
def test_the_verdict_follows_the_record(line, verdict):
    origins = pd.period_range("1970Q1", periods=200, freq="Q")
    noise = np.random.default_rng(0).normal(0, 0.01, 200)
    model, history = (pd.DataFrame({0.05: level}, origins) for level in (line + noise, -5))
    falls = np.tile([-2.5, -1] + [0] * 18, 10)
    record = FallRecord(model, history, pd.Series(falls, origins), origins)
    assert re.search(verdict, " ".join(topic.verdict(record)))


def test_the_page_keeps_a_mistyped_path_and_then_judges_it(monkeypatch):
    app = visit("scenarios", SETTINGS | {"part": "stress", "path": "-3,180"}, monkeypatch, error="180")
    assert app.error and control(app, "Or type growth").value == "-3,180"
    control(app, "Or type growth").set_value("-3,-1.8").run()
    assert not app.error and opening(app).startswith("Typed path: output falls 1.2% by 2011Q2")
    assert not jargon(in_view(app))
