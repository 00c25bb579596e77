"""The slides before the appendix, read back from the file."""

import io
import re
from dataclasses import replace
from functools import cache

import pandas as pd
import pytest
from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER

from hsbqr_core.analysis.drivers import at_risk
from hsbqr_core.analysis.ready_scenarios import OWN_SCENARIO, NamedScenario
from hsbqr_core.analysis.scenario import Scenario
from hsbqr_core.analysis.shocks import Shock
from hsbqr_core.check import Check, Severity
from hsbqr_core.checks import data_checks
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.report.formats import FORMATS
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.topics import outlook, record, scenario, year_first
from hsbqr_core.topics.report import report_of
from tests.plain_words import jargon
from tests.report.reading import (
    WebPage,
    credit_of,
    slide_charts,
    slides_before_the_appendix,
    text_of,
    words_in_charts,
    words_under_the_title,
)

SLUMP = NamedScenario("A slump", Scenario((Shock("UNRATE", 1.0, "own"),)))
# What the headline must name, and how many slides there are before the appendix.
CASES = {
    "blend": (("US real GDP growth", "over the year to 2008Q4"), 11),
    "rate": (("the US unemployment rate", "above", "%"), 9),
    "abroad": (("Chile's", "over the year to 2008Q4"), 10),
    "no unit": (("orders", "in the data's units"), 9),
    "single origin": (("orders", "in the data's units"), 4),
}


def written(briefing, extension=".pptx"):
    return FORMATS[extension].write(report_of(briefing, extension))


@pytest.fixture(scope="module")
def deck(brief, small, own_sample, tmp_path_factory):
    """A case's briefing and its slides, made once."""

    def abroad():
        path = tmp_path_factory.mktemp("abroad") / "national_accounts.csv"
        gdp = small.source.values["GDPC1"].loc["2000Q1":"2007Q4"].rename("Real GDP")
        gdp.rename_axis("date").to_frame().assign(country="Chile").to_csv(path)
        return build_sample(load_panel(path, ReadOptions(country="Chile")), Settings(effort="quick"))

    short = small.replace(start=pd.Period("2000Q1"), end=pd.Period("2007Q4"))
    samples = {
        "blend": lambda: short.replace(prior="blend"),
        "rate": lambda: short.replace(target="UNRATE", outcome="level", level=0.95, horizon=2),
        "abroad": abroad,
        "no unit": own_sample,
        "single origin": lambda: own_sample(quarters=21),
    }

    @cache
    def make(case):
        briefing = brief(samples[case](), scenario=SLUMP if case == "blend" else None)
        return briefing, written(briefing)

    return make


