"""The fits here would run for many minutes, so the generous timeouts tell stopping from waiting."""

import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

from hsbqr_core.forecasting.work import Run, Task
from hsbqr_core.runs.execute import execute
from hsbqr_core.sampling.posterior import sample_posterior
from hsbqr_core.sampling.schedule import Schedule

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")]


@pytest.mark.parametrize("sampler", ["coordinate", "paper"])
def test_ctrl_c_in_a_notebook_leaves_no_fit_running(sampler):
    x = np.random.default_rng(0).standard_normal((50, 50))
    problem = (x[:, 0], x[:, 1:], np.array([0.1, 0.5]), "horseshoe")
    sample_posterior(*problem, Schedule(1, 1, 1), [0], sampler)  # compiles
    before = set(threading.enumerate())
    endless = Task(
        "endless", lambda threads: sample_posterior(*problem, Schedule(10**9, 1, 1, 16), [0], sampler, 2)
    )
    started = set()

    def press_ctrl_c():
        started.update(set(threading.enumerate()) - before)
        signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
    try:
        threading.Timer(0.5, press_ctrl_c).start()
        with pytest.raises(KeyboardInterrupt):
            execute(Run("", (endless,), len))
    finally:
        signal.signal(signal.SIGINT, previous)
    for thread in started:
        thread.join(10)
    assert len(started) > 1
    assert not any(thread.is_alive() for thread in started)


def test_ctrl_c_ends_a_command_quietly():
    command = [sys.executable, "-m", "hsbqr_core", "backtest", "--sampler", "paper", "--effort", "thorough"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert any("] 0/" in line for line in process.stderr)
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(1.5)
            process.send_signal(signal.SIGINT)
            assert process.wait(10) == 130
            assert "Traceback" not in process.stderr.read()
        finally:
            process.kill()
