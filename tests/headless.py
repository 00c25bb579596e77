"""Open a page without a browser. Its runs are carried out at once."""

import html
from pathlib import Path

from streamlit.testing.v1 import AppTest

from hsbqr_core.runs.execute import execute
from pages.components.work import Work

ROOT = Path(__file__).parents[1]


def visit(page, query, monkeypatch, upload=None):
    monkeypatch.setattr(Work, "get", lambda self, run: execute(run))
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    if upload:
        app.session_state["uploaded_panel"] = upload
    if page:
        app.switch_page(f"pages/{page}.py")
    app.query_params.update(query)
    app.run()
    assert not app.exception, (query, app.exception[0].message, app.exception[0].stack_trace)
    assert app.error or 'class="answer"' in words(app), query
    return app


def words(app):
    """The page's headings, sentences and notes."""
    written = [each.value.replace("\\", "") for each in (*app.caption, *app.markdown, *app.info)]
    return " ".join([*(html.unescape(each.proto.body) for each in app.get("html")), *written])


def control(app, label):
    kinds = ("selectbox", "multiselect", "text_input", "number_input", "toggle", "button_group")
    return next(widget for kind in kinds for widget in app.get(kind) if widget.label == label)
