"""Open a page without a browser. Its runs are carried out at once."""

import html
import json
import re
from pathlib import Path

from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from hsbqr_core.runs.execute import execute
from pages.components.work import Work

ROOT = Path(__file__).parents[1]


def visit(page, query, monkeypatch, upload=None, asked=None, error=None):
    """`asked` collects the page's runs. The page may show an error only if it matches `error`."""
    asked = [] if asked is None else asked
    monkeypatch.setattr(Work, "get", lambda self, run: asked.append(run) or execute(run))
    # Each run would read the metadata of every installed package, in search of components. We have none.
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    if upload:
        app.session_state["uploaded_panel"] = upload
    if page:
        app.switch_page(f"pages/{page}.py")
    app.query_params.update(query)
    app.run()
    assert not app.exception, (query, app.exception[0].message, app.exception[0].stack_trace)
    shown = [each.value.replace("\\", "").replace("\u2060", "") for each in app.error]
    assert all(error and re.search(error, each) for each in shown), (query, shown)
    assert shown or 'class="answer"' in words(app), query
    return app


def words(app):
    """The page's headings, sentences and notes."""
    written = [each.value.replace("\\", "") for each in (*app.caption, *app.markdown, *app.info)]
    return " ".join([*(html.unescape(each.proto.body) for each in app.get("html")), *written])


def opening(app):
    """The headline and the sentences under it, and any second answer."""
    bodies = [element.proto.body for element in app.get("html")]
    first = next(body for body in bodies if 'class="answer"' in body)
    return _without_tags(" ".join([first, *(body for body in bodies if 'class="second"' in body)]))


def in_view(app):
    """The main area's words, with the charts' legends and axes, but without folds and help texts."""
    return " ".join(_in_view(app.main)).replace("\\", "").replace("\u2060", "")


def _in_view(node):
    if hasattr(node, "children"):
        for child in () if node.type in ("expander", "popover") else node.children.values():
            yield from _in_view(child)
    elif node.type == "plotly_chart":
        figure = json.loads(node.proto.spec)
        yield from (trace.get("name", "") for trace in figure["data"])
        yield from (figure["layout"][axis].get("title", {}).get("text", "") for axis in ("xaxis", "yaxis"))
    elif not (body := getattr(node.proto, "body", "")).startswith("<style"):
        yield f"{getattr(node.proto, 'label', '')} {_without_tags(body)}"


def _without_tags(text):
    return " ".join(html.unescape(re.sub(r"</?[a-z][^>]*>", " ", text)).split())


def control(app, label):
    kinds = ("selectbox", "multiselect", "text_input", "number_input", "toggle", "button_group")
    return next(widget for kind in kinds for widget in app.get(kind) if widget.label == label)
