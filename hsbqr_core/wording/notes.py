"""What a reader should be told beside a forecast: how the data were used, and what is shaky."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.models.registry import MODEL_NAMES, model_of
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.design import Design, build_design
from hsbqr_core.information.predictors import chosen_series, first_quarters
from hsbqr_core.information.sample import FIRST_WINDOW, Sample
from hsbqr_core.wording.checks import data_warnings, result_warnings, some_of
from hsbqr_core.wording.headline import decimals, number, percent, risk_name
from hsbqr_core.wording.last_checks import UNDERSTATED
from hsbqr_core.wording.news import months_lacking, seen
from hsbqr_core.wording.real_time import record_basis, series_lacking

POOR_R_HAT, UNMIXED_R_HAT = 1.1, 1.2
POOR_EFFECTIVE_SIZE = 20
POOR_GAR_ERROR = 0.025  # as a share of the forecast's 90% range


def source_line(sample: Sample) -> str:
    label = "FRED-MD vintages, in real time" if sample.settings.real_time else sample.panel.label
    return f"{label} · {seen(sample)} · {MODEL_NAMES[sample.settings.prior]}"


def forecast_notes(forecast: Forecast, sample: Sample) -> list[str]:
    return [
        sample.target.definition,
        data_note(sample, forecast.origin),
        sampler_report([forecast], sample)[0],
        *record_basis(sample),
    ]


def sample_warnings(sample: Sample, forecast: Forecast | None = None) -> list[str]:
    """The gravest first, on the data and on the `forecast` that is shown, if any."""
    results = result_warnings(forecast, sample) if forecast else ()
    found = [months_lacking(sample), *data_warnings(sample), *results, *series_lacking(sample)]
    ranked = sorted(filter(None, found), key=lambda line: not line.startswith(UNDERSTATED))
    return [*ranked, *settings_warnings(sample)]


def forecast_warnings(forecast: Forecast, sample: Sample) -> list[str]:
    return [*sample_warnings(sample, forecast), *filter(None, [sampler_report([forecast], sample)[1]])]


def data_use(sample: Sample, origin: pd.Period) -> pd.DataFrame:
    """One row per series of the panel: whether the regression at `origin` uses it, and what was filled."""
    design = build_design(sample, origin)
    sample, panel = design.sample, design.sample.panel
    first = sample.quarters[design.rows[0]]
    table = pd.DataFrame({"Series": panel.names, "Group": panel.groups}).loc[list(panel.series)]
    table = table.assign(Status="Left out: not chosen", Filled=0, **{"Missing at origin": False})
    table.loc[list(chosen_series(panel, sample.settings.predictors)), "Status"] = "Left out: only news"
    table.loc[list(sample.series), "Status"] = f"Left out: no value in {first}"
    table.loc[list({sample.columns[index] for index in design.known.observed}), "Status"] = (
        "Left out: constant"
    )
    missing = _missing(design)
    table.loc[missing.index, "Status"] = "Used"
    table.loc[missing.index, "Filled"] = missing.iloc[:, design.rows].sum(axis="columns")
    table.loc[missing.index, "Missing at origin"] = missing[sample.row(origin)]
    return table.rename_axis("Code")[["Series", "Status", "Missing at origin", "Filled", "Group"]]


def data_note(sample: Sample, origin: pd.Period) -> str:
    design = build_design(sample, origin)
    sample, missing = design.sample, _missing(design)
    first, news = sample.quarters[design.rows[0]], int(sample.is_news[design.used].sum())
    predictors = f"{len(design.used)} predictor" + "s" * (len(design.used) != 1)
    note = f"Fitted on {len(design.rows)} quarters from {first} and {predictors}"
    note += f", {news} of them news of {origin + 1}." if news else "."
    note += _late_start(sample)
    if left_out := [name for name in sample.series if name not in missing.index]:
        note += f" Left out, as constant or without a value in {first}: {some_of(left_out)}."
    now, earlier = missing.index[missing[sample.row(origin)]], missing.iloc[:, design.rows].sum(axis=None)
    if len(now) or earlier:
        named = f" ({some_of(now)})" if len(now) else ""
        note += (
            f" Missing values are estimated from the last known ones: {len(now)} in {origin}{named} and "
            f"{earlier} before."
        )
    return note


def _missing(design: Design) -> pd.DataFrame:
    """By series used, and by the sample's row."""
    return (
        pd.DataFrame(np.isnan(design.sample.predictors[:, design.used]).T, design.columns)
        .groupby(level=0, sort=False)
        .any()
    )


def _late_start(sample: Sample) -> str:
    """Why an expanding window starts well after the target does."""
    settings, panel, start = sample.settings, sample.panel, sample.quarters[0]
    earliest = sample.target.values.first_valid_index()
    if settings.start or settings.window or panel.default_start or start <= earliest + 2:
        return ""
    ready = first_quarters(panel, [name for name in sample.series if name in panel.values])
    return (
        f" The sample starts in {start} to include {some_of(ready.index[ready == start.ordinal])}; an "
        f"earlier start (--start), from {earliest}, leaves out series that begin later."
    )


def settings_warnings(sample: Sample) -> list[str]:
    settings, warnings = sample.settings, []
    if settings.window is None and sample.first_window < FIRST_WINDOW:
        warnings.append(
            f"The sample is short, so the first forecast trains on {sample.first_window} quarters instead of "
            f"{FIRST_WINDOW}. Tail estimates and scores rest on few observations."
        )
    levels = settings.quantiles
    if model_of(settings).has_coarse_grid(settings):
        first, last, level = map(percent, (levels[0], levels[-1], settings.level))
        warnings.append(
            f"The quantile grid ({len(levels)} from {first} to {last}) is too coarse for a tail at "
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
    name = risk_name(sample, opens_sentence=False)
    report = (
        f"Monte Carlo error of {name} {noise}; at the worst quantile, effective sample size "
        f"{size:,.0f} and split R-hat {r_hat:.2f}{' (medians over origins)' if len(rows) > 1 else ''}."
    )
    is_settled = size >= POOR_EFFECTIVE_SIZE and r_hat <= POOR_R_HAT and error <= POOR_GAR_ERROR * width
    # An error too small to show in the figure needs no warning, if the chains agree enough to estimate it.
    is_estimated = size >= POOR_EFFECTIVE_SIZE and r_hat <= UNMIXED_R_HAT
    if is_settled or round(error, decimals(sample) + (not is_estimated)) == 0:
        return report, None
    advice = "Compare a few seeds" if sample.settings.effort == "thorough" else "Raise the effort"
    return report, (
        f"The simulation has not fully settled: {name} is uncertain by about {noise} from that "
        f"alone. {advice} before quoting a single forecast."
    )
