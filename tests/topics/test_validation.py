"""The record's pages as topics, and the report that they make."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.runs.execute import execute
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.pull import pull
from hsbqr_core.sources.stored import load_benchmark_data
from hsbqr_core.topics import calibration, priors, recessions, survey
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.validation import validation_of, validation_run
from tests.headless import visit, words

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("shared_results")]
QUERY = {
    "data": "bundled",
    "predictors": "GDPC1|UNRATE",
    "start": "2001Q1",
    "end": "2012Q4",
    "effort": "quick",
}


@pytest.fixture
def sample(small):
    return small.replace(start=pd.Period("2001Q1"), end=pd.Period("2012Q4"), predictors=("GDPC1", "UNRATE"))


@pytest.fixture
def early_end(sample, server):
    """A briefing whose file of the survey's respondents ends with 2010Q1, and whose medians go on."""
    pull(["spf-levels", "spf-median", "spf-recess"])
    data = load_benchmark_data()
    data = replace(data, spf_levels=data.spf_levels[data.spf_levels.index <= pd.Period("2010Q1")])
    return Briefing(sample, data, execute)


def test_the_reports_tables_and_titles_are_those_of_the_pages(sample, monkeypatch):
    briefing = execute(
        validation_run(Briefing(sample, BenchmarkData(), lambda run: None, is_horizon_chosen=True))
    )
    report = validation_of(briefing, ".html")
    pages = [
        visit(page, QUERY | {"choices_record": "yes", "horizon": "1"}, monkeypatch)
        for page in ("calibration", "compare", "recessions")
    ]
    shown = " ".join(map(words, pages)).replace("\u2060", "")
    cells = [
        [
            re.sub(r":blue-background\[\*\*(.*)\*\*\]", r"\1", cell).replace("\\", "")
            for cell in table.value.to_numpy().ravel()
        ]
        for page in pages
        for table in page.table
    ]
    parts = [
        section
        for section in report.sections
        if re.match("(Calibration|Priors|At the worst|Sensitivity): ", section.title)
    ]
    tables = [table for section in parts for table in section.tables]
    assert len(tables) == 9
    for table in tables:
        assert list(table.text.to_numpy().ravel()) in cells, table.title
    for section in parts[:-1]:
        assert section.title.partition(": ")[2] in shown
    assert report.sections[0].title in shown and report.sections[1].title in shown
    assert "--validation" in report.sections[-1].facts["Command"]
    pages[0].session_state["validation"] = True
    buttons = [button.proto for button in pages[0].run().get("download_button") if "(." in button.proto.label]
    assert [button.disabled for button in buttons] == [False] * 3


def test_a_file_too_short_to_score_still_gets_a_report_that_says_so(own_sample):
    briefing = execute(validation_run(Briefing(own_sample(quarters=21), BenchmarkData(), lambda run: None)))
    said = [f"{section.title} {section.text}" for section in validation_of(briefing, ".html").sections]
    assert "no past forecast can be judged yet" in said[0]
    assert "no outcome in common" in said[1]


def test_the_command_writes_a_workbook_that_covers_the_year_and_refuses_a_house_view(hsbqr, tmp_path):
    flags = [word for name, value in QUERY.items() for word in (f"--{name}", value)]
    flags += ["--validation", "--out", tmp_path / "validation.xlsx"]
    assert "Leave out --house-view" in hsbqr("report", *flags, "--house-view", "2013Q1=1").err
    assert "A year ahead: " in hsbqr("report", *flags).out
    sheets = pd.read_excel(tmp_path / "validation.xlsx", sheet_name=None, engine="calamine")
    assert {"Model", "Calibration", "Downturns", "Priors", "Sensitivity", "Convergence", "Reproduce"} <= set(
        sheets
    )
    assert {"pit", "log_score"} <= set(sheets["Each date's PIT and scores"])


def test_calibration_says_why_its_tables_count_fewer_dates_and_gives_each_date(early_end):
    *_, scores = calibration.sections(early_end, ["spf"])
    counted = re.search(r"In (\d+) past quarters", calibration.answer(early_end).text[0])[1]
    shared = scores.tables[0].frame["n"][0]
    assert scores.text[-1] == (
        f"Horseshoe alone has {counted} outcomes, which its verdict counts. These are the {shared} that all "
        "the models share: SPF respondents ends in 2010Q1."
    )
    dates = scores.data[0].frame.groupby("model", sort=False)
    assert list(dates["log_score"].mean()) == pytest.approx(list(scores.tables[2].frame["Log score"]))
    assert list(dates["pit"].agg(lambda pits: (pits < 0.05).sum())) == list(
        scores.tables[1].frame["Breaches"]
    )


def test_calibrations_commands_cover_the_added_horizons(monkeypatch):
    app = visit("calibration", QUERY | {"more_horizons": "2"}, monkeypatch)
    app.session_state["fold_Reproduce these figures"] = True
    commands = [line for line in app.run().code[0].value.splitlines() if line.startswith("hsbqr evaluate")]
    assert ["--horizon 2" in command for command in commands] == [False, True]


def test_the_surveys_own_median_is_drawn_and_the_shifted_one_is_named(early_end):
    newest, past, *_ = survey.sections(early_end)
    published = 100 * np.log1p(early_end.data.spf_median.loc[pd.Period("2013Q1"), "drgdp2"] / 100)
    assert f"is {published:.1f}% annualised" in newest.title
    assert newest.charts[0].series[-1].x == pytest.approx([published, published])
    assert "is shifted" in newest.charts[0].caption
    assert past.charts[0].numbers["Survey's median"].iloc[-1] == pytest.approx(published)


def test_recessions_says_when_a_chosen_curve_has_ended(early_end):
    said = recessions.episode(early_end, pd.Period("2010Q3"), ["spf"]).text
    assert said[1:] == (
        "SPF respondents has no forecast from 2010Q1 to 2010Q2. "
        "Its stored file ends with the survey of 2010Q1.",
    )


def test_an_outcome_that_rounds_to_its_figure_at_risk_is_just_beside_it(sample):
    forecast = Briefing(sample, BenchmarkData(), execute).model.latest.distribution
    actual = float(forecast.quantile(0.05)) - 1e-6
    title, _ = recessions.hindsight(sample, pd.Period("2013Q1"), forecast, actual)
    assert title.endswith("annualised, just below its 5% Growth-at-Risk.")


def test_the_priors_tests_are_against_the_model_that_the_advice_rests_on(sample):
    sections = priors.sections(Briefing(sample, BenchmarkData(), execute), ["lasso", "horseshoe", "factor"])
    answer, scores = sections[0], sections[-2]
    accuracy = scores.tables[0].frame
    assert f"The tests are against {accuracy['Model'][0]}" in scores.text[1]
    for name, p_value in zip(accuracy["Model"][1:], accuracy["Tail p"][1:], strict=True):
        if p_value >= 0.05:
            assert (
                name in answer.title
                or answer.title.startswith("The models tie")
                or "understated" in answer.title
            )
