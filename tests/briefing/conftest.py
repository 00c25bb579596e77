import numpy as np
import pandas as pd
import pytest

from hsbqr_core.briefing.content import briefing_run
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.panel import Panel


@pytest.fixture(scope="package")
def brief(tmp_path_factory):
    """Makes briefings, sharing one cache between the tests."""
    folder = tmp_path_factory.mktemp("briefings")

    def make(sample, with_monitor=False, scenario=None):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("HSBQR_HOME", str(folder))
            return execute(briefing_run(sample, BenchmarkData(), with_monitor, scenario))

    return make


@pytest.fixture(scope="package")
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
