"""What may be wrong with the data or a forecast. Each check's test and its words stand together.

A check's severity is what it does to the figure as shown. `docs/checks.md` lists the codes.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from hsbqr_core.check import Check, Severity, gravest_first
from hsbqr_core.checks import cells, placeholders, predictors, results, settings, target
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import Sample


def data_checks(sample: Sample) -> list[Check]:
    """The checks that need no forecast, the gravest first: from reading, on the data and on the settings."""
    return list(_data_checks(sample))


def forecast_checks(forecast: Forecast, sample: Sample) -> list[Check]:
    """The checks on the data, on one forecast by any model, and on its sampler, the gravest first."""
    return list(_forecast_checks(forecast, sample))


def backtest_checks(forecasts: Sequence[Forecast], sample: Sample) -> list[Check]:
    """The last forecast's checks. Early forecasts count too, and the sampler is judged by its median."""
    on_data = [
        replace(check, severity=Severity.WARNING) if check.code == "short-sample" else check
        for check in data_checks(sample)
    ]
    return _with_results(forecasts, sample, [*on_data, settings.early_record(sample)])


def _with_results(
    forecasts: Sequence[Forecast], sample: Sample, on_data: Sequence[Check | None]
) -> list[Check]:
    on_results = [
        check(forecasts[-1], sample) for check in (results.narrow, results.out_of_line, results.missing)
    ]
    return gravest_first([*on_data, *on_results, results.simulation_error(forecasts, sample)])


@lru_cache(maxsize=128)  # a command that ranks the world's economies asks twice for each
def _forecast_checks(forecast: Forecast, sample: Sample) -> tuple[Check, ...]:
    return tuple(_with_results([forecast], sample, data_checks(sample)))


@lru_cache(maxsize=32)
def _data_checks(sample: Sample) -> tuple[Check, ...]:
    findings = [
        predictors.leakage(sample),
        settings.months_lacking(sample),
        target.future(sample),
        *settings.from_reading(sample),
        placeholders.codes(sample),
        placeholders.zeros(sample),
        target.seasonal(sample),
        target.implausible_form(sample) or target.implausible_size(sample),
        target.fraction(sample),
        cells.repeats(sample),
        target.ties(sample),
        target.upheaval(sample),
        target.slowed(sample),
        *cells.jumps(sample),
        cells.leap(sample),
        cells.blanks(sample),
        predictors.seasonal(sample),
        predictors.late(sample),
        predictors.added_unused(sample),
        *settings.series_lacking(sample),
        settings.short_sample(sample),
        settings.coarse_grid(sample),
    ]
    return tuple(gravest_first(findings))
