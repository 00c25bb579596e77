"""From a sample to the outlook that is kept."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np
import pandas as pd

from hsbqr_core.analysis.house_view import HouseView
from hsbqr_core.analysis.risk import Risk, forecast_table
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.information.sample import Sample
from hsbqr_core.kept.outlook import Kept, KeptForecast, Labels, outcome_kind
from hsbqr_core.runs.conditional import conditional_runs
from hsbqr_core.runs.outlook import FAN_QUARTERS, selected_forecast
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.version import __version__


def forecasts_to_keep(
    sample: Sample, data: BenchmarkData, origin: pd.Period, view: HouseView | None
) -> Run[list[KeptForecast]]:
    """Every horizon up to a year or the chosen one, as far as the data allow."""
    sample.check_origin(origin)
    settings = sample.settings
    horizons = range(1, max(FAN_QUARTERS, settings.horizon) + 1)
    samples = list(sample.at_horizons(horizons).values())
    if settings.outcome == "average":  # next round's average covers other quarters, but these can be compared
        samples += sample.replace(outcome="quarter").at_horizons(horizons[1:]).values()
    return joined(
        [_kept_forecast(variant, data, origin, view) for variant in samples if origin in variant.origins]
    )


def kept_outlook(
    name: str,
    sample: Sample,
    origin: pd.Period,
    labels: Labels,
    forecasts: Sequence[KeptForecast],
    view: HouseView | None,
) -> Kept:
    """The forecasts, with the data and the settings that would give them again."""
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
        forecasts=tuple(forecasts),
        house_view=view,
        panel=replace(
            seen.uncut,
            default_target=target.column,
            target_form=target.form,
            meanings={target.column: target.raw_meaning},
            chosen_groups=seen.uncut.driver_groups,
        ),
    )


def _kept_forecast(
    sample: Sample, data: BenchmarkData, origin: pd.Period, view: HouseView | None
) -> Run[KeptForecast]:
    def finish(forecasts: Sequence[Forecast]) -> KeptForecast:
        unconditional, given = forecasts
        (row,) = forecast_table([given], sample).to_dict("records")
        if view:
            row |= {
                f"model_{name}": value
                for name, value in vars(Risk.of(unconditional.distribution, sample.settings.level)).items()
            }
        return KeptForecast(
            outcome_kind(sample.settings.outcome, sample.settings.horizon),
            sample.settings.horizon,
            given.distribution,
            unconditional.fit.gar_error if unconditional.fit else 0.0,
            {column: None if pd.isna(value) or value == np.inf else value for column, value in row.items()},
            given.distribution.median - unconditional.distribution.median,
        )

    model_alone = selected_forecast(sample, data, origin)
    return joined(
        [model_alone, conditional_runs(sample, data, origin, True, view).latest if view else model_alone]
    ).then(finish)