@pytest.mark.parametrize("case", CASES)
def test_each_slide_has_a_finding_few_plain_words_and_notes(deck, case):
    (briefing, content), (named, count) = deck(case), CASES[case]
    slides = slides_before_the_appendix(content)
    assert len(slides) == count
    assert len(Presentation(io.BytesIO(content)).slides) <= (13 if briefing.scenario else 12)
    for slide in slides:
        assert bool(credit_of(slide)) == any(shape.has_chart for shape in slide.shapes)
        title, notes = slide.shapes.title, slide.notes_slide.notes_text_frame.text
        assert title.placeholder_format.type in (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
        assert len(title.text.split()) >= 5 and len(notes.split()) >= 10
        assert len(words_under_the_title(slide).split()) <= 50
        text = " ".join([title.text, words_under_the_title(slide), words_in_charts(slide), notes])
        assert jargon(text, briefing.sample) == [] and "nan" not in text.split()
    assert [each for each in named if each not in slides[1].shapes.title.text] == []
    assert all(named[0].lower() in slide.shapes.title.text.lower() for slide in slides[:3])


def test_the_slides_and_the_web_page_tell_one_story_in_order(deck):
    briefing = replace(deck("blend")[0], is_full=True)
    content = written(briefing)
    titles = [slide.shapes.title.text for slide in slides_before_the_appendix(content)]
    assert titles == [slide.shapes.title.text for slide in slides_before_the_appendix(deck("blend")[1])]
    marks = [
        "Downside risk",
        year_first.summary(briefing).title,
        outlook.summary(briefing).title,
        "in 2008Q4",
        "a quarter ago",
        "its record is too short",
        "A slump: ",
    ]
    assert re.search(".*\n.*".join(map(re.escape, marks)), "\n".join(titles), re.DOTALL)
    page = WebPage(written(briefing, ".html")).text
    assert re.search(".*".join(map(re.escape, [*titles, "Appendix"])), page, re.DOTALL)
    for text in (page, text_of(".pptx", content)):
        appendix = text[text.index("Appendix") :]
        assert all(
            each in appendix for each in ("three models, which say", "The trend is now", '"name": "UNRATE"')
        )


def test_the_bars_add_up_to_the_move_and_the_dots_to_the_count(deck, pandemic):
    pandemic = replace(pandemic, is_horizon_chosen=True)
    charts = slide_charts(written(pandemic))
    *parts, whole = charts["What moved it"].series[0].values
    now, before = (
        at_risk(each, pandemic.sample) for each in (pandemic.model.latest, pandemic.model.previous)
    )
    assert sum(parts) == pytest.approx(whole) == round(now, 1) - round(before, 1)
    assert f"({min(parts[:-1]):+.2f} pts)" in text_of(".pptx", written(pandemic))
    (dots,) = (each.values for each in charts["The record"].series if each.name == "Crossing counted")
    assert sum(dot is not None for dot in dots) == record.verdict_of(pandemic.model).record.breach.sum()


def test_a_ready_scenario_that_eases_the_risk_says_first_that_it_is_no_forecast(deck):
    briefing, _ = deck("blend")
    found = {}
    for size in (-3.0, 3.0):
        shocked = Scenario((Shock("HOUST", size),))
        ready, own = (
            replace(briefing, scenario=NamedScenario(name, shocked)) for name in ("A shock", OWN_SCENARIO)
        )
        eases = at_risk(ready.under_scenario.latest, ready.sample) > at_risk(
            ready.baseline.latest, ready.sample
        )
        found[eases] = scenario.sections(ready)[0].title
        assert "goes from" in scenario.sections(own)[0].title
    assert "not a forecast of the shock's effect" in found[True] and "goes from" in found[False]


def test_a_scenario_that_does_not_suit_the_data_is_left_out_with_its_cause(deck):
    briefing = replace(deck("blend")[0], scenario=NamedScenario("Odd", Scenario((Shock("Absent", 1.0),))))
    content = written(briefing)
    assert len(slides_before_the_appendix(content)) == 11
    assert re.search(
        r"The scenario is left out\s.*'Absent' is not among", text_of(".pptx", content), re.DOTALL
    )


def test_a_grave_warning_stands_on_the_cover_and_beside_the_answer(deck, monkeypatch):
    briefing, _ = deck("abroad")
    grave = Check("leak", Severity.GRAVE, "x", "'x' equals the outcome (--flag).", "Do not quote this yet.")
    many = [
        grave,
        *(Check(name, Severity.WARNING, "", f"Odd {name} (--flag).", f"Doubt {name}.") for name in "abc"),
    ]
    for module in (outlook, record):
        monkeypatch.setattr(module, "forecast_checks", lambda *_: many)
    content = written(briefing)
    shown = list(map(words_under_the_title, slides_before_the_appendix(content)))
    assert all(grave.plain in shown[place] for place in (0, 1))
    assert jargon(" ".join(shown)) == [] and all(
        each.detail[:5] in text_of(".pptx", content) for each in many
    )


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda gdp: gdp * (1 + 0.1 * (gdp.index.quarter == 4)), "swing with the seasons"),
        (lambda gdp: gdp.mask(gdp.index >= "1995Q1", 3 * gdp), "a break in it"),
        (lambda gdp: gdp.mask(gdp.index == "1995Q1", 10 * gdp), "typing error"),
        (lambda gdp: gdp.mask(gdp.index > "2006Q4").ffill(), "repeat an earlier one"),
        (lambda gdp: gdp.iloc[-30:], "few years of data"),
    ],
)
def test_a_fault_in_the_data_is_given_its_cause_in_plain_words(small, tmp_path, spoil, cause):
    gdp = small.source.values["GDPC1"].loc["1980Q1":"2007Q4"].rename("Real GDP").rename_axis("date")
    spoil(gdp).to_csv(tmp_path / "gdp.csv")
    cautions = " ".join(
        each.plain for each in data_checks(build_sample(load_panel(tmp_path / "gdp.csv"), Settings()))
    )
    assert cause in cautions and jargon(cautions) == []
