"""How the time to read a long table grows with its rows: python -m benchmarks.reading"""

import time

import numpy as np
import pandas as pd

from hsbqr_core.sources.load import read_panel
from hsbqr_core.sources.options import ReadOptions

QUARTERS = pd.period_range("1975Q1", periods=200, freq="Q").strftime("%Y-Q%q")


def long_table(countries: int, items: int) -> bytes:
    """In Eurostat's SDMX-CSV layout, each series adjusted and not."""
    levels = {
        "s_adj": ["NSA", "SCA"],
        "na_item": [f"P{number}" for number in range(items)],
        "geo": [f"C{number}" for number in range(countries)],
        "TIME_PERIOD": QUARTERS,
    }
    table = pd.MultiIndex.from_product(list(levels.values()), names=list(levels)).to_frame(index=False)
    table.insert(0, "LAST UPDATE", "29/05/24 23:00:00")
    table["OBS_VALUE"] = np.random.default_rng(0).uniform(1000, 1100, len(table)).round(1)
    return table.assign(OBS_FLAG="").to_csv(index=False).encode()


def seconds(content: bytes) -> float:
    """Processor time, the least of three."""
    times = []
    for _ in range(3):
        start = time.process_time()
        read_panel(content, "table.csv", ReadOptions(country="C0"))
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    small = seconds(long_table(4, 10))
    print(f"16,000 rows: {small:.2f} s")
    for what, shape in (("countries", (40, 10)), ("series", (4, 100))):
        large = seconds(long_table(*shape))
        print(f"160,000 rows, from ten times the {what}: {large:.2f} s, {large / small:.1f} times as long")


if __name__ == "__main__":
    main()
