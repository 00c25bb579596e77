from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.plans import forecast_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.panel import Panel

pytestmark = pytest.mark.slow

QUARTERS = pd.period_range("2007Q1", "2022Q4", freq="Q")
ORIGIN = QUARTERS[-2]
NOISE = np.random.default_rng(0).standard_normal((len(QUARTERS), 3))
VALUES = pd.DataFrame(NOISE, QUARTERS, ["gdp", "spread", "fci"]).assign(
    gdp=100 * np.exp(np.cumsum(2 + NOISE[:, 0]) / 400)
)
NAMES = {name: name for name in VALUES}
PANEL = Panel(VALUES, {"gdp": 5, "spread": 1, "fci": 1}, NAMES, NAMES, "Made up", "gdp", QUARTERS[1], False)
USUAL = Settings(effort="quick", quantiles=(0.05, 0.5, 0.95))
CHANGES = {
    "target_form": "year-on-year",
    "horizon": 2,
    "outcome": "average",
    "averaging": "direct",
    "recipe": "paper",
    "quantiles": (0.1, 0.9),
    "window": 30,
    "start": QUARTERS[2],
    "end": ORIGIN,
    "seed": 1,
    "level": 0.1,
    "threshold": 1.0,
    "pandemic": "include",
    "outliers": "keep",
    "predictors": ("fci",),
}
CELLS = [(row, column) for row in (1, 2, 30, -2, -1) for column in (1, 2)] + [(30, 0)]
EDITS = st.tuples(st.sampled_from(CELLS), st.sampled_from([np.nan, 250]))


def tasks_of(model, edits=(), **changes):
    values = VALUES.copy()
    for cell, value in edits:
        values.iloc[cell] = value
    sample = build_sample(replace(PANEL, values=values), USUAL.replace(**changes))
    return forecast_run(model, sample, BenchmarkData(), ORIGIN, uses_backtest=False).tasks


@pytest.mark.parametrize("model", ["combined", "factor"])
def test_fits_that_share_a_key_are_the_same_fit(model):
    entries, shared = {}, []

    @settings(max_examples=12)
    @given(st.lists(EDITS, max_size=2), st.lists(st.sampled_from(list(CHANGES)), max_size=3))
    def check(edits, names):
        # Inputs are also left out or blanked in turn, so that near twins always meet.
        blanked = [(cell, np.nan) for cell, _ in edits]
        for some_edits, some in ((edits, names), (edits[1:], names), (blanked, names), (edits, names[1:])):
            for task in tasks_of(model, some_edits, **{name: CHANGES[name] for name in some}):
                shared.append(task.key in entries)
                entry = task.compute(1)
                np.testing.assert_equal(entry, entries.setdefault(task.key, entry))

    check()
    assert any(shared) and not all(shared)


def test_a_typing_error_and_a_blank_in_the_first_row_are_different_fits():
    (typo,), (blank,) = (tasks_of("horseshoe", [((1, 1), value)]) for value in (250, np.nan))
    assert typo.key != blank.key
    assert [task.compute(1)["coefficients"].shape[1] for task in (typo, blank)] == [3, 2]
