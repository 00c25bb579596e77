"""Tasks here block until the test lets them end, so the order of work is checked without timing."""

import queue
import threading
import time
from dataclasses import replace
from functools import partial

import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.work import Run, Task
from hsbqr_core.runs import idle
from hsbqr_core.runs.cache import Cache
from hsbqr_core.runs.execute import in_working_order
from hsbqr_core.runs.pool import JobPool
from hsbqr_core.sampling.threads import Stopped, stop_if_asked


class Bench:
    def __init__(self, folder):
        self.pool = JobPool(Cache(folder, 10**6), cores=1)
        self.started, self.gates = queue.Queue(), {}

    def run(self, name, count):
        return Run(name, tuple(self._task(f"{name}{index}") for index in range(count)), len)

    def forecast(self, name, count):
        return Run(name, tuple(replace(task, is_past=False) for task in self.run(name, count).tasks), len)

    def _task(self, key):
        gate = self.gates.setdefault(key, threading.Event())

        def compute(threads):
            self.started.put(key)
            assert gate.wait(10)
            return {}

        return Task(key, compute)

    def endless(self):
        """Like a fit, it ends when it is asked to."""

        def compute(threads):
            self.started.put("endless")
            try:
                for _ in range(2000):
                    time.sleep(0.005)
                    stop_if_asked()
            except Stopped:
                self.started.put("stopped")
                raise

        return Run("", (Task("endless", compute),), len)

    def finish(self, count):
        """Let the next `count` tasks end, and name them."""
        keys = []
        for _ in range(count):
            keys.append(self.started.get(timeout=10))
            self.gates[keys[-1]].set()
        return keys

    def wait_for(self, run):
        deadline = time.monotonic() + 10
        while not self.pool.is_settled(run):
            assert time.monotonic() < deadline
            time.sleep(0.005)


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.setattr(idle, "_QUIET_SECONDS", 0)
    monkeypatch.delenv("HSBQR_FIT_AHEAD", raising=False)
    return Bench(tmp_path)


def test_five_sessions_asking_the_same_share_one_job(bench):
    for session in "abcde":
        bench.pool.focus(session, [bench.run("same", 3)])
    assert bench.finish(3) == ["same0", "same1", "same2"]
    bench.wait_for(bench.run("same", 3))
    assert bench.started.empty()


def test_a_short_run_does_not_wait_behind_a_backtest(bench):
    long, short = bench.run("long", 2), bench.run("short", 1)
    bench.pool.focus("a", [long])
    assert bench.started.get(timeout=10) == "long0"
    bench.pool.focus("b", [short])
    assert bench.finish(1) == ["short0"]
    bench.wait_for(short)
    assert bench.pool.entries(long) == {}
    bench.gates["long0"].set()
    assert bench.finish(1) == ["long1"]


def test_anyones_headline_goes_before_everyones_other_work(bench):
    first, second = bench.forecast("first", 2), bench.forecast("second", 2)
    bench.pool.focus("a", [first, bench.forecast("fan", 2), bench.run("backtest", 2)], first)
    bench.pool.focus("b", [second], second)
    assert bench.finish(7) == ["first0", "first1", "second0", "second1", "fan0", "fan1", "backtest0"]
    bench.finish(1)


def test_work_that_was_left_gives_way_and_is_not_lost(bench):
    bench.pool.focus("a", [bench.run("old", 3)])
    bench.pool.focus("a", [bench.run("new", 2)])
    assert bench.finish(5) == ["old0", "new0", "new1", "old1", "old2"]


def test_a_sampler_runs_beside_a_task_that_holds_the_gil_and_a_second_such_task_does_not(bench, tmp_path):
    bench.pool = JobPool(Cache(tmp_path, 10**6), cores=2)
    plain = Run("", tuple(replace(task, holds_gil=True) for task in bench.run("plain", 2).tasks), len)
    sampled = bench.run("sampled", 4)
    bench.pool.focus("a", [plain, sampled])
    started = {bench.started.get(timeout=10) for _ in range(4)}
    assert started == {"plain0", "sampled0", "sampled1", "sampled2"}
    assert bench.pool.count_left([plain, sampled]) == 6 and bench.started.empty()
    for gate in bench.gates.values():
        gate.set()
    bench.wait_for(plain)


