"""The paper's application: four priors and the SPF at horizons 1 to 4, scored in the paper's units.

The paper forecasts Δlog GDP where we forecast 400 Δlog GDP. So its log scores are ours plus ln 400, and
its forecast errors are ours over 400.
"""

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.records import Period, align
from hsbqr_core.evaluation.summary import PSEUDO_R2_COLUMNS, summarise
from hsbqr_core.forecasting.models.registry import PRIORS, runnable
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import PAPER_PRESET, PAPER_VINTAGE, Settings
from hsbqr_core.information.target import target_of
from hsbqr_core.runs.plans import absences, backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.publishers.fred_qd import vintage_label
from hsbqr_core.sources.publishers.fred_series import ADDED_GROUP
from hsbqr_core.sources.publishers.st_louis import vintage_in
from hsbqr_core.studies.published import beside_published

HOW_TO_GET_VINTAGE = f"Get the paper's with `hsbqr data pull --vintage {PAPER_VINTAGE}`, or give its file."
_HORIZONS = (1, 2, 3, 4)
_SURVEY = "spf"
_ANNUALISED_PERCENT = 400
_KEYS = ["model", "horizon"]
_STATISTICS = ["ks_statistic", "ks_p", *PSEUDO_R2_COLUMNS, "log_score", "median_rmsfe", "dm_squared_error_p"]


def paper_sample(panel: Panel, settings: Settings) -> Sample:
    """Of `settings`, only the effort and the seed apply."""
    if not target_of(panel).is_us_gdp:
        raise InputError(
            f"The paper forecasts US real GDP (GDPC1), which {panel.label} lacks. {HOW_TO_GET_VINTAGE}"
        )
    return build_sample(panel, PAPER_PRESET.replace(effort=settings.effort, seed=settings.seed))


def departures(sample: Sample, data: BenchmarkData) -> list[str]:
    """A sentence for each way in which the inputs are not the paper's."""
    panel, found = sample.panel, []
    # A file does not state its vintage, so only its name can tell.
    if vintage_in(panel.label) != PAPER_VINTAGE:
        found.append(
            f"The paper's data are {vintage_label(PAPER_VINTAGE)}, and {panel.label} is not named as that "
            f"vintage, so expect other figures. {HOW_TO_GET_VINTAGE}"
        )
    if added := [column for column, group in panel.groups.items() if group == ADDED_GROUP]:
        found.append(
            f"The series that you added ({', '.join(added)}) are not in the paper. "
            "To leave them out, give the vintage as a file: --data FILE."
        )
    return found + absences([_SURVEY], sample, data)


def replication_run(sample: Sample, data: BenchmarkData) -> Run[pd.DataFrame]:
    """One row for each model and horizon, the published figures beside ours."""
    runs = [
        backtest_run(model, sample.replace(horizon=horizon), data)
        for horizon in _HORIZONS
        for model in runnable([*PRIORS, _SURVEY], sample, data)
    ]
    return joined(runs, "The paper's backtests").then(_compare)


def _compare(backtests: list[Backtest]) -> pd.DataFrame:
    ours = summarise(align(backtests, Period()))[[*_KEYS, "n", *_STATISTICS]]
    in_paper_units = ours.assign(
        log_score=ours["log_score"] + np.log(_ANNUALISED_PERCENT),
        median_rmsfe=ours["median_rmsfe"] / _ANNUALISED_PERCENT,
    )
    return beside_published(in_paper_units, "application", _KEYS)
