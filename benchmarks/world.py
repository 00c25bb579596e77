"""The world's economies: `record` scores them all, and `speed` times whole commands. Needs Linux.

A cell of the record is the share of breaches of the 5% quantile, then the tail score and CRPS as geometric
means of their ratios to those of historical quantiles. It stores the World Bank's and the BIS's files first.
"""

import argparse
import io
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.commands import HERE, Contender
from benchmarks.inputs import published_file
from benchmarks.tables import records, row
from hsbqr_core.evaluation.records import Period
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.adding import add_path
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.economies import economy_named
from hsbqr_core.sources.load import load_economies
from hsbqr_core.sources.panel import Panel

FEWEST_QUARTERS = 80
REPEATS = 5
OUTCOMES: dict[str, dict] = {"Next quarter": {}, "The year ahead": {"horizon": 4, "outcome": "average"}}
# As in the IMF's World Economic Outlook of 2025.
ADVANCED = """
AUS AUT BEL CAN CHE CYP CZE DEU DNK ESP EST FIN FRA GBR GRC HKG HRV IRL ISL ISR ITA JPN KOR LTU LUX LVA MLT
NLD NOR NZL PRT SGP SVK SVN SWE TWN USA
"""


def published_files(scratch: Path) -> list[Path]:
    """The workbooks in one ZIP, as the Bank publishes them, and the BIS's two files."""
    folder = published_file("world/WS_TC_csv_col.csv.gz").parent
    with zipfile.ZipFile(scratch / "GemDataEXTR.zip", "w") as archive:
        for workbook in folder.glob("*.xlsx"):
            archive.write(workbook, workbook.name)
    return [scratch / "GemDataEXTR.zip", *folder.glob("WS_*")]


def scores(name: str, panel: Panel, prior: str, months: str) -> list[dict]:
    """The economy's record against history's, for each outcome."""
    rows = []
    for outcome, changes in OUTCOMES.items():
        sample = build_sample(panel, Settings(prior=prior, months=months, **changes))
        model, history = records([prior, "historical"], sample, BenchmarkData(), Period(include_2020=False))
        rows.append(
            {
                "economy": name,
                "group": "Advanced" if economy_named(name).code in ADVANCED.split() else "Emerging",
                "outcome": outcome,
                "outcomes": len(model.breach),
                "breaches": model.breach.sum(),
                "history_breaches": history.breach.sum(),
                "tail": model.quantile_score.mean() / history.quantile_score.mean(),
                "crps": model.crps.mean() / history.crps.mean(),
            }
        )
        print(*rows[-1].values(), sep=", ", flush=True)
    return rows


def record(scratch: Path, prior: str, months: str) -> None:
    for path in published_files(scratch):
        add_path(path)
    panels = load_economies(["world"])
    long_enough = [name for name, panel in panels.items() if panel.values["GDP"].count() >= FEWEST_QUARTERS]
    table = pd.DataFrame([line for name in long_enough for line in scores(name, panels[name], prior, months)])
    row("Economies", "Outcome", "Breaches / tail / CRPS", "History's breaches", "Tail better in")
    for (group, outcome), part in pd.concat([table, table.assign(group="All")]).groupby(["group", "outcome"]):
        tail, crps = np.exp(np.log(part[["tail", "crps"]]).mean())
        breaches, of_history = part[["breaches", "history_breaches"]].sum() / part["outcomes"].sum()
        wins = f"{(part['tail'] < 1).sum()} of {len(part)}"
        row(group, outcome, f"{breaches:.1%} / {tail:.2f} / {crps:.2f}", f"{of_history:.1%}", wins)


def speed(scratch: Path, prior: str, months: str) -> None:
    """Each command runs on an empty cache. The bundled panel's forecast shows how fast the machine is."""
    command = Contender(HERE, scratch, prior)
    added = command.run("data", "add", *map(str, published_files(scratch)))
    row("Storing the files", f"{added.seconds:.1f} s", f"{added.megabytes:.0f} MB")
    forecast = ("forecast", "--months", months, "--format", "csv")
    command.run(*forecast)  # compiles the samplers
    data = {"The bundled US panel": ("bundled",), "Mexico": ("world", "--country", "Mexico")}
    for name, words in data.items():
        runs = [command.run(*forecast, "--data", *words, is_first=True) for _ in range(REPEATS)]
        seconds = np.median([run.seconds for run in runs])
        row(f"First headline: {name}", f"{seconds:.1f} s", f"{max(run.megabytes for run in runs):.0f} MB")
    year_ahead = ("--horizon", "4", "--outcome", "average")
    ranked = command.run(*forecast, "--data", "world", "--compare", *year_ahead, is_first=True)
    count = len(pd.read_csv(io.StringIO(ranked.output)))
    times = f"{ranked.seconds:.1f} s ({ranked.cpu_seconds:.0f} s of processor time)"
    row(f"The year ahead of {count} economies", times, f"{ranked.megabytes:.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["record", "speed"])
    parser.add_argument("--prior", default="blend")
    parser.add_argument("--months", help="By default none for the record, and latest for speed.")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        if given.what == "record":
            record(Path(temporary), given.prior, given.months or "none")
        else:
            speed(Path(temporary), given.prior, given.months or "latest")
