"""How often the last checks fire on clean data: every origin of each backtest, outside 2020 and 2021.

Each check sees the data up to the origin. A cell is the number of forecasts that it warns of.
"""

import argparse
from collections.abc import Iterator

import numpy as np

from benchmarks.blend import economies, euro_workbooks, us_targets
from benchmarks.tables import row
from hsbqr_core.checks import cells, predictors, results, target
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData

_ON_THE_RANGE = {"Narrow": results.narrow, "Last four": results.out_of_line}
_ON_THE_DATA = {
    "Leakage": predictors.leakage,
    "Size": target.implausible_size,
    "Repeats": cells.repeats,
    "Leap": cells.leap,
}


def samples_by_source() -> dict[str, list[Sample]]:
    euro = [each.replace(target=name) for each in euro_workbooks() for name in each.panel.risks.values()]
    return {
        "FRED-QD, seven targets": [each.replace(end=None) for each in us_targets()],
        "Ten economies": economies(),
        "Five euro workbooks, three risks": euro,
    }


def alarms(sample: Sample) -> Iterator[list[bool]]:
    for forecast in execute(backtest_run(sample.settings.prior, sample, BenchmarkData())).forecasts:
        origin = forecast.origin
        if not {origin.year, (origin + sample.settings.horizon).year} & {2020, 2021}:
            found: list[object] = [check(forecast, sample) for check in _ON_THE_RANGE.values()]
            found += [check(sample.replace(end=origin)) for check in _ON_THE_DATA.values()]
            yield list(map(bool, found))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--prior", default="horseshoe")
    parser.add_argument("--horizon", type=int, default=1)
    settings = vars(parser.parse_args())
    row("Data", "Forecasts", *_ON_THE_RANGE, *_ON_THE_DATA, "Any")
    tables: dict[str, list[list[bool]]] = {}
    for name, samples in samples_by_source().items():
        tables[name] = [line for sample in samples for line in alarms(sample.replace(**settings))]
    for name, lines in (tables | {"All": [line for table in tables.values() for line in table]}).items():
        row(name, len(lines), *np.sum(lines, axis=0), f"{np.any(lines, axis=1).mean():.1%}")


if __name__ == "__main__":
    main()
