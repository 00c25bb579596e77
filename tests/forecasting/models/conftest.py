import numpy as np
import pandas as pd
import pytest

from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.panel import Panel

QUARTERS = pd.period_range("1990Q1", "2024Q4", freq="Q")


@pytest.fixture(scope="session")
def economy():
    """Made-up growth, which tight financial conditions pull down a quarter later."""
    rng = np.random.default_rng(0)
    conditions = pd.Series(rng.normal(size=len(QUARTERS)), QUARTERS)
    growth = 2.5 - 2 * conditions.shift(fill_value=0) + rng.normal(size=len(QUARTERS))
    return pd.DataFrame({"growth": growth, "conditions": conditions})


@pytest.fixture(scope="session")
def make_sample(economy):
    def make(growth=economy["growth"], *, extra=None, is_us=True, as_growth=False, **settings):
        target = growth if as_growth else np.exp(growth.cumsum() / 400)
        values = pd.DataFrame({"GDPC1": target} | (extra or {}))
        codes = dict.fromkeys(values, 1) | {"GDPC1": 1 if as_growth else 5}
        names = {column: column for column in values}
        panel = Panel(values, codes, names, names, "Made up", "GDPC1", values.index[0], is_us)
        return build_sample(panel, Settings(**settings))

    return make


@pytest.fixture(scope="session")
def data(economy):
    """Nine respondents in every survey, who expect growth to rise by one point each quarter."""
    surveys = QUARTERS.repeat(9)
    first = np.tile(np.arange(9) / 4, len(QUARTERS)) + (surveys.year.to_numpy() - 1990) / 10
    growth = first[:, None] + np.arange(5)
    levels = 100 * np.exp(np.insert(growth, 0, 0, axis=1).cumsum(axis=1) / 400)
    compounded = 100 * np.expm1(growth[4::9] / 100)
    recess = np.arange(len(QUARTERS))[:, None] / 10 + [10, 20, 30, 40, 50]
    return BenchmarkData(
        spf_levels=pd.DataFrame(levels, surveys, [f"RGDP{step}" for step in range(1, 7)]),
        spf_median=pd.DataFrame(compounded, QUARTERS, [f"drgdp{step}" for step in range(2, 7)]),
        spf_recess=pd.DataFrame(recess, QUARTERS, [f"RECESS{step}" for step in range(1, 6)]),
        nfci=economy["conditions"],
    )
