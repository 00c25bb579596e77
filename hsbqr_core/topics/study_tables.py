"""The studies' results as tables for people: each cell is ours, then the published figure in brackets."""

import pandas as pd

from hsbqr_core.evaluation.summary import PSEUDO_R2_COLUMNS
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.report.section import Table
from hsbqr_core.wording.headline import percent
from hsbqr_core.wording.score_tables import BLANK
from hsbqr_core.wording.statistics import p_value

_BRACKETS = "In brackets: the paper's figure, where it gives one."
SIMULATION_NOTES = (
    "RMCB: the typical (root mean squared) gap between an estimated and a true coefficient. Lower is better.",
    "RMSFE: the typical gap between an estimated and a true quantile on new rows. Lower is better.",
    f"Columns are quantiles, and ± is one standard error over the repeats. {_BRACKETS}",
)
_SIMULATION_SCORES = {"rmcb": ("Coefficient error (RMCB)", 3), "rmsfe": ("Forecast error (RMSFE)", 2)}


def replication_tables(results: pd.DataFrame) -> list[Table]:
    """The paper's two tables, for a frame from `replication_run`."""
    labels = {"Model": results["model"].map(MODEL_NAMES), "Horizon": results["horizon"], "n": results["n"]}

    def paired(key: str, digits: int = 3) -> pd.Series:
        return results[key].map(f"{{:.{digits}f}}".format) + _published(results, key, 3)

    def tested(key: str) -> pd.Series:
        return results[key].map(p_value, na_action="ignore").fillna(BLANK)

    fit = {"KS": paired("ks_statistic"), "KS p": tested("ks_p")}
    fit |= {f"R² at {percent(level)}": paired(key) for key, level in PSEUDO_R2_COLUMNS.items()}
    fit_notes = (
        _BRACKETS,
        "KS: the largest gap between a stated chance and how often it came true. Lower is better.",
        "KS p: below 0.05, that gap is too large to be luck in n forecasts.",
        "R²: how much the movements of a forecast quantile say about the outcome, from 0 to 1.",
    )
    accuracy = {
        "Log score": paired("log_score"),
        "Median RMSFE": paired("median_rmsfe", 4),
        "RMSFE p": tested("dm_squared_error_p"),
    }
    accuracy_notes = (
        f"{_BRACKETS} Growth is in the paper's units, the quarterly change in log GDP.",
        "Log score: the average log of the density given to the outcome. Higher is better.",
        "A few quarters decide the log score, so it moves with the seed (--seed) and the effort (--effort).",
        "Median RMSFE: the typical error of the median forecast. Lower is better.",
        "RMSFE p: the Diebold-Mariano test against the horseshoe. Below 0.05, it is unlikely to be luck.",
    )
    return [
        Table("Calibration and fit by quantile", results, pd.DataFrame(labels | fit), fit_notes),
        Table("Log scores and point forecasts", results, pd.DataFrame(labels | accuracy), accuracy_notes),
    ]


def simulation_tables(scores: pd.DataFrame) -> list[Table]:
    """RMCB and RMSFE by prior and level, for one design's frame from `score_simulations`."""
    tables = []
    for key, (title, digits) in _SIMULATION_SCORES.items():
        write = f"{{:.{digits}f}}".format
        cells = scores[key].map(write) + " ±" + scores[f"{key}_se"].map(write)
        long = pd.DataFrame(
            {
                "Prior": scores["prior"].map(MODEL_NAMES),
                "level": scores["level"].map(percent),
                "cell": cells + _published(scores, key, digits),
            }
        )
        text = long.pivot_table("cell", "Prior", "level", aggfunc="first", sort=False)
        text = text.rename_axis(columns=None).reset_index()
        tables.append(Table(title, scores, text, ()))
    return tables


def _published(results: pd.DataFrame, key: str, digits: int) -> list[str]:
    return ["" if pd.isna(value) else f" [{value:.{digits}f}]" for value in results[f"published_{key}"]]
