"""Whole commands, start-up included, in turns with an earlier release if one is named. Needs Linux.

python -m benchmarks.commands [CHECKOUT]
"""

import io
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.inputs import vintage_file

SEEDS, REPEATS = 3, 7


@dataclass(frozen=True)
class Ended:
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str


@dataclass(frozen=True)
class Release:
    checkout: Path
    scratch: Path

    def run(self, *arguments: str, is_first: bool = False) -> Ended:
        """On two cores, with byte code and machine code kept as a user's install keeps them."""
        if is_first:
            shutil.rmtree(self.scratch / "cache", ignore_errors=True)
        variables = os.environ | {
            "HSBQR_HOME": str(self.scratch),
            "NUMBA_CACHE_DIR": str(self.scratch / "compiled"),
            "PYTHONPYCACHEPREFIX": str(self.scratch.parent / "byte-code"),
            "PYTHONDONTWRITEBYTECODE": "",
        }
        command, start = [sys.executable, "-m", "hsbqr_core", *arguments], time.perf_counter()
        with tempfile.TemporaryFile("w+") as errors:
            with subprocess.Popen(
                command, cwd=self.checkout, env=variables, stdout=subprocess.PIPE, stderr=errors, text=True
            ) as process:
                output = process.stdout.read() if process.stdout else ""
                _, status, usage = os.wait4(process.pid, 0)
            if status:
                errors.seek(0)
                raise SystemExit(errors.read())
        return Ended(
            time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000, output
        )


def compare(name: str, releases: list[Release], *arguments: str, seeds: int = 0) -> list[list[Ended]]:
    """With `seeds`, each run has a new seed and an empty cache. Without, the result is cached."""
    if not seeds:
        for release in releases:
            release.run(*arguments)
    flags = [["--seed", str(seed)] for seed in range(seeds)] or [[]] * REPEATS
    turns = [[release.run(*arguments, *each, is_first=seeds > 0) for release in releases] for each in flags]
    times = np.array([[(ended.seconds, ended.cpu_seconds) for ended in turn] for turn in turns])
    line = "{}: {:.2f} s ({:.2f} s of CPU)".format(name, *np.median(times[:, 0], axis=0))
    if len(releases) > 1:
        line += "; earlier {:.2f} s ({:.2f})".format(*np.median(times[:, 1], axis=0))
        line += "; ratio {:.2f} ({:.2f})".format(*np.median(times[:, 0] / times[:, 1], axis=0))
    print(f"{line}; peak memory {max(turn[0].megabytes for turn in turns):.0f} MB", flush=True)
    return turns


def report_error(turns: list[list[Ended]]) -> None:
    """The standard deviation over seeds, as a root mean square over the origins."""
    for name, runs in zip(("now", "earlier"), zip(*turns, strict=True), strict=False):
        rows = pd.concat(pd.read_csv(io.StringIO(ended.output)) for ended in runs)
        spread = rows.groupby("origin")[["gar", "median", "q0.95"]].var().mean() ** 0.5
        figures = ", ".join(f"{column} {value:.3f}" for column, value in spread.items())
        print(f"  Monte Carlo error over {len(runs)} seeds, {name}: {figures}", flush=True)


def main() -> None:
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    checkouts, file = [Path(__file__).parents[1], *map(Path, sys.argv[1:2])], str(vintage_file().resolve())
    with tempfile.TemporaryDirectory() as folder:
        releases = [Release(checkout, Path(folder, str(index))) for index, checkout in enumerate(checkouts)]
        for release in releases:
            release.run("data", "add", file)
            release.run("forecast", "--effort", "quick")  # compiles
        compare("First forecast", releases, "forecast", seeds=SEEDS)
        # One origin's error would need a hundred seeds to tell two samplers apart.
        early = ("backtest", "--effort", "standard", "--end", "1987Q2", "--format", "csv")
        report_error(compare("First backtest to 1987, at a forecast's effort", releases, *early, seeds=SEEDS))
        report_error(compare("First backtest", releases, "backtest", "--format", "csv", seeds=SEEDS))
        compare("Cached backtest", releases, "backtest", "--seed", str(SEEDS - 1))
        compare("Cached forecast", releases, "forecast")
        compare("Cached forecast, reading the file anew", releases, "forecast", "--data", file)


if __name__ == "__main__":
    main()
