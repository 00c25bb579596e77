"""The summary cut into narrow tables for people, each statistic with a line of explanation."""

from collections.abc import Callable, Iterator, Sequence

import pandas as pd

from hsbqr_core.analysis.risk import backtest_table
from hsbqr_core.evaluation.summary import PSEUDO_R2_COLUMNS
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.report.section import Table
from hsbqr_core.wording.headline import decimals, percent
from hsbqr_core.wording.statistics import decimal, leaders, p_value, score, share

BLANK = "–"
Column = tuple[str, str, Callable[[float], str]]  # its key in the summary, its heading, its format


def score_tables(summary: pd.DataFrame) -> list[Table]:
    """For a frame from `summarise`: accuracy and breaches, then two on the shape if it has those columns."""
    tables = [_accuracy(summary), _breaches(summary)]
    if "ks_p" in summary:
        tables += [_calibration(summary), _fit(summary)]
    return tables


def _accuracy(summary: pd.DataFrame) -> Table:
    level = percent(summary["level"].iloc[0])
    reference = MODEL_NAMES[summary["dm_against"].iloc[0]]
    columns: list[Column] = [
        ("quantile_score", "Tail score", score),
        ("dm_quantile_score_p", "Tail p", p_value),
        ("crps", "CRPS", score),
        ("dm_crps_p", "CRPS p", p_value),
        ("median_rmsfe", "RMSFE", score),
        ("dm_squared_error_p", "RMSFE p", p_value),
    ]
    notes = [
        f"Tail score: the quantile score, or average penalty, of the {level} quantile. Lower is better.",
        "CRPS: the same idea over the whole distribution, in the target's units. Lower is better.",
        "RMSFE: the typical (root mean squared) error of the median forecast. Lower is better.",
        f"p: the Diebold-Mariano test against {reference}. Below 0.05, the gap is unlikely to be luck, "
        "though equal models get there 6% to 11% of the time.",
    ]
    return _table("Accuracy", summary, columns, notes)


def _breaches(summary: pd.DataFrame) -> Table:
    quantile = summary["level"].iloc[0]
    level = percent(quantile)
    side = "above" if quantile > 0.5 else "below"
    due = percent(_due(summary))
    columns: list[Column] = [
        ("breaches", "Breaches", str),
        ("breach_rate", "Breach rate", share),
        ("kupiec_p", "Kupiec p", p_value),
        ("christoffersen_p", "Christoffersen p", p_value),
        ("dynamic_quantile_p", "DQ p", p_value),
    ]
    notes = [
        f"Breach: an outcome {side} the forecast's {level} quantile. The rate should be near {due}.",
        f"Kupiec p: below 0.05, the breach rate is too far from {due} to be luck.",
        "Christoffersen p: below 0.05, one breach changes the chance of the next, as when they come in runs.",
        "DQ p: the dynamic-quantile test. Below 0.05, breaches could have been predicted.",
        "Beyond one quarter, or year on year, outcomes overlap. Tests allow for it, and miss more faults.",
    ]
    return _table(f"Breaches of the {level} quantile", summary, columns, notes)


def _calibration(summary: pd.DataFrame) -> Table:
    columns: list[Column] = [
        ("ks_statistic", "KS statistic", decimal),
        ("ks_p", "KS p", p_value),
        ("log_score", "Log score", decimal),
        ("crossing_rate", "Crossing rate", share),
    ]
    notes = [
        "KS statistic: the largest gap between a stated chance and how often it came true. Lower is better.",
        "KS p: the Kolmogorov-Smirnov test. Below 0.05, that gap is too large to be luck.",
        "Log score: the average log of the density given to the outcome. Higher is better.",
        "Crossing rate: the share of forecasts with any two fitted quantiles out of order. The paper's "
        "priors fit them one by one; the distribution made from them never crosses.",
    ]
    return _table("The whole distribution", summary, columns, notes)


def _fit(summary: pd.DataFrame) -> Table:
    columns: list[Column] = [
        (key, f"R² at {percent(level)}", decimal) for key, level in PSEUDO_R2_COLUMNS.items()
    ]
    notes = [
        "Pseudo-R² (Koenker-Machado): how much the movements of a forecast quantile say about the outcome, "
        "from 0 (nothing) to 1. It forgives a forecast that is always too high or too low."
    ]
    return _table("Fit by quantile", summary, columns, notes)


def _table(title: str, summary: pd.DataFrame, columns: Sequence[Column], notes: Sequence[str]) -> Table:
    names = summary["model"].map(MODEL_NAMES)
    labels = {"Model": names, "Horizon": summary["horizon"], "n": summary["n"]}
    frame = pd.DataFrame(labels | {heading: summary[key] for key, heading, _ in columns})
    cells = {
        heading: [BLANK if pd.isna(value) else write(value) for value in summary[key]]
        for key, heading, write in columns
    }
    best = frozenset(
        (row, heading) for key, heading, write in columns for row in _best_rows(summary, key, write)
    )
    return Table(
        title,
        frame,
        pd.DataFrame(labels | cells).astype(str),
        tuple(notes),
        best,
        shares=frozenset(["Breach rate", "Crossing rate"]),
    )


def _best_rows(summary: pd.DataFrame, key: str, write: Callable[[float], str]) -> Iterator[int]:
    """The winners within each horizon that has rivals. A test's p-value is no contest."""
    if key.endswith("_p") or key in ("breaches", "crossing_rate"):
        return
    for _, values in summary[key].dropna().groupby(summary["horizon"]):
        if len(values) < 2:
            continue
        if write is score:
            best = values.iloc[leaders(values.to_numpy())]
            yield from values.index[values.map(score).isin(best.map(score))]  # equal as shown, equal in mark
            continue
        if key == "breach_rate":  # one breach too many is as near as one too few
            gaps = (values - _due(summary)).abs()
            yield from values.index[gaps <= gaps.min() + 1e-9]
            continue
        is_gain = key == "log_score" or key in PSEUDO_R2_COLUMNS
        losses = -values if is_gain else values
        yield from values.index[values.map(write) == write(values[losses.idxmin()])]


def _due(summary: pd.DataFrame) -> float:
    """The breach rate of a right model."""
    level = summary["level"].iloc[0]
    return min(level, 1 - level)


def backtest_sheet(backtest: Backtest) -> Table:
    """Its forecasts, in the columns of the commands' CSV."""
    shares = frozenset(["chance_of_fall", "chance_beyond_threshold"])
    digits = max(decimals(backtest.sample) + 1, 3)
    return Table("Backtest", backtest_table(backtest), digits=digits, shares=shares)
