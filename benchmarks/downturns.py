"""How often whole downturns pass the model's lines, and what the copula adds. Outcomes in 2020 do not count.

A relative score is the check loss at 5% over that of history alone, so below 1 the model is better. For the
ten economies, breaches are means and scores are geometric means.
"""

import argparse
from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from benchmarks.blend import economies, us_gdp
from benchmarks.tables import records, row
from hsbqr_core.analysis.downturns import RECORD_LEVELS
from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.evaluation.records import Period
from hsbqr_core.evaluation.scores import CRPS_LEVELS, crps
from hsbqr_core.forecasting.copula import SHARED_CORRELATION
from hsbqr_core.forecasting.models.quantile_regression import check_loss
from hsbqr_core.forecasting.results import Paths
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.stress import fall_record_run, past_paths_run
from hsbqr_core.sources.benchmark_data import BenchmarkData

_PLACES: dict[str, Callable[[], list[Sample]]] = {"US": us_gdp, "Ten economies": economies}
_DATA, _SCORED, _YEAR = BenchmarkData(), Period(include_2020=False), 4


def deepest_fall(sample: Sample) -> list[float]:
    """The count, the model's breaches at 1%, 2% and 5%, history's at 5%, and the relative score."""
    record = execute(fall_record_run(sample, _DATA))
    model, history = record.breaches(record.model), record.breaches(record.history)
    return [len(record.scored), *model, history[0.05], record.relative_score]


def outcome(**changes: object) -> Callable[[Sample], list[float]]:
    def measure(sample: Sample) -> list[float]:
        """As `deepest_fall`, and then the relative CRPS."""
        blend, simple = records(["blend", "historical"], sample.replace(**changes), _DATA, _SCORED)
        return [
            len(blend.pit),
            *((blend.pit < level).mean() for level in RECORD_LEVELS),
            simple.breach.mean(),
            blend.quantile_score.mean() / simple.quantile_score.mean(),
            blend.crps.mean() / simple.crps.mean(),
        ]

    return measure


def breaches() -> None:
    measures: dict[str, Callable[[Sample], list[float]]] = {
        "Deepest fall": deepest_fall,
        "Four-quarter average": outcome(horizon=4, outcome="average"),
        "Eight-quarter average": outcome(horizon=8, outcome="average"),
        "The eighth quarter": outcome(horizon=8),
    }
    row("Outcome", "Data", "Count", "1%", "2%", "5%", "History's 5%", "Relative score", "Relative CRPS")
    for name, measure in measures.items():
        for place, samples in _PLACES.items():
            figures = np.array([measure(sample.replace(prior="blend")) for sample in samples()])
            rates, scores = figures[:, 1:5].mean(axis=0), np.exp(np.log(figures[:, 5:]).mean(axis=0))
            cells = [*(f"{rate:.1%}" for rate in rates), *(f"{score:.2f}" for score in scores)]
            row(name, place, int(figures[:, 0].sum()), *cells)


def gaussian_draws(paths: Paths) -> np.ndarray:
    """The same quarters under a Gaussian copula of the target's autocorrelations alone."""
    correlation = (paths.factor @ paths.factor.T - SHARED_CORRELATION) / (1 - SHARED_CORRELATION)
    normals = np.random.default_rng(0).standard_normal((len(correlation), 4000))
    uniform = ndtr(np.linalg.cholesky(correlation) @ np.hstack([normals, -normals]))
    pairs = zip(paths.quarters, uniform, strict=True)
    return np.array([quarter.distribution.quantile(levels) for quarter, levels in pairs]).T


def both_copulas(sample: Sample) -> list[float]:
    """For the four-quarter average: each one's breaches, the relative score and CRPS, and their p-values."""
    year, level = sample.replace(horizon=_YEAR, outcome="average"), sample.settings.level
    outcomes = {
        paths: year.outcome[year.row(paths.origin)] for paths in execute(past_paths_run(sample, _DATA, _YEAR))
    }
    every = [paths for paths, value in outcomes.items() if np.isfinite(value)]
    actual, rates, losses = np.array([outcomes[paths] for paths in every]), [], []
    for draw in (Paths.draws, gaussian_draws):
        quantiles = np.array(
            [np.quantile(draw(paths).mean(axis=1), [level, *CRPS_LEVELS]) for paths in every]
        )
        errors = actual - quantiles[:, 0]
        rates.append(((errors > 0) == sample.settings.is_upper).mean())
        losses.append([check_loss(errors, level), crps(actual, quantiles[:, 1:])])
    pairs = list(zip(*losses, strict=True))
    ratios = [student.mean() / gaussian.mean() for student, gaussian in pairs]
    return [*rates, *ratios, *(diebold_mariano(one, other, _YEAR) for one, other in pairs)]


def copulas() -> None:
    (gdp,) = us_gdp()
    cases = {
        "US GDP": [gdp],
        "US inflation": [gdp.replace(target="CPIAUCSL", level=0.95)],
        "US unemployment": [gdp.replace(target="UNRATE", level=0.95)],
        "Ten economies": economies(),
    }
    row(
        "Target", "Model", "Breaches", "Gaussian's", "Score over Gaussian's", "CRPS over Gaussian's", "p", "p"
    )
    for name, samples in cases.items():
        for prior in ("blend", "horseshoe"):
            figures = np.array([both_copulas(sample.replace(prior=prior)) for sample in samples])
            rates, ratios = figures[:, :2].mean(axis=0), np.exp(np.log(figures[:, 2:4]).mean(axis=0))
            tests = list(figures[0, 4:]) if len(figures) == 1 else []
            row(
                name,
                prior,
                *(f"{rate:.1%}" for rate in rates),
                *(f"{value:.2f}" for value in (*ratios, *tests)),
            )


def main() -> None:
    tables = {table.__name__: table for table in (breaches, copulas)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=tables)
    only = parser.parse_args().only
    for name in [only] if only else tables:
        tables[name]()


if __name__ == "__main__":
    main()
