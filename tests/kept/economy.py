"""A made-up economy in which orders lead growth, so that the right split of a move is known."""

import numpy as np
import pandas as pd

import hsbqr_core

SLOPE = 2.0  # of growth on the orders of the quarter before
READ = {"target": "gdp", "target_form": "level", "effort": "quick", "transform": {"orders": 1, "mood": 1}}


def economy(seed=1, quarters=90):
    random = np.random.default_rng(seed)
    orders, mood, shocks = random.normal(size=(3, quarters))
    orders[-2:] = 0.5, -1.5
    growth = 2 + SLOPE * np.append(0, orders[:-1]) + 0.5 * shocks
    columns = {"gdp": 100 * np.exp(np.cumsum(growth) / 400), "orders": orders, "mood": mood}
    return pd.DataFrame(columns, pd.period_range(end="2015Q4", periods=quarters, freq="Q"))


TODAY = economy()
THEN = TODAY.iloc[:-1]


def forecast(frame, **settings):
    """The row, with the messages in `attrs`."""
    return hsbqr_core.forecast(frame, **READ | settings).iloc[0]


def said(row):
    return " ".join(row.attrs["notes"])


def changed(frame, column, quarter, by):
    frame = frame.copy()
    frame.loc[pd.Period(quarter), column] += by
    return frame


def flags(frame, path):
    frame.to_csv(path, index_label="date")
    return ["--data", path, "--target", "gdp", "--target-form", "level", "--effort", "quick"]
