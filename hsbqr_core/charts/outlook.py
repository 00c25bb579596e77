"""The latest density over the historical one."""

from hsbqr_core.charts.densities import Curve, density_chart
from hsbqr_core.charts.theme import Chart
from hsbqr_core.forecasting.models.registry import HISTORICAL
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.wording.headline import outcome_dates


def latest_density(sample: Sample, latest: Forecast, height: int = 290) -> Chart:
    sample = sample.view(latest.origin)
    first = sample.quarters[sample.training_rows(latest.origin)[0]]
    curves = [
        Curve.of_model(sample.settings.prior, latest.distribution, "Forecast"),
        Curve.of_model(
            "historical",
            HISTORICAL.forecast(sample, BenchmarkData(), latest.origin).distribution,
            f"History since {first.year}",
        ),
    ]
    title = f"{outcome_dates(sample, latest.origin)} against history"
    return density_chart(title, sample, curves, mark_gar=True, height=height)
