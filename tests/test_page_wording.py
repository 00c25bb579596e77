"""A page drops a flag that a message names in brackets, so no message may name one otherwise."""

import ast
import re

from hsbqr_core.wording.headline import without_hints
from tests.headless import ROOT

ONLY_FOR_THE_TERMINAL = ("cli/", "api/", "runs/execute.py", "sources/options.py", "studies/replication.py")


def texts_in(source):
    """Its strings but for docstrings, with an X for each value in an f-string."""
    nodes = list(ast.walk(ast.parse(source)))
    passed_over = {node.value for node in nodes if isinstance(node, ast.Expr)}
    for node in nodes:
        if isinstance(node, ast.JoinedStr):
            passed_over.update(node.values)
            yield "".join(part.value if isinstance(part, ast.Constant) else "X" for part in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in passed_over:
            yield node.value


def flags_in_sentences(source):
    """A whole command in backticks may have flags."""
    shown = (re.sub(r"`hsbqr [^`]*`", "", without_hints(text)) for text in texts_in(source) if "--" in text)
    return [text for text in shown if re.search(r"[a-z,:] \(?`?--[a-z]|^--[a-z-]+ [a-z]+ ", text)]


def test_the_search_finds_a_bare_flag_only():
    source = 'say(f"Name {it} (--target), or add --compare.", "Run `hsbqr data pull --real-time`.", "--data")'
    assert flags_in_sentences(source) == ["Name X, or add --compare."]


def test_no_message_that_a_page_can_show_names_a_flag():
    core = ROOT / "hsbqr_core"
    shared = [
        path
        for path in core.rglob("*.py")
        if not path.relative_to(core).as_posix().startswith(ONLY_FOR_THE_TERMINAL)
    ]
    sources = {path: path.read_text(encoding="utf-8") for path in [*shared, *(ROOT / "pages").rglob("*.py")]}
    assert [
        text for source in sources.values() if "--" in source for text in flags_in_sentences(source)
    ] == []
