import io

import numpy as np
import pandas as pd
import pytest
from pptx import Presentation
from pptx.enum.chart import XL_TICK_LABEL_POSITION
from pptx.enum.shapes import MSO_SHAPE_TYPE

from hsbqr_core.analysis.risk import Risk
from hsbqr_core.briefing.formats import FORMATS
from hsbqr_core.charts.fans import FAN_LEVELS
from hsbqr_core.wording.drivers import ASSOCIATIONS
from tests.briefing.reading import WebPage, shapes, slide_charts, text_of, workbook

UNUSUAL = {
    "combined": {"prior": "combined"},
    "paper recipe": {"recipe": "paper", "level": 0.1},
    "average over two years": {"outcome": "average", "horizon": 8, "quarters": 42},
    "single origin": {"quarters": 21},
    "no usable predictor": {"predictors": ("Flat",)},
}


@pytest.fixture(scope="module")
def files(pandemic):
    return {extension: each.write(pandemic) for extension, each in FORMATS.items()}


def check_holds_everything(briefing, extension, content):
    text = text_of(extension, content)
    expected = [briefing.headline, briefing.why, ASSOCIATIONS, briefing.record.summary, *briefing.warnings]
    expected += [tile.label for tile in briefing.tiles]
    expected += [*briefing.provenance.rows(extension).values(), *briefing.provenance.notes]
    assert [each for each in expected if each not in text] == []
    assert "nan" not in text.split()


@pytest.mark.parametrize("extension", FORMATS)
def test_each_format_holds_everything(pandemic, files, extension):
    assert any("The sample is short" in warning for warning in pandemic.warnings)
    assert pandemic.record.warning in pandemic.warnings
    check_holds_everything(pandemic, extension, files[extension])


@pytest.mark.parametrize("case", UNUSUAL)
def test_unusual_runs_on_data_in_other_units(brief, own_sample, case):
    briefing = brief(own_sample(**UNUSUAL[case]))
    assert (briefing.previous is None) == (briefing.scores == []) == (case == "single origin")
    for extension, each in FORMATS.items():
        check_holds_everything(briefing, extension, each.write(briefing))


def test_the_web_page_draws_every_chart_and_shows_the_changes(pandemic, files):
    page = WebPage(files[".html"])
    assert len(page.figures) == page.tags.count("figure") == 12
    assert f"{pandemic.tiles[0].change} vs a quarter ago" in page.text


def test_slides_are_wide_and_hold_no_pictures(files):
    deck = Presentation(io.BytesIO(files[".pptx"]))
    assert deck.slide_width * 9 == deck.slide_height * 16
    assert len(slide_charts(files[".pptx"])) == 12
    assert MSO_SHAPE_TYPE.PICTURE not in {shape.shape_type for shape in shapes(files[".pptx"])}


def test_stacked_bands_add_up_to_the_quantiles_below_zero_too(pandemic, files):
    areas = slide_charts(files[".pptx"])["Past forecasts and what happened"].plots[0]
    edges = np.cumsum([series.values for series in areas.series], axis=0).T
    assert edges.min() < 0
    np.testing.assert_allclose(edges, pandemic.backtest.quantiles([q for q in FAN_LEVELS if q != 0.5]))


def test_the_slides_clip_and_mark_2020_and_shade_its_recession(pandemic, files):
    chart = slide_charts(files[".pptx"])["Past forecasts and what happened"]
    quarters, series = list(chart.plots[0].categories), {each.name: each for each in chart.series}
    worst = pandemic.sample.outcome_dated(pd.Period("2020Q2"))
    assert worst < chart.value_axis.minimum_scale
    mark = series["Off the scale"].points[quarters.index("2020Q2")].data_label.text_frame.text
    assert mark == f"{worst:.1f} ▼"
    shaded = [quarter for quarter, top in zip(quarters, series["Recession"].values, strict=True) if top]
    assert shaded == ["2020Q1", "2020Q2"]


