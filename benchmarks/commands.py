"""Whole commands, start-up included: the blend in turns with the horseshoe. Needs Linux."""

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

HERE = Path(__file__).parents[1]
SEEDS, REPEATS = 3, 7


@dataclass(frozen=True)
class Ended:
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str


@dataclass(frozen=True)
class Contender:
    checkout: Path
    scratch: Path
    prior: str

    def empty_cache(self) -> None:
        shutil.rmtree(self.scratch / "cache", ignore_errors=True)

    def count_tasks(self) -> int:
        return len(list(self.scratch.glob("cache/*.entry")))

    def run(self, *arguments: str, prior: str = "", is_first: bool = False) -> Ended:
        """With byte code kept, as a user's install keeps it. With `is_first`, on an empty cache."""
        if is_first:
            self.empty_cache()
        variables = os.environ | {
            "HSBQR_HOME": str(self.scratch),
            "PYTHONDONTWRITEBYTECODE": "",
            "PYTHONPATH": "",
        }
        chosen = [] if arguments[0] == "data" else ["--prior", prior or self.prior]
        command, start = [sys.executable, "-m", "hsbqr_core", *arguments, *chosen], time.perf_counter()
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


def compare(name: str, contenders: list[Contender], *arguments: str, seeds: int = 0) -> list[list[Ended]]:
    """With `seeds`, each run has a new seed and an empty cache. Without, the result is cached."""
    if not seeds:
        for contender in contenders:
            contender.run(*arguments)
    flags = [["--seed", str(seed)] for seed in range(seeds)] or [[]] * REPEATS
    turns = [
        [contender.run(*arguments, *seed, is_first=seeds > 0) for contender in contenders] for seed in flags
    ]
    times = np.array([[(ended.seconds, ended.cpu_seconds) for ended in turn] for turn in turns])
    line = "{}: {:.2f} s ({:.2f} s of CPU)".format(name, *np.median(times[:, 0], axis=0))
    line += "; horseshoe {:.2f} s ({:.2f})".format(*np.median(times[:, 1], axis=0))
    line += "; ratio {:.2f} ({:.2f})".format(*np.median(times[:, 0] / times[:, 1], axis=0))
    print(f"{line}; peak memory {max(turn[0].megabytes for turn in turns):.0f} MB", flush=True)
    return turns


def report_error(turns: list[list[Ended]]) -> None:
    """The standard deviation over seeds, as a root mean square over the origins."""
    for name, runs in zip(("blend", "horseshoe"), zip(*turns, strict=True), strict=False):
        rows = pd.concat(pd.read_csv(io.StringIO(ended.output)) for ended in runs)
        spread = rows.groupby("origin")[["gar", "median", "q0.95"]].var().mean() ** 0.5
        figures = ", ".join(f"{column} {value:.3f}" for column, value in spread.items())
        print(f"  Monte Carlo error over {len(runs)} seeds, {name}: {figures}", flush=True)


def plain_call_against_typer(contender: Contender) -> None:
    """`--format csv` is read without Typer, and `--format=csv` by it."""
    spellings = (["--format", "csv"], ["--format=csv"])
    turns = [
        [contender.run("forecast", *words).cpu_seconds for words in spellings] for _ in range(3 * REPEATS)
    ]
    plain, typer = np.median(turns, axis=0)
    print(f"Cached forecast as CSV: a plain call {plain:.2f} s of CPU, through Typer {typer:.2f} s")


def ten_times_wider(contender: Contender, predictors: int = 228) -> dict[str, float]:
    """How a first forecast grows, on made-up series that share a few factors. Real data are not that wide."""
    rng, costs = np.random.default_rng(0), []
    factors = rng.standard_normal((220, 5))
    for count in (predictors, 10 * predictors):
        table = pd.DataFrame(
            factors @ rng.standard_normal((5, count)) + 2 * rng.standard_normal((220, count))
        )
        growth = 2 + np.roll(factors[:, 0], 1) + rng.standard_normal(220)
        table = table.add_prefix("x").assign(gdp_growth=growth)
        path = contender.scratch / f"{count}.csv"
        table.set_axis(pd.period_range("1965Q1", periods=220, freq="Q")).to_csv(path)
        first = contender.run("forecast", "--data", str(path), is_first=True)
        costs.append((first.cpu_seconds, first.megabytes))
    names = (f"Ten times the predictors: times the {what}" for what in ("processor time", "memory"))
    return dict(zip(names, np.divide(costs[1], costs[0]), strict=True))


def main() -> None:
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    file = str(vintage_file().resolve())
    with tempfile.TemporaryDirectory() as folder:
        contenders = [Contender(HERE, Path(folder, prior), prior) for prior in ("blend", "horseshoe")]
        for contender in contenders:
            contender.run("data", "add", file)
            contender.run("forecast", "--effort", "quick")  # compiles
        compare("First forecast", contenders, "forecast", seeds=REPEATS)
        report_error(compare("First backtest", contenders, "backtest", "--format", "csv", seeds=SEEDS))
        compare("Cached backtest", contenders, "backtest", "--seed", str(SEEDS - 1))
        compare("Cached forecast", contenders, "forecast")
        compare("Cached forecast, reading the file anew", contenders, "forecast", "--data", file)
        plain_call_against_typer(contenders[1])


if __name__ == "__main__":
    main()
