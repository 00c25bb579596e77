"""Accuracy beyond US GDP: seven US targets and ten other economies, against historical quantiles.

Each cell is the mean breach rate, then the geometric means of the tail score's and CRPS's ratios to those of
historical quantiles, then the number of series whose tail score beats theirs.
"""

import argparse

import numpy as np
import pandas as pd

from benchmarks.inputs import default_sample, published_file
from benchmarks.tables import records, row
from hsbqr_core.evaluation.records import Period
from hsbqr_core.forecasting.models.registry import COMBINED, MODEL_NAMES
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions

_US_LEVELS = dict.fromkeys(("GDPC1", "INDPRO", "PAYEMS", "GPDIC1", "PCECC96"), 0.05) | {
    "UNRATE": 0.95,
    "CPIAUCSL": 0.95,
}
_CASES = {"One ahead": (1, "quarter"), "Four ahead": (4, "quarter"), "Four-quarter average": (4, "average")}


def us_targets() -> list[Sample]:
    sample = default_sample().but(end=pd.Period("2019Q4"))
    return [sample.but(target=target, level=level) for target, level in _US_LEVELS.items()]


def economies() -> list[Sample]:
    """The file's series are transformed already."""
    path = published_file("user/ten_economies.csv")
    countries, samples = pd.read_csv(path)["country"].unique(), []
    for country in countries:
        as_they_are = tuple((name, 1) for name in load_panel(path, ReadOptions(country=country)).values)
        panel = load_panel(path, ReadOptions(country=country, target_form="growth", transforms=as_they_are))
        samples.append(build_sample(panel, Settings()))
    return samples


def summary(model: str, samples: list[Sample]) -> str:
    pairs = [records([model, "historical"], sample, BenchmarkData(), Period()) for sample in samples]
    breaches = np.mean([own.breach.mean() for own, _ in pairs])
    tail, crps = (
        np.array([getattr(own, score).mean() / getattr(simple, score).mean() for own, simple in pairs])
        for score in ("quantile_score", "crps")
    )
    means = " / ".join(f"{np.exp(np.log(ratios).mean()):.2f}" for ratios in (tail, crps))
    return f"{breaches:.1%} / {means} ({(tail < 1).sum()} of {len(samples)})"


def main() -> None:
    groups = {"us": us_targets, "economies": economies}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=groups)
    only = parser.parse_args().only
    row("Series", "Model", *_CASES)
    for name in [only] if only else groups:
        samples = groups[name]()
        for model in ("horseshoe", COMBINED.key):
            cases = (
                [each.but(horizon=h, outcome=outcome) for each in samples] for h, outcome in _CASES.values()
            )
            row(name, MODEL_NAMES[model], *(summary(model, case) for case in cases))


if __name__ == "__main__":
    main()
