"""Wall time and memory of whole commands, start-up included, with an empty result cache. Linux only."""

import io
import os
import resource
import subprocess
import sys
import tempfile
import time

import numpy as np
import pandas as pd

from benchmarks.inputs import vintage_file
from hsbqr_core.forecasting.models import PRIORS


def run(*arguments: str, cores: int = 2) -> tuple[float, str]:
    command = [sys.executable, "-m", "hsbqr_core", *arguments, "--data", str(vintage_file())]
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    with tempfile.TemporaryDirectory() as home:
        start = time.perf_counter()
        done = subprocess.run(
            command,
            env=os.environ | {"HSBQR_HOME": home},
            capture_output=True,
            text=True,
            check=True,
            preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        )
        return time.perf_counter() - start, done.stdout


def main() -> None:
    for prior in PRIORS:
        run("forecast", "--prior", prior, "--effort", "quick")  # compiles
        seeds = range(20 if prior == "horseshoe" else 5)
        forecasts = [
            run("forecast", "--prior", prior, "--seed", str(seed), "--format", "csv") for seed in seeds
        ]
        rows = pd.concat(pd.read_csv(io.StringIO(output)) for _, output in forecasts)
        print(
            f"{prior}: forecast {np.median([seconds for seconds, _ in forecasts]):.2f} s, "
            f"GaR's standard deviation over {len(seeds)} seeds {rows['gar'].std():.3f} "
            f"(reported error {rows['gar_mc_error'].mean():.3f}), "
            f"quick backtest {run('backtest', '--prior', prior)[0]:.1f} s"
        )
    # In turns, because a shared machine's speed drifts.
    one, two = np.median([[run("backtest", cores=cores)[0] for cores in (1, 2)] for _ in range(3)], axis=0)
    print(f"Quick backtest: {one:.1f} s on one core, {two:.1f} s on two, a ratio of {one / two:.2f}")
    seconds = run("precompute", "--prior", ",".join(PRIORS), "--horizon", "1,2,3,4,5,6,7,8")[0]
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000
    print(
        f"All four priors at all eight horizons: {seconds:.0f} s. Peak memory of any command: {peak:.0f} MB"
    )


if __name__ == "__main__":
    main()
