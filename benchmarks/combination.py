"""How the combination's rule was chosen: every candidate, scored on outcomes before 2000 alone.

The winner has the lowest tail score plus CRPS, each relative to the horseshoe's, averaged over horizons
1 to 4 and both outcomes. Needs the SPF and the NFCI to be stored.
"""

import itertools

import pandas as pd

from benchmarks.inputs import default_sample
from hsbqr_core.evaluation.records import Period, align
from hsbqr_core.forecasting.models.combined import average, correct_coverage
from hsbqr_core.forecasting.models.registry import BENCHMARKS, COMBINED
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.load import load_benchmark_data

MEMBERS = {
    "all five": tuple(BENCHMARKS),
    "without SPF respondents": ("historical", "abg", "ar-garch", "spf-errors"),
    "without those or historical": ("abg", "ar-garch", "spf-errors"),
}
PATIENCE = (10, 25, 50, 100)


def main() -> None:
    data, rows = load_benchmark_data(), []
    for horizon, outcome in itertools.product(range(1, 5), ("quarter", "average")):
        sample = default_sample().replace(
            horizon=horizon, outcome=outcome, averaging="direct", end=pd.Period("1999Q4")
        )
        backtests = {
            model: execute(backtest_run(model, sample, data)) for model in ("horseshoe", *BENCHMARKS)
        }
        for name, weighting, patience in itertools.product(MEMBERS, ("equal", "half"), PATIENCE):
            others = [backtests[model].forecasts for model in MEMBERS[name]]
            weight = 0.5 if weighting == "half" else 1 / (1 + len(others))
            averaged = average(backtests["horseshoe"].forecasts, others, weight)
            combined = Backtest(COMBINED.key, sample, correct_coverage(averaged, averaged, sample, patience))
            own, horseshoe = align([combined, backtests["horseshoe"]], Period())
            tail = own.quantile_score.mean() / horseshoe.quantile_score.mean()
            rows.append(
                (name, weighting, patience, own.breach.mean(), tail, own.crps.mean() / horseshoe.crps.mean())
            )
    table = pd.DataFrame(rows, columns=["members", "horseshoe", "patience", "breaches", "tail", "crps"])
    means = table.groupby(["members", "horseshoe", "patience"]).mean()
    print(means.assign(total=means["tail"] + means["crps"]).sort_values("total").round(3))


if __name__ == "__main__":
    main()
