"""The renderers on what the topics make of fitted forecasts."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.analysis.risk import Risk
from hsbqr_core.charts.blocks import FAN_LEVELS
from hsbqr_core.report import outline
from hsbqr_core.report.formats import FORMATS
from hsbqr_core.topics.report import report_of
from tests.report import test_hostile_text as hostile
from tests.report.reading import WebPage, cells, schema_errors, slide_charts, text_of, workbook
from tests.report.test_slides import check_filled_without_overlap

UNUSUAL = {
    "combined": {"prior": "combined"},
    "paper recipe": {"recipe": "paper", "level": 0.1},
    "average over two years": {"outcome": "average", "horizon": 8, "quarters": 42},
    "single origin": {"quarters": 21},
    "no usable predictor": {"predictors": ("Flat",)},
}


def written_whole(briefing):
    """Its full files, once each is seen to hold all that the appendix says."""
    report = report_of(replace(briefing, is_full=True), ".pptx")
    files = {extension: each.write(report) for extension, each in FORMATS.items()}
    for extension, content in files.items():
        text = " ".join(text_of(extension, content).split())
        expected = [
            " ".join(each.split())
            for section in outline.appendix(report)
            if section.sheet or extension != ".xlsx"
            for each in (
                section.title,
                *section.text,
                *outline.warnings(section),
                *section.facts.values(),
                *section.notes,
            )
        ]
        assert len(expected) > 20 and [each for each in expected if each not in text] == []
        assert "nan" not in text.split()
    return files


@pytest.fixture(scope="module")
def real(pandemic):
    return written_whole(pandemic)


@pytest.mark.parametrize("extension", [".pptx", ".xlsx"])
def test_a_real_report_follows_the_schemas(real, extension, tmp_path):
    assert schema_errors(real[extension], extension, tmp_path) == []


def test_its_slides_are_full_and_have_the_web_pages_charts(real):
    check_filled_without_overlap(real[".pptx"])
    titles = slide_charts(real[".pptx"]).keys()
    assert (
        len(WebPage(real[".html"]).figures)
        >= len(titles)
        == len(workbook(real[".xlsx"])["Charts"]._charts)
        > 10
    )


def test_the_slides_hold_the_backtests_quantiles_and_clip_and_mark_2020(pandemic, real):
    chart, backtest = (
        slide_charts(real[".pptx"])["Past forecasts and what happened"],
        pandemic.outlook.backtest,
    )
    quarters, series = (
        list(chart.plots[0].categories),
        {each.name: each for each in reversed(list(chart.series))},
    )
    edges = np.cumsum([each.values for each in chart.plots[0].series], axis=0).T
    np.testing.assert_allclose(edges, backtest.quantiles([FAN_LEVELS[at] for at in (0, 6, 1, 5, 2, 4)]))
    worst = pandemic.sample.outcome_dated(pd.Period("2020Q2"))
    assert worst < chart.value_axis.minimum_scale
    assert (
        series["Off the scale"].points[quarters.index("2020Q2")].data_label.text_frame.text
        == f"{worst:.1f} ▼"
    )
    assert [at for at, top in zip(quarters, series["Recession"].values, strict=True) if top][-2:] == [
        "2020Q1",
        "2020Q2",
    ]


def test_the_workbook_holds_unrounded_numbers_that_add_up(pandemic, real):
    outlook = pandemic.outlook
    now, before = (Risk.of(each.distribution, 0.05) for each in (outlook.latest, outlook.previous))
    summary = {row[0]: row[1:4] for row in workbook(real[".xlsx"])["Summary"].values}
    *figures, change = summary["Growth-at-Risk (5%)"]
    assert figures == pytest.approx([now.gar, before.gar])
    assert change == pytest.approx(round(now.gar, 1) - round(before.gar, 1))  # as every page quotes it
    assert summary["Chance that GDP falls"][0] == pytest.approx(now.chance_of_fall)
    sheets = pd.read_excel(io.BytesIO(real[".xlsx"]), sheet_name=["Drivers", "Backtest"], engine="calamine")
    totals = sheets["Drivers"].groupby("total", sort=False)["contribution"].sum()
    assert list(totals) == pytest.approx([now.gar, change])
    np.testing.assert_allclose(sheets["Backtest"]["gar"], outlook.backtest.quantiles(0.05))


@pytest.mark.parametrize("case", UNUSUAL)
def test_unusual_runs_on_data_in_other_units(brief, own_sample, case):
    files = written_whole(brief(own_sample(**UNUSUAL[case])))
    check_filled_without_overlap(files[".pptx"])


def test_an_inflation_briefing_holds_its_news_and_the_monitor_in_every_format(brief, small):
    dates = {"start": pd.Period("2019Q1"), "end": None, "pandemic": "include"}
    sample = small.replace(target="CPIAUCSL", level=0.95, threshold=3.0, months="latest", **dates)
    for extension, content in written_whole(brief(sample, with_monitor=True)).items():
        text = text_of(extension, content)
        assert all(each in text for each in ("July's data", "--monitor", "Unemployment-at-Risk"))
        assert "Growth-at-Risk, by" not in text


def test_names_from_a_users_file_reach_every_format_as_text(brief, own_sample):
    sample = own_sample(hostile.NAMES, notes=hostile.NAMES, label="<i>=1+1\x0b\udc80.csv")
    report = report_of(brief(sample, is_full=True), ".pptx")
    page, slides, book = (each.write(report) for each in FORMATS.values())
    assert not {"img", "i", "r", "a"} & set(WebPage(page).tags)
    hostile.check_well_formed_and_unlinked(slides)
    hostile.check_no_formula(book)
    assert set(hostile.NAMES[:-1]) <= {str(cell.value).strip() for cell in cells(book)}
