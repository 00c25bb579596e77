"""From a sample to the outlook that is kept."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np
import pandas as pd

from hsbqr_core.analysis.risk import forecast_table
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.information.sample import Sample
from hsbqr_core.kept.outlook import Kept, KeptForecast, Labels, outcome_kind
from hsbqr_core.runs.outlook import FAN_QUARTERS, selected_forecast
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.version import __version__

Describe = Callable[[Sample, Forecast], Labels]


def keeping_run(
    name: str, sample: Sample, data: BenchmarkData, origin: pd.Period, describe: Describe
) -> Run[Kept]:
    """Every horizon up to a year or the chosen one, as far as the data allow."""
    sample.check_origin(origin)
    settings = sample.settings
    horizons = range(1, max(FAN_QUARTERS, settings.horizon) + 1)
    samples = list(sample.at_horizons(horizons).values())
    if settings.outcome == "average":  # next round's average covers other quarters, but these can be compared
        samples += sample.single(1).at_horizons(horizons[1:]).values()
    samples = [each for each in samples if origin in each.origins]
    chosen = [each.settings.horizon for each in samples].index(settings.horizon)

    def finish(found: Sequence[Forecast]) -> Kept:
        forecasts = tuple(map(_kept_forecast, samples, found))
        return _kept(name, sample, origin, describe(sample, found[chosen]), forecasts)

    runs = [selected_forecast(each, data, origin) for each in samples]
    return joined(runs).then(finish, f"Forecasts from {origin} to keep")


def _kept(
    name: str, sample: Sample, origin: pd.Period, labels: Labels, forecasts: tuple[KeptForecast, ...]
) -> Kept:
    seen = sample.view(origin)
    target = seen.target
    settings = seen.settings.replace(target=target.column, target_form=target.form, months=seen.settings.news)
    return Kept(
        name=name,
        kept_at=datetime.now().astimezone(),
        release=__version__,
        origin=origin,
        level=settings.level,
        outcome=settings.outcome,
        flags=settings.to_text(),
        labels=labels,
        history=target.values.loc[seen.quarters[0] : origin],
        forecasts=forecasts,
        panel=replace(
            seen.uncut,
            default_target=target.column,
            target_form=target.form,
            meanings={target.column: target.raw_meaning},
        ),
    )


def _kept_forecast(sample: Sample, forecast: Forecast) -> KeptForecast:
    (row,) = forecast_table([forecast], sample).to_dict("records")
    return KeptForecast(
        outcome_kind(sample.settings.outcome, sample.settings.horizon),
        sample.settings.horizon,
        forecast.distribution,
        forecast.fit.gar_error if forecast.fit else 0.0,
        {column: None if pd.isna(value) or value == np.inf else value for column, value in row.items()},
    )
