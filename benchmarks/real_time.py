"""The real-time record, and monthly news on revised data.

Needs the SPF, the real-time archives, and FRED-QD and FRED-MD of 2026-02 to be stored.
"""

import pandas as pd

from benchmarks.tables import cell, records, row
from hsbqr_core.evaluation.records import Period
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.load import load_benchmark_data, load_panel

SCORED = Period(include_2020=False)
_MONTHS = ("none", "0", "1", "2")
_RELEASES = ("third", "first", "latest")


def main() -> None:
    data, revised = load_benchmark_data(), build_sample(load_panel("2026-02"), Settings())
    print(f"Real time, by release ({', '.join(_RELEASES)}), then the number of outcomes")
    for months in _MONTHS:
        rivals = ["combined", "spf-errors"] if months in ("1", "2") else []
        if months == "1":
            rivals += ["ar-garch", "historical"]
        record = revised.replace(real_time=True, months=months)
        by_release = [
            [
                records([model], record.replace(release=release), data, SCORED)[0]
                for model in ("blend", "horseshoe", *rivals)
            ]
            for release in _RELEASES
        ]
        for same in zip(*by_release, strict=True):
            row(months, MODEL_NAMES[same[0].model], *map(cell, same), len(same[0].actual))
    hindsight = build_sample(load_panel("md-2026-02"), Settings(months="1"))
    for revised_record in records(
        ["blend", "horseshoe"], hindsight, data, Period(record.origins[0] + 1, None, False)
    ):
        row(
            "1, on revised FRED-MD and GDP",
            revised_record.name,
            cell(revised_record),
            len(revised_record.actual),
        )

    print(f"FRED-QD with FRED-MD's news, to 2019Q4: {', '.join(_MONTHS)}")
    end = pd.Period("2019Q4")
    for model in ("blend", "horseshoe"):
        cases = (revised.replace(months=months, end=end) for months in _MONTHS)
        row(MODEL_NAMES[model], *(cell(*records([model], case, data, Period())) for case in cases))


if __name__ == "__main__":
    main()
