"""How the time to read a table grows with its size: python -m benchmarks.reading [CHECKOUT]

With the folder of another checkout, such as the last release, each table is also timed there.
"""

import io
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

QUARTERS = pd.period_range("1975Q1", periods=200, freq="Q").strftime("%Y-Q%q")
TIMING = """
import sys, time, timeit
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions
def read(): load_panel(sys.argv[1], ReadOptions(country=sys.argv[2] or None))
print(min(timeit.repeat(read, "import gc; gc.enable()", time.process_time, repeat=2, number=1)))
"""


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


def wide_table(days: int, series: int) -> pd.DataFrame:
    steps = np.random.default_rng(0).normal(size=(days, series))
    dates = pd.date_range("1965-01-01", periods=days, name="date")
    return pd.DataFrame(1000 + steps.cumsum(axis=0), dates).round(2).add_prefix("series_")


def workbook(table: pd.DataFrame) -> bytes:
    content = io.BytesIO()
    with pd.ExcelWriter(content, engine="xlsxwriter") as book:
        table.iloc[:, ::2].to_excel(book, sheet_name="Real")
        table.iloc[:, 1::2].to_excel(book, sheet_name="Financial")
    return content.getvalue()


def seconds(checkout: Path, file: Path, country: str) -> float:
    """Processor time, the lesser of two."""
    command = [sys.executable, "-c", TIMING, str(file), country]
    environment = os.environ | {"PYTHONPATH": str(checkout), "PYTHONDONTWRITEBYTECODE": "1"}
    return float(subprocess.check_output(command, cwd=checkout, env=environment))


def main() -> None:
    tables = {
        "long, 16,000 rows": lambda size: long_table(4 * size, 10),
        "wide, 2,000 days of 20 series": lambda size: wide_table(2000 * size, 20).to_csv().encode(),
        "workbook, 1,000 days of 10 series": lambda size: workbook(wide_table(1000 * size, 10)),
    }
    here, others = Path(__file__).parents[1], [Path(each).resolve() for each in sys.argv[1:2]]
    with TemporaryDirectory() as folder:
        for name, write in tables.items():
            times = []
            for size in (1, 10):
                (file := Path(folder, "table")).write_bytes(write(size))
                country = "C0" if "long" in name else ""
                # In turns, so that a busy spell does not fall on one side alone.
                turns = [[seconds(each, file, country) for each in (here, *others)] for _ in range(3)]
                times.append(np.min(turns, axis=0))
            small, large = np.array(times)
            versus = f"; {small[0] / small[-1]:.2f} and {large[0] / large[-1]:.2f} of the other's time"
            growth = f"ten times the rows take {large[0] / small[0]:.1f} times as long"
            print(f"{name}: {small[0]:.2f} s; {growth}{versus * len(others)}")


if __name__ == "__main__":
    main()