@pytest.mark.parametrize(("session", "beside"), [("a", {"backtest0"}), ("b", set())])
def test_a_backtest_goes_beside_its_own_sessions_forecasts_but_no_headline(bench, tmp_path, session, beside):
    def running_after(starts):
        for _ in range(starts):
            bench.started.get(timeout=10)
        with bench.pool._lock:  # so that all that may start has started
            return set(bench.pool._running)

    bench.pool = JobPool(Cache(tmp_path, 10**6), cores=2)
    headline, fan = bench.forecast("headline", 1), bench.forecast("fan", 3)
    backtest = bench.run("backtest", 2)
    bench.pool.focus("a", [headline, fan, backtest] if session == "a" else [headline, fan], headline)
    if session == "b":
        bench.pool.focus("b", [backtest])
    assert running_after(1) == {"headline0"}
    bench.gates["headline0"].set()
    assert running_after(2) == {"fan0", "fan1"} | beside
    for gate in bench.gates.values():
        gate.set()
    bench.wait_for(backtest)


def test_a_command_starts_with_the_long_fits_and_spreads_the_benchmarks_among_the_rest():
    kinds = {"past": {}, "plain": {"holds_gil": True}, "today": {"is_past": False}}
    names = ["plain", "plain", *["past"] * 4, "today"]
    ordered = in_working_order([Task(name, dict, **kinds[name]) for name in names])
    assert [task.key for task in ordered] == ["today", "past", "plain", "past", "past", "plain", "past"]


def test_queued_forecasts_take_a_core_each_and_the_last_take_all(bench, tmp_path):
    bench.pool, given = JobPool(Cache(tmp_path, 10**6), cores=2), {}

    def compute(place, threads):
        given[place] = threads
        return {}

    run = Run("", tuple(Task(str(place), partial(compute, place), False) for place in range(7)), len)
    bench.pool.focus("a", [run])
    bench.wait_for(run)
    assert [given[place] for place in range(7)] == [1, 1, 2, 2, 2, 2, 2]


def test_sessions_take_turns(bench):
    bench.pool.focus("a", [bench.run("a", 4)])
    bench.pool.focus("b", [bench.run("b", 2)])
    assert bench.finish(6) == ["a0", "a1", "b0", "a2", "b1", "a3"]


def test_a_failure_is_reported_once_and_then_retried(bench):
    attempts = []

    def compute(threads):
        attempts.append(threads)
        if len(attempts) == 1:
            raise InputError("the cause")
        return {}

    run = Run("", (Task("flaky", compute),), len)
    bench.pool.focus("a", [run])
    bench.wait_for(run)
    with pytest.raises(InputError, match="the cause"):
        bench.pool.raise_failure(run)
    bench.pool.focus("a", [run])
    bench.wait_for(run)
    assert bench.pool.entries(run) == {"flaky": {}}


def test_guesses_wait_for_all_that_was_asked_and_are_then_cached(bench):
    bench.pool.focus("a", [bench.run("asked", 2)])
    bench.pool.anticipate(lambda: [bench.run("asked", 2), bench.run("guess", 2)])
    assert bench.finish(4) == ["asked0", "asked1", "guess0", "guess1"]
    bench.wait_for(bench.run("guess", 2))


def test_a_guess_gives_way_in_the_middle_of_a_fit_and_comes_back(bench):
    bench.pool.anticipate(lambda: [bench.endless()])
    assert bench.started.get(timeout=10) == "endless"
    bench.pool.focus("b", [bench.run("asked", 1)])
    assert {bench.started.get(timeout=10) for _ in range(2)} == {"asked0", "stopped"}
    bench.gates["asked0"].set()
    assert bench.started.get(timeout=10) == "endless"
    bench.pool.anticipate(None)
    assert bench.started.get(timeout=10) == "stopped"


def test_guesses_end_with_their_budget(bench, monkeypatch):
    monkeypatch.setattr(idle, "_BUDGET_SECONDS", 1)
    bench.pool.anticipate(lambda: [bench.endless()])
    assert [bench.started.get(timeout=10) for _ in range(2)] == ["endless", "stopped"]


def test_guessing_can_be_switched_off(bench, monkeypatch):
    monkeypatch.setenv("HSBQR_FIT_AHEAD", "off")
    bench.pool.anticipate(lambda: [bench.endless()])
    with pytest.raises(queue.Empty):
        bench.started.get(timeout=0.3)
