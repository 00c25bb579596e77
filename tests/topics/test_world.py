"""The world's economies ranked: in the command, in a report and on the Monitor."""

from functools import cache

import pandas as pd
import pytest
from pptx import Presentation

from hsbqr_core.sources.adding import add_file
from tests.headless import control, visit, words
from tests.world_files import made_up

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("shared_results")]

QUICK = {"effort": "quick", "quantiles": "9", "level": "0.1"}
FLAGS = [word for name, value in QUICK.items() for word in (f"--{name}", value)]
YEAR_AHEAD = ["--horizon", "4", "--outcome", "average"]


@cache
def files():
    """Kenya's data are too short to forecast from."""
    return made_up().changed(lambda table: table.apply(_shortened)).files()


def _shortened(series):
    return series.where(series.index.year > 2021) if series.name == "Kenya" else series


@pytest.fixture(autouse=True)
def stored(home):
    for name, content in files().items():
        add_file(content, name)


def test_the_ranking_gives_each_economys_own_year_ahead_and_goes_on_past_a_failure(hsbqr):
    ended = hsbqr("forecast", "--data", "world", "--compare", *YEAR_AHEAD, *FLAGS, "--format", "csv")
    assert ended.code == 0 and "Kenya is left out. The sample" in ended.err
    rows = ended.table().set_index("economy")
    assert list(rows.index) == ["United States", "United Kingdom", "Korea", "Mexico"]
    alone = hsbqr("forecast", "--data", "world", "--country", "MX", *YEAR_AHEAD, *FLAGS, "--format", "csv")
    assert alone.table().loc[0, "gar"] == rows.loc["Mexico", "gar"]
    shown = hsbqr("forecast", "--data", "world", "--compare", *YEAR_AHEAD, *FLAGS).out
    assert f"worst in {rows['gar'].idxmin()} ({rows['gar'].min():.1f}%)" in shown and "Distance" in shown


def test_the_monitor_ranks_them_and_judges_them_only_when_asked(monkeypatch):
    asked = []
    app = visit("monitor", {"data": "world-mex", "end": "2016Q4", **QUICK}, monkeypatch, asked=asked)
    assert "over the year ahead is worst in" in words(app)
    assert any("Kenya is left out" in warning.value.replace("\\", "") for warning in app.warning)
    table = app.table[-1].value.map(lambda cell: cell.replace("\\", ""))
    at_risk, median, distance = (
        pd.to_numeric(table[column].str.rstrip("% pts")) for column in ("At risk", "Median", "Distance")
    )
    assert len(table) == 4 and at_risk.is_monotonic_increasing
    assert list(distance) == pytest.approx(list(median - at_risk)) and set(table["Last quarter"]) == {
        "2016Q4"
    }
    assert "Record" not in table and not any(run.label.endswith("'s record") for run in asked)
    control(app, "Judge each economy's record").set_value(True).run()
    assert app.table[-1].value["Record"].str.contains("record|care").all()


def test_a_report_ranks_the_economies_that_it_is_given(hsbqr, tmp_path):
    data = ["--data", "world", "--compare", "--country", "MEX|KOR", "--end", "2016Q4"]
    assert hsbqr("report", *data, *FLAGS, "--out", tmp_path / "a.pptx").code == 0
    shapes = [shape for slide in Presentation(tmp_path / "a.pptx").slides for shape in slide.shapes]
    text = " ".join(shape.text_frame.text for shape in shapes if shape.has_text_frame)
    assert "over the year ahead is worst in" in text and "--country 'MEX|KOR'" in text


def test_a_new_edition_is_compared_with_the_outlook_kept_last_round(hsbqr):
    data = ["--data", "world", "--country", "UK", *FLAGS]
    assert hsbqr("forecast", *data, "--horizon", "2", "--keep", "March").code == 0
    for name, content in made_up("2025-06").files().items():
        add_file(content, name)
    row = hsbqr("forecast", *data, "--since", "March", "--format", "csv").table().iloc[0]
    assert (row["origin"], row["target_date"]) == ("2025Q1", "2025Q2")
    assert row["move_revisions"] == pytest.approx(0, abs=1e-6) and row["move_new_data"] != 0
