"""For callers that have yet to move to `hsbqr_core.checks`."""

from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.notes import _sentences, sample_warnings


def data_warnings(sample: Sample) -> tuple[str, ...]:
    return tuple(sample_warnings(sample))


def result_warnings(forecast: Forecast, sample: Sample) -> list[str]:
    return _sentences("forecast_checks", forecast, sample, codes="narrow-range out-of-line missing-at-origin")