def test_a_chart_and_its_embedded_workbook_agree(files):
    for chart in slide_charts(files[".pptx"]).values():
        columns = list(workbook(chart.part.chart_workbook.xlsx_part.blob).active.values)
        for position, series in enumerate(chart.series, 1):
            name, *values = (row[position] for row in columns)
            assert name == series.name
            np.testing.assert_allclose(np.array(values, float), np.array(series.values, float))


def test_long_notes_run_on_to_more_slides(brief, own_sample):
    notes = [f"Note {index}. " + "Something was guessed. " * 15 + "End." for index in range(20)]
    content = FORMATS[".pptx"].write(brief(own_sample(notes=[*notes, "word " * 2000 + "finis"])))
    text, deck = text_of(".pptx", content), Presentation(io.BytesIO(content))
    assert all(note in text for note in notes) and text.count("word") == 2000 and "finis" in text
    assert all(shape.top + shape.height <= deck.slide_height for shape in shapes(content))


def test_the_workbook_holds_unrounded_numbers_that_add_up(pandemic, files):
    book = workbook(files[".xlsx"])
    now, before = (Risk.of(each.distribution, 0.05) for each in (pandemic.latest, pandemic.previous))
    summary = {row[0]: row[1:4] for row in book["Summary"].values}
    assert summary["Growth-at-Risk (5%)"] == pytest.approx((now.gar, before.gar, now.gar - before.gar))
    assert summary["Chance that GDP falls"][0] == pytest.approx(now.chance_of_fall)
    sheets = pd.read_excel(io.BytesIO(files[".xlsx"]), sheet_name=["Drivers", "Backtest"], engine="calamine")
    totals = sheets["Drivers"].groupby("total")["contribution"].sum().to_dict()
    assert totals == pytest.approx({"Growth-at-Risk": now.gar, "Change since 2022Q3": now.gar - before.gar})
    np.testing.assert_allclose(sheets["Backtest"]["gar"], pandemic.backtest.quantiles(0.05))
    assert len(book["Charts"]._charts) == 7


def test_an_inflation_briefing_with_news_and_the_monitor_holds_them_in_every_format(brief, small):
    dates = {"start": pd.Period("2019Q1"), "end": None, "pandemic": "include"}
    sample = small.replace(target="CPIAUCSL", level=0.95, threshold=3.0, months="latest", **dates)
    briefing = brief(sample, with_monitor=True)
    assert briefing.news.startswith("July's data") and "--monitor" in briefing.provenance.flags
    for extension, each in FORMATS.items():
        content = each.write(briefing)
        check_holds_everything(briefing, extension, content)
        text = text_of(extension, content)
        expected = [
            briefing.news,
            briefing.monitor_answer,
            "The year ahead: US inflation",
            "Unemployment-at-Risk",
        ]
        assert [each for each in expected if each not in text] == []
        assert "Growth-at-Risk, by" not in text


def test_no_warning_is_lost_from_the_slides(pandemic, monkeypatch):
    many = [f"Warning {index}. " + "Something is amiss. " * 12 + "End." for index in range(8)]
    monkeypatch.setattr(type(pandemic), "warnings", many)
    text = text_of(".pptx", FORMATS[".pptx"].write(pandemic))
    assert all(warning in text for warning in many) and "7 more under" in text


def test_the_slides_name_a_few_round_dates_and_the_axis_none(files):
    chart = slide_charts(files[".pptx"])["Past forecasts and what happened"]
    (marks,) = (each.values for each in chart.series if each.name == "Date labels")
    named = [
        quarter for quarter, mark in zip(chart.plots[0].categories, marks, strict=True) if mark is not None
    ]
    assert 3 <= len(named) <= 9 and all(quarter.endswith("Q1") for quarter in named)
    assert chart.category_axis.tick_label_position == XL_TICK_LABEL_POSITION.NONE
