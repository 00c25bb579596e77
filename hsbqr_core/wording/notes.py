"""What a reader should be told beside a forecast: how the data were used, and what is shaky."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.design import build_design
from hsbqr_core.forecasting.models import MODEL_NAMES
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.sample import FIRST_WINDOW, Sample
from hsbqr_core.wording.headline import decimals, number, percent

POOR_R_HAT = 1.1
POOR_EFFECTIVE_SIZE = 20
POOR_GAR_ERROR = 0.025  # as a share of the forecast's 90% range
_WIDEST_GAP = 0.101


def source_line(sample: Sample) -> str:
    return f"{sample.panel.label} · data to {sample.quarters[-1]} · {MODEL_NAMES[sample.settings.prior]}"


def forecast_notes(forecast: Forecast, sample: Sample) -> list[str]:
    pseudo = (
        "The backtest is pseudo out-of-sample: each forecast sees only earlier quarters, as revised today."
    )
    return [
        sample.target.definition,
        data_note(sample, forecast.origin),
        sampler_report([forecast], sample)[0],
        pseudo,
    ]


def forecast_warnings(forecast: Forecast, sample: Sample) -> list[str]:
    return list(filter(None, [*settings_warnings(sample), sampler_report([forecast], sample)[1]]))


def data_use(sample: Sample, origin: pd.Period) -> pd.DataFrame:
    """One row per series of the panel: whether the regression at `origin` uses it, and what was filled."""
    design, panel = build_design(sample, origin), sample.panel
    first = sample.quarters[design.rows[0]]
    table = pd.DataFrame({"Series": panel.names, "Group": panel.groups}).loc[panel.values.columns]
    table = table.assign(Status="Left out: not chosen", Filled=0, **{"Missing at origin": False})
    table.loc[list(sample.columns), "Status"] = f"Left out: no value in {first}"
    table.loc[[sample.columns[index] for index in design.observed], "Status"] = "Left out: constant"
    missing = np.isnan(sample.predictors[:, design.used])
    table.loc[design.columns, "Status"] = "Used"
    table.loc[design.columns, "Filled"] = missing[design.rows].sum(axis=0)
    table.loc[design.columns, "Missing at origin"] = missing[sample.row(origin)]
    return table.rename_axis("Code")[["Series", "Status", "Missing at origin", "Filled", "Group"]]


def data_note(sample: Sample, origin: pd.Period) -> str:
    design = build_design(sample, origin)
    missing = np.isnan(sample.predictors[:, design.used])
    first = sample.quarters[design.rows[0]]
    note = f"Fitted on {len(design.rows)} quarters from {first} and {len(design.used)} predictors."
    if left_out := [sample.columns[i] for i in np.setdiff1d(np.arange(len(sample.columns)), design.used)]:
        listed = ", ".join(left_out) if len(left_out) <= 4 else f"{len(left_out)} series"
        note += f" Left out, as constant or without a value in {first}: {listed}."
    now, earlier = missing[sample.row(origin)].sum(), missing[design.rows].sum()
    if now or earlier:
        note += f" Missing values count as the series' average: {now} in {origin} and {earlier} before."
    return note


def settings_warnings(sample: Sample) -> list[str]:
    settings, warnings = sample.settings, []
    if settings.window is None and sample.first_window < FIRST_WINDOW:
        warnings.append(
            f"The sample is short, so the first forecast trains on {sample.first_window} quarters instead of "
            f"{FIRST_WINDOW}. Tail estimates and scores rest on few observations."
        )
    levels = settings.quantiles
    if np.diff([0, *levels, 1]).max() > _WIDEST_GAP or not levels[0] <= settings.level <= levels[-1]:
        first, last, level = map(percent, (levels[0], levels[-1], settings.level))
        warnings.append(
            f"The quantile grid ({len(levels)} from {first} to {last}) is too coarse for Growth-at-Risk at "
            f"{level}, and distorts the tails. Use 19 evenly spaced quantiles for 5%, or 99 for 1%."
        )
    return warnings


def sampler_report(forecasts: Sequence[Forecast], sample: Sample) -> tuple[str, str | None]:
    """The diagnostics in a sentence, and a warning if they are poor. Several forecasts give their median."""
    rows = [
        (
            fit.effective_size.min(),
            fit.r_hat.max(),
            fit.gar_error,
            np.ptp(forecast.distribution.quantile([0.05, 0.95])),
        )
        for forecast in forecasts
        if (fit := forecast.fit)
    ]
    size, r_hat, error, width = np.median(rows, axis=0)
    noise = f"±{number(error, decimals(sample) + 1)}"
    report = (
        f"Monte Carlo error of Growth-at-Risk {noise}; at the worst quantile, effective sample size "
        f"{size:,.0f} and split R-hat {r_hat:.2f}{' (medians over origins)' if len(rows) > 1 else ''}."
    )
    if size >= POOR_EFFECTIVE_SIZE and r_hat <= POOR_R_HAT and error <= POOR_GAR_ERROR * width:
        return report, None
    advice = "Compare a few seeds" if sample.settings.effort == "thorough" else "Raise the effort"
    return report, (
        f"The simulation has not fully settled: Growth-at-Risk is uncertain by about {noise} from that "
        f"alone. {advice} before quoting a single forecast."
    )
