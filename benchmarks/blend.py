"""The blend, its members and `combined`, in the US and abroad. Needs the same stored data as `real_time`.

A cell is the mean share of breaches of the 5% and of the 1% quantile, then the tail score and CRPS. For
several series the scores are geometric means of their ratios to those of historical quantiles.
"""

import argparse
from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd

from benchmarks.inputs import default_sample, published_file
from benchmarks.tables import row
from hsbqr_core.evaluation.records import Period, align
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.load import load_benchmark_data, load_panel
from hsbqr_core.sources.options import ReadOptions

_MODELS = ("blend", "horseshoe", "joint", "factor", "combined")
_US_LEVELS = dict.fromkeys(("GDPC1", "INDPRO", "PAYEMS", "GPDIC1", "PCECC96"), 0.05) | {
    "UNRATE": 0.95,
    "CPIAUCSL": 0.95,
}
_END, _SCORED = pd.Period("2019Q4"), Period(include_2020=False)


def us_gdp() -> list[Sample]:
    return [default_sample().replace(end=_END)]


def with_news() -> list[Sample]:
    return [build_sample(load_panel("2026-02"), Settings(months="1", end=_END))]


def in_real_time() -> list[Sample]:
    return [build_sample(load_panel("bundled"), Settings(real_time=True))]


def us_targets() -> list[Sample]:
    (sample,) = us_gdp()
    return [sample.replace(target=target, level=level) for target, level in _US_LEVELS.items()]


@cache
def economies() -> list[Sample]:
    """The file's series are transformed already."""
    path = published_file("user/ten_economies.csv")
    countries, samples = pd.read_csv(path)["country"].unique(), []
    for country in countries:
        as_they_are = tuple((name, 1) for name in load_panel(path, ReadOptions(country=country)).values)
        panel = load_panel(path, ReadOptions(country=country, target_form="growth", transforms=as_they_are))
        samples.append(build_sample(panel, Settings()))
    return samples


def euro_workbooks() -> list[Sample]:
    paths = sorted(published_file("euro/EAdata.xlsx").parent.glob("??data.xlsx"))
    return [build_sample(load_panel(path), Settings()) for path in paths]


_FOUR, _AVERAGE = {"horizon": 4}, {"horizon": 4, "outcome": "average"}
_ROWS: dict[str, tuple[Callable[[], list[Sample]], dict]] = {
    "US GDP to 2019Q4": (us_gdp, {}),
    "US GDP, a month of news": (with_news, {}),
    "US GDP, four ahead": (us_gdp, _FOUR),
    "US GDP, four-quarter average": (us_gdp, _AVERAGE),
    "Real time, third release": (in_real_time, {}),
    "Real time, today's GDP": (in_real_time, {"release": "latest"}),
    "Seven US targets": (us_targets, {}),
    "Seven US targets, four ahead": (us_targets, _FOUR),
    "Ten economies": (economies, {}),
    "Ten economies, four ahead": (economies, _FOUR),
    "Ten economies, four-quarter average": (economies, _AVERAGE),
    "Five euro workbooks": (euro_workbooks, {}),
}


def measures(model: str, sample: Sample) -> list[float]:
    """Both breach rates, the other tail's, both scores, their ratios, and GaR's quarterly change."""
    backtests = [execute(backtest_run(each, sample, load_benchmark_data())) for each in (model, "historical")]
    own, simple = align(backtests, _SCORED)
    tail = 1 - own.pit if sample.settings.is_upper else own.pit
    scores = np.array([[each.quantile_score.mean(), each.crps.mean()] for each in (own, simple)])
    change = np.diff(own.at_risk)[np.diff(own.origins.asi8) == 1].std()
    rates = [own.breach.mean(), (tail < 0.01).mean(), (tail > 0.95).mean()]
    return [*rates, *scores[0], *scores[0] / scores[1], change, len(tail)]


def cell(found: np.ndarray) -> str:
    breaches = " / ".join(f"{100 * rate:.1f}" for rate in found[:, :2].mean(axis=0))
    if len(found) == 1:
        return "{} / {:.3f} / {:.3f}".format(breaches, *found[0, 3:5])
    return "{} / {:.2f} / {:.2f}".format(breaches, *np.exp(np.log(found[:, 5:7]).mean(axis=0)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="the rows that start with these words")
    only = parser.parse_args().only
    extra = ("Outcomes", "Blend's other tail", "Its quarterly change over the horseshoe's")
    row("", *map(MODEL_NAMES.get, _MODELS), *extra)
    for name, (samples, changes) in _ROWS.items():
        if name.startswith(only):
            cases = [sample.replace(**changes) for sample in samples()]
            found = np.array([[measures(model, case) for case in cases] for model in _MODELS])
            blend, steadiness = found[0], np.exp(np.log(found[0, :, 7] / found[1, :, 7]).mean())
            row(
                name,
                *map(cell, found),
                int(blend[:, 8].sum()),
                f"{blend[:, 2].mean():.1%}",
                f"{steadiness:.2f}",
            )


if __name__ == "__main__":
    main()
