"""The real-time record, and monthly news on revised data.

Needs the SPF, the real-time archives, and FRED-QD and FRED-MD of 2026-02 to be stored.
"""

import pandas as pd

from benchmarks.tables import cell, records, row
from hsbqr_core.evaluation.records import Period
from hsbqr_core.forecasting.models.registry import COMBINED, MODEL_NAMES
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.load import load_benchmark_data, load_panel

SCORED = Period(pd.Period("2000Q1"), pd.Period("2025Q3"), include_2020=False)
_MONTHS = ("none", "0", "1", "2")
_RELEASES = ("third", "first", "latest")


def main() -> None:
    data, revised = load_benchmark_data(), build_sample(load_panel("2026-02"), Settings())
    print(f"Real time, by release ({', '.join(_RELEASES)}), then the number of outcomes")
    for months in _MONTHS:
        rivals = [COMBINED.key, "spf-errors"] * (months in "12") + ["ar-garch", "historical"] * (
            months == "1"
        )
        record = revised.but(real_time=True, months=months)
        by_release = [
            records(["horseshoe", *rivals], record.but(release=each), data, SCORED) for each in _RELEASES
        ]
        for same in zip(*by_release, strict=True):
            row(months, MODEL_NAMES[same[0].model], *map(cell, same), len(same[0].actual))
    (flattered,) = records(
        ["horseshoe"], build_sample(load_panel("md-2026-02"), Settings(months="1")), data, SCORED
    )
    row("1, on revised FRED-MD and GDP", cell(flattered), len(flattered.actual))

    print(f"FRED-QD with FRED-MD's news, to 2019Q4: {', '.join(_MONTHS)}")
    end = pd.Period("2019Q4")
    row(
        *(
            cell(*records(["horseshoe"], revised.but(months=each, end=end), data, Period()))
            for each in _MONTHS
        )
    )


if __name__ == "__main__":
    main()
