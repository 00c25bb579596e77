"""A switch of data or month must leave settings that work."""

from hsbqr_core.sources.load import read_panel
from tests.headless import control, visit
from tests.past_vintages import store_archive

ROWS = "".join(f"{2000 + index // 4}Q{index % 4 + 1},{(index * 7) % 5 - 1}\n" for index in range(26))


def choices_after(app, label, value):
    assert not control(app, label).set_value(value).run().error
    return app.session_state["choices"]


def test_other_data_drop_what_does_not_fit_them(monkeypatch):
    store_archive()
    query = {"target": "UNRATE", "outcome": "level", "level": "0.9", "threshold": "7", "window": "60"}
    query |= {"months": "1", "as_of": "2008-11", "score_to": "1999Q1", "centre": "spf", "prior": "lasso"}
    app = visit(
        "method",
        query | {"data": "bundled"},
        monkeypatch,
        read_panel(f"date,growth\n{ROWS}".encode(), "a.csv"),
    )
    assert not app.error
    assert choices_after(app, "Data", "upload") == {
        "data": "upload",
        "level": "0.1",
        "months": "latest",
        "prior": "lasso",
    }


def test_unemployments_threshold_follows_the_month_until_the_user_sets_one(monkeypatch):
    store_archive()
    app = visit("method", {"data": "bundled"}, monkeypatch)
    assert choices_after(app, "Risk", " unemployment")["threshold"] == "5"
    assert choices_after(app, "As of", "2009-11")["threshold"] == "11"
    choices_after(app, "Threshold", "9")
    assert choices_after(app, "As of", "2008-11")["threshold"] == "9"
