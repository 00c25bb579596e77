import pytest
from typer.testing import CliRunner

from hsbqr_core.cli.data import app
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.saved import save
from tests.loopback import VINTAGE, fred_qd_file, nfci_file
from tests.past_vintages import zipped

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("server")]


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def test_pull_then_list():
    pulled = run("pull")
    assert pulled.exit_code == 0
    assert pulled.stdout.count("Stored") == pulled.stderr.count("Fetching") == 7
    (default,) = (line for line in run("list").stdout.splitlines() if line.endswith("default"))
    assert default.startswith(VINTAGE)


def test_a_failed_source_fails_the_command_but_not_the_others(server):
    server.fail("prob.xlsx", 403)
    result = run("pull")
    assert str(result.exception) == "1 of 7 downloads failed."
    assert result.stdout.count("Stored") == 6 and "HTTP 403" in result.stderr


def test_a_mirror_without_the_monthly_data_still_serves_a_plain_pull(server):
    server.fail("routputMvQd.xlsx", 404)
    server.fail("/monthly/", 404)
    result = run("pull")
    assert result.exit_code == 0 and "FRED-MD was not fetched" in result.stderr
    assert run("pull", "--real-time").exit_code == 1


def test_a_named_vintage_is_fetched_alone(server):
    assert run("pull", "--vintage", VINTAGE).exit_code == 0
    assert server.count("-qd.csv") == len(server.requests)


def test_add_stores_what_it_can_and_prints_names_as_they_are(tmp_path):
    (tmp_path / "[bold]a.csv").write_bytes(nfci_file())
    (tmp_path / "b.csv").write_bytes(fred_qd_file())
    result = run("add", *(tmp_path / name for name in ("[bold]a.csv", "absent.csv", "b.csv")))
    assert "[bold]a.csv: stored NFCI" in result.stdout and "as to-2026Q2" in result.stdout
    assert "Cannot open" in result.stderr
    assert str(result.exception) == "1 of 3 files were not stored."


def test_the_licence_is_shown_even_if_the_euro_area_never_arrives(server):
    server.fail("latest", 404)
    result = run("pull", "--euro-area")
    assert "CC BY-NC 4.0" in result.stdout and "EA-MD-QD was not fetched" in result.stderr


def test_a_real_time_pull_shows_progress_and_lists_briefly():
    result = run("pull", "--real-time")
    assert result.exit_code == 0 and "[7/12] Storing historical_fred-md.zip" in result.stderr
    assert [line.split()[0] for line in run("list").stdout.splitlines()[2:]] == [
        f"md-{VINTAGE}",
        "md-YYYY-MM",
        "gdp-vintages",
    ]


def test_a_damaged_member_fails_the_command_by_name(tmp_path):
    (tmp_path / "a.zip").write_bytes(
        zipped({"2019-01-qd.csv": fred_qd_file("2018Q4"), "2019-02-qd.csv": b""})
    )
    result = run("add", tmp_path / "a.zip")
    assert "as 2019-01" in result.stdout and "2019-02-qd.csv was left out" in result.stderr
    assert str(result.exception) == "1 of 1 files were not stored in full."


def test_saved_data_sets_are_listed():
    save("My panel", OwnData([File("a.csv", fred_qd_file("2018Q4"))]))
    assert run("list").stdout.splitlines()[-1].split()[:6] == [
        "my-panel",
        "My",
        "panel",
        "1959Q1",
        "to",
        "2018Q4",
    ]
