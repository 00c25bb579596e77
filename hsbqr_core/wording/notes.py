"""What a reader should be told beside a forecast: how the data were used, and how the sampler did."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.models.registry import BLEND, MODEL_NAMES
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.spans import members_of
from hsbqr_core.information.design import Design, build_design
from hsbqr_core.information.predictors import chosen_series, first_quarters
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import amount, decimals, listing, number, risk_name
from hsbqr_core.wording.news import seen
from hsbqr_core.wording.real_time import record_basis

MOST_NAMED = 4
_RANGE = (0.05, 0.95)


def source_line(sample: Sample) -> str:
    """The data, how far they reach, and the model, in one line."""
    label = "FRED-MD vintages, in real time" if sample.settings.real_time else sample.panel.label
    return f"{label} · {seen(sample)} · {MODEL_NAMES[sample.settings.prior]}"


def forecast_notes(forecast: Forecast, sample: Sample) -> list[str]:
    """Sentences on how the forecast was made."""
    return [
        sample.target.definition,
        data_note(sample, forecast.origin),
        sampler_note([forecast], sample),
        *record_basis(sample),
    ]


def data_use(sample: Sample, origin: pd.Period) -> pd.DataFrame:
    """One row per series of the panel: whether the regression at `origin` uses it, and what was filled."""
    design = build_design(sample, origin)
    sample = design.sample
    panel = design.sample.panel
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
    """How many quarters and predictors the fit at `origin` has, and what was left out or filled in."""
    design = build_design(sample, origin)
    sample = design.sample
    missing = _missing(design)
    first = sample.quarters[design.rows[0]]
    news = int(sample.is_news[design.used].sum())
    predictors = "1 predictor" if len(design.used) == 1 else f"{len(design.used)} predictors"
    note = f"Fitted on {len(design.rows)} quarters from {first} and {predictors}"
    note += f", {news} of them news of {origin + 1}." if news else "."
    note += _late_start(sample)
    if left_out := [name for name in sample.series if name not in missing.index]:
        note += f" Left out, as constant or without a value in {first}: {some_of(left_out)}."
    now = missing.index[missing[sample.row(origin)]]
    earlier = missing.iloc[:, design.rows].sum(axis=None)
    if len(now) or earlier:
        named = f" ({some_of(now)})" if len(now) else ""
        note += (
            f" Missing values are estimated from the last known ones: {len(now)} in {origin}{named} and "
            f"{earlier} before."
        )
    return note


def _missing(design: Design) -> pd.DataFrame:
    """Which values are missing, by series used and by the sample's row."""
    return (
        pd.DataFrame(np.isnan(design.sample.predictors[:, design.used]).T, design.columns)
        .groupby(level=0, sort=False)
        .any()
    )


def _late_start(sample: Sample) -> str:
    """Why an expanding window starts well after the target does."""
    settings = sample.settings
    panel = sample.panel
    start = sample.quarters[0]
    earliest = sample.target.values.first_valid_index()
    if panel.default_start:
        earliest = max(earliest, panel.default_start)
        is_late = bool(panel.added) and start > earliest
    else:
        is_late = start > earliest + 2
    if settings.start or settings.window or not is_late:
        return ""
    ready = first_quarters(panel, [name for name in sample.series if name in panel.values])
    if panel.default_start:
        ready = ready[ready.index.isin(panel.added)]
    if (awaited := ready.index[ready == start.ordinal]).empty:
        return ""
    return (
        f" The sample starts in {start} to include {some_of(awaited)}; an "
        f"earlier start (--start), from {earliest}, leaves out series that begin later."
    )


def some_of(names: Sequence[str] | pd.Index, most: int = MOST_NAMED) -> str:
    """The first few names, as in "'a', 'b', 'c' and 5 more"."""
    quoted = [f"'{name}'" for name in names]
    if len(quoted) > most:
        quoted[most - 1 :] = [f"{len(quoted) - most + 1} more"]
    return listing(quoted)


def diagnostics(forecasts: Sequence[Forecast]) -> np.ndarray:
    """Medians of the least effective size, worst R-hat, Monte Carlo error of the GaR, and 90% range."""
    rows = [
        (
            fit.effective_size.min(),
            fit.r_hat.max(),
            fit.gar_error,
            np.ptp(forecast.distribution.quantile(_RANGE)),
        )
        for forecast in forecasts
        if (fit := forecast.fit)
    ]
    return np.median(rows, axis=0)


def sampler_note(forecasts: Sequence[Forecast], sample: Sample) -> str:
    """The diagnostics in a sentence. Several forecasts give their medians."""
    size, r_hat, error, _ = diagnostics(forecasts)
    return (
        f"Monte Carlo error of {risk_name(sample, opens_sentence=False)} "
        f"±{number(error, decimals(sample) + 1)}; at the worst quantile, effective sample size {size:,.0f} "
        f"and split R-hat {r_hat:.2f}{' (medians over origins)' if len(forecasts) > 1 else ''}."
    )


BLEND_OR_COMBINED = (
    "The blend is the plain average of three Bayesian models; Combined mixes the horseshoe with simple "
    "benchmarks and corrects it for its past errors."
)
TRY_THE_BLEND = (
    f"This is the paper's horseshoe. The dashboard opens on the blend (--prior {BLEND.key}), "
    "whose figure is usually steadier."
)


def members_sentence(forecast: Forecast, sample: Sample) -> str | None:
    """Their figures at risk, so that disagreement shows. None for a model without members."""
    figures = [
        f"{amount(float(member.quantile(sample.settings.level)), sample)} ({MODEL_NAMES[key].lower()})"
        for key, member in members_of(forecast, sample).items()
    ]
    return f"The blend averages three models, which say {listing(figures)}." if figures else None
