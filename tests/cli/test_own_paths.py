"""A briefing's own command gives its figures again, with its house view, scenario and stress paths."""

import re
import shlex

import pytest

from hsbqr_core.analysis.stress_export import ALL_PATHS
from pages.components import briefing as menu
from tests.headless import control, visit
from tests.report.reading import text_of

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("shared_results")]
CHOSEN = {"start": "2000Q1", "end": "2007Q4", "effort": "quick", "horizon": "1", "predictors": "UNRATE|HOUST"}
FLAGS = [word for name, value in CHOSEN.items() for word in (f"--{name}", value)]


def test_the_views_unit_never_rereads_a_stress_file(hsbqr, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "view.csv").write_text("date,Real GDP q/q\n2008Q1,0.4\n2008Q2,0.5")
    (tmp_path / "path.csv").write_text("Date,Real GDP growth\n2008Q1,-4\n2008Q2,-4")
    ran = hsbqr("report", *FLAGS, "--house-view", "view.csv", "--stress", "path.csv", "--out", "a.html")
    first = " ".join(text_of(".html", (tmp_path / "a.html").read_bytes()).split())
    assert "'Real GDP q/q' is read as percentage changes on the quarter" in ran.out
    assert "output falls 2.0%" in first and "Scenario 'path', economy not named, series 'Real GDP" in first
    command = re.search(r"hsbqr (report .*? --out briefing.html)", first)[1]
    assert "--rates quarter" in command and hsbqr(*shlex.split(command)).code == 0
    again = text_of(".html", (tmp_path / "briefing.html").read_bytes())
    assert "output falls 2.0%" in again and ran.out.splitlines()[0] in again
    assert hsbqr(*shlex.split(command), "--stress-rates", "quarter").code == 0
    assert "output falls 7.8%" in text_of(".html", (tmp_path / "briefing.html").read_bytes())


def test_the_page_briefs_only_what_was_chosen_and_names_its_files(monkeypatch):
    offered = []
    monkeypatch.setattr(menu, "_downloads", lambda view, briefing: offered.append(briefing))
    app = visit("", CHOSEN | {"scenario": "stress", "example": "yes", "path": "-4,-4"}, monkeypatch)

    def opened(is_open=True):
        app.session_state["briefing"] = is_open
        app.run()
        return offered[-1]

    assert opened().scenario is None and opened().flags["stress"] == ALL_PATHS
    control(app, "Add the stress tests").set_value(False)
    assert opened().stress == ()
    opened(False)
    assert opened().stress == () and "stress" not in opened().flags
