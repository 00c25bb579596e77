import io
import json
import subprocess
import sys

import pandas as pd
import pytest
from typer.testing import CliRunner

from hsbqr_core.cli.main import build_app
from hsbqr_core.errors import InputError
from tests.loopback import fred_qd_file, spf_files

pytestmark = pytest.mark.slow

SMALL = ("simulate", "--design", "dense", "--repeats", 2, "--effort", "quick")


def run(*arguments):
    return CliRunner().invoke(build_app(), list(map(str, arguments)))


@pytest.fixture
def short_vintage(tmp_path):
    """Eleven years of a few series, which leaves few origins to fit."""
    rows = [line.split(",")[:8] for line in fred_qd_file("2019Q4").decode().splitlines()]
    assert "GDPC1" in rows[0]
    path = tmp_path / "2020-02-QD.csv"
    path.write_text("\n".join(",".join(row) for row in rows[:3] + rows[-44:]))
    return path


def test_replicate_says_what_is_not_the_papers_and_adds_the_spf_once_it_is_stored(short_vintage, tmp_path):
    result = run("replicate", "--data", short_vintage)
    assert "The paper's data are FRED-QD 2020-05, and 2020-02-QD.csv is not" in result.stderr
    assert "hsbqr data add" in result.stderr and "SPF" not in result.stdout
    assert "[0.195]" in result.stdout and "[3.432]" in result.stdout

    survey = tmp_path / "Individual_RGDP.xlsx"
    survey.write_bytes(spf_files()[survey.name])
    assert run("data", "add", survey).exit_code == 0
    table = pd.read_csv(io.StringIO(run("replicate", "--data", short_vintage, "--format", "csv").stdout))
    assert table.groupby("model")["horizon"].sum().to_dict() == dict.fromkeys(
        ["horseshoe", "lasso", "elastic-net", "adaptive-lasso", "spf"], 1 + 2 + 3 + 4
    )
    assert table.query("model == 'spf'")["published_log_score"].tolist() == [3.083, 3.276, 3.285, 3.185]


def test_replicate_refuses_data_without_us_gdp(tmp_path):
    sales = pd.Series(range(100, 200), pd.period_range("1995Q1", periods=100, freq="Q"), name="sales")
    (sales + sales % 7).rename_axis("date").to_csv(tmp_path / "sales.csv")
    assert "US real GDP" in str(run("replicate", "--data", tmp_path / "sales.csv").exception)


def test_simulate_prints_a_published_figure_only_where_there_is_one():
    arguments = (*SMALL, "--errors", "Student", "--prior", "lasso")
    assert "[0.782]" in run(*arguments).stdout
    rows = json.loads(run(*arguments, "--size", "100,900", "--format", "json").stdout)
    medians = [(row["size"], row["published_rmcb"]) for row in rows if row["level"] == 0.5]
    assert medians == [(100, 0.721), (900, None)]
    assert rows[7]["rmcb"] < rows[2]["rmcb"] / 3


def test_simulate_prints_each_design_once_with_its_priors_in_order():
    lines = run(
        *SMALL, "--errors", "mixed,normal", "--prior", "lasso", "--prior", "horseshoe"
    ).stdout.splitlines()
    assert [line for line in lines if line.startswith("Dense,")] == [
        "Dense, Mixed (y4), 100 training rows",
        "Dense, Normal (y1), 100 training rows",
    ]
    assert [line.split()[0] for line in lines if line.count("±") == 5] == ["Lasso", "Horseshoe"] * 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["simulate", "--design", "thin"], "'thin'. Choose from sparse, dense, block"),
        (["simulate", "--errors", "y1"], "'y1'. Choose from normal, student"),
        (["simulate", "--size", "200"], "'200'. Choose from 100, 400, 900"),
        (["simulate", "--prior", "combined"], "'combined'. Choose from horseshoe"),
        (["simulate", "--repeats", "1"], "from 2 to 1000, not 1"),
        (["simulate", "--seed", "-1"], "0 or more"),
        (["simulate", "--scheduler", "nonsense://127.0.0.1:1"], "Dask"),
        (["replicate"], "hsbqr data pull --vintage 2020-05"),
        (["replicate", "--data", "bundled", "--effort", "great"], "Unknown effort"),
        (["replicate", "--data", "bundled", "--scheduler", "nonsense://127.0.0.1:1"], "Dask"),
    ],
)
def test_bad_input_is_named(arguments, message):
    error = run(*arguments).exception
    assert isinstance(error, InputError) and message in str(error)


def test_importing_the_commands_loads_nothing_heavy():
    script = "import sys, hsbqr_core.cli.studies; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert {"plotly", "numba", "scipy.stats"}.isdisjoint(loaded.split())
