"""How often each check warns on published data, at every origin outside 2020 and 2021.

Each check sees the data up to the origin. A cell is the number of forecasts that it warns of. A short
sample is no false alarm, and is not counted.
"""

import argparse
from collections import Counter
from collections.abc import Iterator

from benchmarks.blend import economies, euro_workbooks, us_targets
from benchmarks.tables import row
from hsbqr_core.check import warnings_among
from hsbqr_core.checks import data_checks, results
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData


def samples_by_source() -> dict[str, list[Sample]]:
    euro = [each.replace(target=name) for each in euro_workbooks() for name in each.panel.risks.values()]
    return {
        "FRED-QD, seven targets": [each.replace(end=None) for each in us_targets()],
        "Ten economies": economies(),
        "Five euro workbooks, three risks": euro,
    }


def alarms(sample: Sample, fits: bool) -> Iterator[set[str]]:
    """The codes of the warnings at each origin."""
    backtest = execute(backtest_run(sample.settings.prior, sample, BenchmarkData())) if fits else None
    for origin in sample.origins:
        if not {origin.year, (origin + sample.settings.horizon).year} & {2020, 2021}:
            forecast = backtest and backtest.at(origin)
            own = [check(forecast, sample) for check in (results.narrow, results.out_of_line) if forecast]
            found = warnings_among([*data_checks(sample.replace(end=origin)), *own])
            yield {check.code for check in found} - {"short-sample"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--prior", default="horseshoe")
    parser.add_argument("--horizon", type=int, default=1)
    parser.add_argument("--data-only", action="store_true", help="without the checks that need a fit")
    settings = vars(parser.parse_args())
    fits = not settings.pop("data_only")
    row("Data", "Forecasts", "Warned of", "By code")
    for name, samples in samples_by_source().items():
        lines = [line for sample in samples for line in alarms(sample.replace(**settings), fits)]
        counts = Counter(code for line in lines for code in line).most_common()
        share = sum(map(bool, lines)) / len(lines)
        row(name, len(lines), f"{share:.1%}", ", ".join(f"{code} {count}" for code, count in counts))


if __name__ == "__main__":
    main()
