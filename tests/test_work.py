"""When a waiting page is drawn again."""

from types import SimpleNamespace

import pytest

from hsbqr_core.forecasting.work import Run, Task
from pages.components import work

RUNS = {
    name: Run(name, tuple(Task(f"{name}{index}", dict, **kind) for index in range(2)), len)
    for name, kind in {
        "headline": {"is_past": False},
        "previous": {"is_past": False},
        "fan": {"is_past": False},
        "benchmarks": {"holds_gil": True},
        "growth": {},
        "inflation": {},
    }.items()
}


@pytest.mark.parametrize(
    ("pending", "settled", "seconds", "is_drawn"),
    [
        ("headline fan growth", "headline", 0, True),
        ("previous fan growth", "previous", 0, False),
        ("previous fan growth", "previous", 4, True),
        ("previous fan growth", "previous fan", 0, True),
        ("benchmarks growth", "benchmarks", 60, False),
        ("benchmarks growth", "benchmarks growth", 0, True),
        ("growth inflation", "growth", 4, False),
        ("growth inflation", "growth", 60, True),
        ("growth inflation", "", 60, False),
    ],
)
def test_results_are_gathered_but_never_the_headline_or_the_last(
    pending, settled, seconds, is_drawn, monkeypatch
):
    pool = SimpleNamespace(
        anticipate=lambda guesses: None,
        raise_failure=lambda run: None,
        focus=lambda *wishes: None,
        entries=lambda run: {},
        count_left=lambda runs: 1,
        is_settled=lambda run: run.label in settled,
    )
    passes, clock = [], [100.0]
    streamlit = SimpleNamespace(session_state={}, rerun=lambda: passes.append(1), progress=lambda *_: None)
    streamlit.fragment = lambda poll, run_every: lambda: (clock.append(100 + seconds), poll())
    monkeypatch.setattr(work, "st", streamlit)
    monkeypatch.setattr(work, "shared_pool", lambda: pool)
    monkeypatch.setattr(work, "time", SimpleNamespace(monotonic=lambda: clock[-1]))
    page = work.Work()
    if "headline" not in pending:
        page.get(Run("cached", (), len))
    for name in pending.split():
        page.get(RUNS[name])
    page.watch()
    assert bool(passes) == is_drawn
