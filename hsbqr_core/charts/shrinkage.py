"""How each prior shrinks: in theory, and on the data."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from hsbqr_core.analysis.drivers import slopes_at_level
from hsbqr_core.charts.theme import Chart, model_line, new_figure
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import Sample
from hsbqr_core.sampling.shrinkage import shrinkage_density
from hsbqr_core.wording.headline import percent


def shrinkage_factors(priors: Sequence[str]) -> Chart:
    figure = new_figure("Shrinkage factor: 0 keeps a coefficient, 1 removes it", "Density")
    numbers = pd.DataFrame({MODEL_NAMES[prior]: shrinkage_density(prior) for prior in priors})
    for prior in priors:
        figure.add_scatter(x=numbers.index, y=numbers[MODEL_NAMES[prior]], **model_line(prior))
    figure.update_yaxes(rangemode="tozero").update_layout(showlegend=True)
    caption = (
        "What each prior expects before seeing data, at a global scale of 1. The horseshoe's U, "
        "which gives it its name, says that a predictor is either kept whole or removed."
    )
    return Chart("How each prior shrinks", figure, numbers.reset_index(), caption)


def coefficient_sizes(forecasts: Mapping[str, Forecast], sample: Sample) -> Chart:
    coefficients = {prior: slopes_at_level(forecast, sample) for prior, forecast in forecasts.items()}
    figure = new_figure("Predictors, from largest coefficient to smallest", "Size per standard deviation")
    for prior, values in coefficients.items():
        ordered = values.abs().sort_values(ascending=False)
        figure.add_scatter(
            x=np.arange(1, len(ordered) + 1),
            y=ordered,
            **model_line(prior, 1.8) | {"mode": "lines+markers", "marker": {"size": 4}},
        )
    figure.update_xaxes(type="log", tickvals=[1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000])
    figure.update_yaxes(rangemode="tozero").update_layout(showlegend=True)
    numbers = pd.DataFrame(coefficients).rename(columns=MODEL_NAMES).rename_axis("code").reset_index()
    caption = "Posterior means in the latest fit, without their signs. A steep line leans on few predictors."
    return Chart(
        f"Fitted coefficients at the {percent(sample.settings.level)} quantile", figure, numbers, caption
    )
