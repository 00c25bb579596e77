import pytest

import hsbqr_core
from hsbqr_core.kept import store
from tests.headless import control, in_view, opening, visit
from tests.plain_words import jargon

pytestmark = pytest.mark.slow

SHORT = {"predictors": "UNRATE|HOUST", "start": "2002Q1", "effort": "quick", "prior": "factor"}


def keep(name, **settings):
    hsbqr_core.forecast("bundled", keep=name, **SHORT | {"end": "2008Q2"} | settings)


def test_the_kept_outlook_is_the_one_comparison_and_is_put_in_plain_words(monkeypatch):
    keep("June")
    query = SHORT | {"end": "2008Q3", "since": "june"}
    for page in ("present", ""):
        app = visit(page, query, monkeypatch)
        assert "in 'June', which put this figure for 2008Q4" in opening(app)
        assert "Changes are vs a quarter ago" not in in_view(app) and not jargon(in_view(app))
    assert "Revisions to old data: none." in in_view(app)
    control(app, "Compared with").select("").run()
    assert "a quarter ago" in opening(app) and "since" not in app.query_params


def test_a_refused_comparison_leaves_the_outlook_standing(monkeypatch):
    keep("Jobs", target="UNRATE")
    for name, cause in (("Jobs", "has another target"), ("Lost", "No outlook is kept as")):
        app = visit("", SHORT | {"end": "2008Q3", "since": name}, monkeypatch)
        assert cause in app.warning[0].value and "a quarter ago" in opening(app)


def test_the_page_names_a_damaged_outlook_and_opens_the_rest_whatever_the_sidebar(monkeypatch):
    keep("Rate", target="UNRATE", outcome="level", averaging="direct", level=0.95)
    keep("Broken")
    store.find("Broken").path.write_bytes(b"")
    app = visit("kept", {"horizon": "99"}, monkeypatch)
    assert "cannot be opened" in app.warning[0].value and not app.error
    assert "2008Q3 came in at 6.0%" in in_view(app) and not jargon(in_view(app))
    control(app, "Kept outlook").select(store.find("Broken").name).run()
    next(button for button in app.button if button.label == "Remove it").click().run()
    assert [each.name for each in store.stored_outlooks()] == ["Rate"] and not app.exception
