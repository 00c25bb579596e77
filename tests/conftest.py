import gc
import io
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

from hsbqr_core.cli.main import main
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.publishers.registry import ADDRESSES
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.report import report_run
from tests.loopback import Publishers

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# As in the command: scanning the many lasting objects of the libraries is wasted time.
gc.set_threshold(200_000)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test sees the user's downloads or cache."""
    monkeypatch.setenv("HSBQR_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("HSBQR_FIT_AHEAD", "off")
    monkeypatch.delenv("FRED_API_KEY", raising=False)
    return tmp_path / "home"


@pytest.fixture(scope="session")
def share_results(tmp_path_factory, worker_id):
    """Gives a home the cache of the tests that only show results. Not for tests of fits or the cache."""
    run = tmp_path_factory.getbasetemp()
    results = (run if worker_id == "master" else run.parent) / "results"
    results.mkdir(exist_ok=True)

    def share(home):
        home.mkdir(exist_ok=True)
        (home / "cache").symlink_to(results)
        return home

    return share


@pytest.fixture
def shared_results(home, share_results):
    share_results(home)


@pytest.fixture(scope="session")
def real_data():
    folder = Path(os.environ.get("HSBQR_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the published data files are absent; set HSBQR_TEST_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def small():
    """Six series of the bundled panel around the financial crisis: quick to backtest."""
    predictors = ("GDPC1", "UNRATE", "PAYEMS", "HOUST", "GS10", "INDPRO")
    chosen = Settings(
        start=pd.Period("1990Q1"), end=pd.Period("2010Q4"), effort="quick", predictors=predictors
    )
    return build_sample(load_panel("bundled"), chosen)


@pytest.fixture(autouse=True)
def no_real_addresses(monkeypatch):
    """A test that forgets the stand-in gets an unusable address, not a publisher's."""
    for variable in ADDRESSES:
        monkeypatch.setenv(variable, "no-address")


@pytest.fixture
def server(no_real_addresses, monkeypatch):
    with Publishers() as publishers:
        for name, value in publishers.environment.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setenv("HSBQR_TIMEOUT", "3")
        yield publishers


@pytest.fixture
def hsbqr(monkeypatch, capsys):
    """Runs the command in this process."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["hsbqr", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(
            code=ended.value.code, out=out, err=err, table=lambda: pd.read_csv(io.StringIO(out))
        )

    return run


@pytest.fixture(scope="session")
def brief(tmp_path_factory, share_results):
    """Makes briefings whose report is ready to be written."""
    folder = share_results(tmp_path_factory.mktemp("briefings"))

    def make(sample, **inputs):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("HSBQR_HOME", str(folder))
            return execute(report_run(Briefing(sample, BenchmarkData(), lambda run: None, **inputs)))

    return make


@pytest.fixture(scope="session")
def pandemic(brief, small):
    """Its backtest holds a recession and outcomes far off the scale."""
    return brief(small.replace(start=pd.Period("2004Q1"), end=pd.Period("2022Q4")))


@pytest.fixture(scope="session")
def own_sample():
    """Makes samples of a non-US panel in large units. The first name is the target's."""

    def make(names=("Orders", "Prices", "Credit"), quarters=36, notes=(), label="own.csv", **settings):
        index = pd.period_range("1990Q1", periods=quarters, freq="Q")
        values = np.random.default_rng(0).normal(-2000, 30_000, (quarters, len(names)))
        panel = Panel(
            values=pd.DataFrame(values, index, list(names)).assign(Flat=1.0),
            codes=dict.fromkeys([*names, "Flat"], 1),
            names={name: name for name in [*names, "Flat"]},
            groups=dict.fromkeys([*names, "Flat"], "Your series"),
            label=label,
            default_target=names[0],
            default_start=index[0],
            is_us=False,
            notes=tuple(notes),
        )
        return build_sample(panel, Settings(effort="quick", **settings))

    return make


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Besides those marked, a test is slow if it needs a browser, the published files or a report."""
    for item in items:
        if {"browser", "real_data", "brief"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
