import os
import signal

import numpy as np
import pytest

from hsbqr_core import version
from hsbqr_core.errors import InputError
from hsbqr_core.runs.cache import user_cache
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData

pytestmark = pytest.mark.slow

distributed = pytest.importorskip("distributed")


def test_a_cluster_gives_the_same_numbers_even_when_a_worker_is_killed(small):
    # Slow enough that the worker dies with fits still to do.
    run = backtest_run("combined", small.replace(effort="standard"), BenchmarkData())
    local = execute(run).quantiles([0.05, 0.5])
    user_cache().clear()
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**options) as cluster:
        victims = [cluster.workers[0].pid]

        def kill_one(done):
            if done == 3:
                os.kill(victims.pop(), signal.SIGKILL)

        remote = execute(run, kill_one, cluster.scheduler_address).quantiles([0.05, 0.5])
    assert not victims
    np.testing.assert_array_equal(remote, local)


def test_a_worker_with_other_code_is_refused(small, monkeypatch):
    run = backtest_run("historical", small, BenchmarkData())
    # This worker shares the process, and looks the digest up afresh, unlike the client.
    monkeypatch.setattr(version, "source_digest", lambda subpackage: "older")
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, **options) as cluster,
        pytest.raises(InputError, match="another version"),
    ):
        execute(run, scheduler=cluster.scheduler_address)
    assert user_cache().size() == 0


def test_a_bad_address_is_named(small):
    with pytest.raises(InputError, match="Dask scheduler at nonsense://127"):
        execute(backtest_run("lasso", small, BenchmarkData()), scheduler="nonsense://127.0.0.1:1")
