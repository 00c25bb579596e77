import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import statsmodels.api as sm

import hsbqr_core

pytestmark = pytest.mark.slow

IMPORT = "from hsbqr_core.forecasting.models.least_squares import LeastSquares\n"
LINE = '    LeastSquares("ols", "Least squares"),\n'
SCRIPT = """
import json
import hsbqr_core
from hsbqr_core.analysis import drivers, scenario, shocks
from hsbqr_core.api.request import Request
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import benchmark_data_for, forecast_run, posteriors_run

chosen = {"prior": "ols", "transform": {"spread": 1}, "predictors": ["spread"]}
sample = Request.from_keywords("mine.csv", chosen).sample
data, origin = benchmark_data_for(sample), sample.origins[-1]
latest = execute(forecast_run("ols", sample, data, origin))
shock = scenario.Scenario((shocks.Shock("spread", 1, "own"),))
outcome = scenario.play_forecast(shock, sample, latest, execute(posteriors_run(sample, origin)), data)
print(json.dumps({
    "median": hsbqr_core.forecast("mine.csv", **chosen)["median"][0],
    "average": hsbqr_core.forecast("mine.csv", horizon=2, outcome="average", **chosen)["median"][0],
    "second": hsbqr_core.forecast("mine.csv", horizon=2, **chosen)["median"][0],
    "term": drivers.split_level(latest, sample).series["spread"],
    "response": outcome.scenario.median - outcome.baseline.median,
}))
"""


def test_one_module_and_one_line_give_forecasts_paths_drivers_and_scenarios(tmp_path):
    root = Path(hsbqr_core.__file__).parents[1]
    for folder in ("hsbqr_core", "data"):
        shutil.copytree(root / folder, tmp_path / folder)
    models = tmp_path / "hsbqr_core/forecasting/models"
    shutil.copy(Path(__file__).with_name("least_squares.py"), models)
    registry = models / "registry.py"
    registry.write_text(IMPORT + registry.read_text().replace("    *_PRIORS,\n", f"    *_PRIORS,\n{LINE}"))

    spread, noise = np.random.default_rng(0).standard_normal((2, 80))
    growth = 2 - 1.5 * np.append(0, spread[:-1]) + noise
    rows = [f"{1990 + t // 4}Q{t % 4 + 1},{growth[t]},{spread[t]}" for t in range(80)]
    (tmp_path / "mine.csv").write_text("\n".join(["date,gdp_growth,spread", *rows]))
    variables = os.environ | {"PYTHONPATH": ""}
    found = json.loads(subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=tmp_path, env=variables))

    intercept, slope = sm.OLS(growth[1:], sm.add_constant(spread[:-1])).fit().params
    assert found["median"] == pytest.approx(intercept + slope * spread[-1])
    assert found["term"] == pytest.approx(slope * (spread[-1] - spread[:-1].mean()))
    assert found["response"] == pytest.approx(slope)
    assert found["average"] == pytest.approx((found["median"] + found["second"]) / 2, abs=0.01)
