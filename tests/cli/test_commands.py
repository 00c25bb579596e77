import json
import os
import socket
import subprocess
import sys
import time

import numpy as np
import pytest

from hsbqr_core.forecasting.models.sampled import Sampled
from hsbqr_core.runs.cache import user_cache

pytestmark = pytest.mark.slow

SMALL = ["--predictors", "GDPC1|UNRATE|HOUST", "--start", "1990Q1", "--end", "2010Q4"]


def in_a_new_process(*arguments, **options):
    command = [sys.executable, "-m", "hsbqr_core", *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, **options)


def test_forecast_writes_the_documented_columns(hsbqr):
    result = hsbqr("forecast", *SMALL, "--format", "csv")
    header, row = result.out.splitlines()
    assert header.startswith("origin,target_date,actual,q0.05,q0.10,q0.15,")
    assert row.startswith("2010Q4,2011Q1,,")
    assert (np.diff(result.table().loc[0, "q0.05":"q0.95"]) > 0).all()
    assert "FRED-MD subset" in result.err
    assert "split R-hat" in result.err


def test_the_three_formats_agree(hsbqr):
    flags = ["forecast", *SMALL, "--origin", "2008Q3", "--quantiles", "0.5,0.025", "--level", "0.025"]
    (row,) = json.loads(hsbqr(*flags, "--format", "json").out)
    assert list(row)[:5] == ["origin", "target_date", "actual", "q0.025", "q0.50"]
    assert row["actual"] == pytest.approx(-8.85, abs=0.01)
    assert hsbqr(*flags, "--format", "csv").table().loc[0, "q0.025"] == pytest.approx(row["gar"])
    table = hsbqr(*flags)
    assert (
        f"1-in-40 chance that US real GDP growth in 2008Q4 is below {row['gar']:.1f}% annualised."
        in table.out
    )
    assert "too coarse" in table.err


def test_backtest_has_one_row_per_origin_and_evaluate_scores_those_rows(hsbqr):
    rows = hsbqr("backtest", *SMALL, "--horizon", 2, "--format", "csv").table()
    assert list(rows["origin"].iloc[[0, -1]]) == ["2002Q4", "2010Q4"]
    assert list(rows["actual"].isna()) == [False] * 31 + [True] * 2
    flags = ["evaluate", *SMALL, "--horizon", "1,2", "--prior", "horseshoe", "--prior", "lasso"]
    scores = hsbqr(*flags, "--format", "csv").table().set_index(["horizon", "model"])
    error = (rows["actual"] - rows["q0.05"]).dropna()
    assert scores.loc[(2, "horseshoe"), "quantile_score"] == pytest.approx(
        (error * (0.05 - (error < 0))).mean()
    )
    assert list(scores.loc[2].index) == ["horseshoe", "lasso", "historical", "ar-garch"]
    printed = hsbqr(*flags)
    assert "in the tail" in printed.out
    assert "SPF respondents is not shown" in printed.err
    assert "breach" in hsbqr("backtest", *SMALL).out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["forecast", "--window", "900"], "longer than the data"),
        (["forecast", "--quantiles", "0.5,1.2"], "outside (0, 1)"),
        (["forecast", "--target", "NOPE"], "no series 'NOPE'"),
        (["forecast", "--origin", "1971Q1"], "Choose an origin from 1982Q3"),
        (["forecast", "--transform", "UNRATE"], "NAME=CODE"),
        (["backtest", "--data", "absent.csv"], "Cannot open 'absent.csv'"),
        (["evaluate", "--benchmarks", "spf"], "hsbqr data pull"),
        (["evaluate", "--benchmarks", "oracle"], "Unknown benchmark 'oracle'"),
    ],
)
def test_bad_input_exits_with_its_cause(hsbqr, arguments, cause):
    result = hsbqr(*arguments)
    assert (result.code, result.out) == (1, "")
    assert cause in result.err


def test_a_busy_port_is_named(hsbqr):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another with --port" in hsbqr("--port", taken.getsockname()[1], "--no-browser").err


@pytest.mark.parametrize(
    "arguments",
    [
        "GaR-data.csv",
        "DataVulnerability.xls",
        "example_data.csv",
        "GaR_panel.xlsx --country peru",
        "fredqd_resaved_current.csv",
    ],
)
def test_every_users_file_gives_a_forecast(hsbqr, real_data, arguments):
    name, *flags = arguments.split()
    result = hsbqr(
        "forecast", "--data", real_data / "user" / name, *flags, "--effort", "quick", "--format", "csv"
    )
    assert (np.diff(result.table().loc[0, "q0.05":"q0.95"]) > 0).all()


def test_after_precompute_nothing_is_fitted_until_the_cache_is_cleared(hsbqr, monkeypatch):
    brief = ["--predictors", "GDPC1|HOUST", "--start", "2000Q1", "--end", "2010Q4", "--horizon", 2]
    assert "results are ready" in hsbqr("precompute", *brief, "--prior", "lasso,horseshoe").out
    for fitting in ("_whole_draws", "_summaries"):
        monkeypatch.setattr(Sampled, fitting, lambda *_: pytest.fail("fitted again"))
    for command in ("forecast", "backtest", "evaluate"):
        assert hsbqr(command, *brief, "--prior", "lasso").code == 0
    assert user_cache().size() > 0
    hsbqr("cache", "--clear")
    assert user_cache().size() == 0


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs Linux to limit the cores")
def test_a_killed_backtest_resumes_repairs_damage_and_matches_a_one_core_run(home, tmp_path):
    arguments = ["backtest", *SMALL, "--effort", "standard", "--format", "csv"]
    with in_a_new_process(*arguments) as first:
        while len(list(home.glob("cache/*.entry"))) < 4 and first.poll() is None:
            time.sleep(0.005)
        first.kill()
    damaged, *kept = home.glob("cache/*.entry")
    assert len(kept) < 33
    damaged.write_bytes(damaged.read_bytes()[:100])
    files = [path.stat().st_ino for path in kept]
    resumed = in_a_new_process(*arguments).communicate()[0]
    assert [path.stat().st_ino for path in kept] == files

    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        alone = in_a_new_process(*arguments, env=os.environ | {"HSBQR_HOME": str(tmp_path / "other")})
    finally:
        os.sched_setaffinity(0, cores)
    assert resumed.count("\n") == 35
    assert alone.communicate()[0] == resumed
