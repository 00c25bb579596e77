import re

import pytest

import hsbqr_core
from hsbqr_core.runs.monitor import monitored_samples
from tests.headless import visit, words

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("shared_results")]

BRIEF = {
    "predictors": "UNRATE|CPIAUCSL",
    "window": "20",
    "effort": "quick",
    "start": "1998Q1",
    "end": "2008Q4",
}
ALONE = "without the house view"


def test_each_risk_has_its_distance_and_the_very_figure_of_the_year_ahead(monkeypatch):
    app = visit("monitor", BRIEF, monkeypatch)
    text = words(app).replace("\u2060", "")
    distances = re.findall(
        r"([\d.]+) pts (below|above) the median of (-?[\d.]+)%( annualised| on the year|)", text
    )
    assert [(side, unit) for _, side, _, unit in distances] == [
        ("below", " annualised"),
        ("above", " on the year"),
        ("above", ""),
    ]
    for metric, (distance, _, median, _) in zip(app.metric, distances, strict=True):
        assert abs(float(metric.value.rstrip("%")) - float(median)) == pytest.approx(float(distance))

    shown = re.findall(r"Year ahead: (-?[\d.]+)% at risk", text)
    risks = [{}, {"target": "CPIAUCSL", "level": 0.95}, {"target": "UNRATE", "level": 0.95}]
    settings = BRIEF | {"predictors": BRIEF["predictors"].split("|")}
    assert shown == [f"{hsbqr_core.year_ahead(**settings, **risk)['gar'][0]:z.1f}" for risk in risks]
    assert ALONE not in text


def test_it_says_that_it_shows_the_model_alone_while_a_house_view_is_held(monkeypatch):
    assert ALONE in words(visit("monitor", BRIEF | {"house_view": "2009=1"}, monkeypatch))


@pytest.mark.parametrize("chosen", ["growth", "inflation", "unemployment"])
def test_the_year_ahead_of_any_risk_is_the_year_ahead_of_all(small, chosen):
    by_risk = monitored_samples(monitored_samples(small)[chosen].year_ahead())
    assert {risk: (sample.target.form, sample.settings.outcome) for risk, sample in by_risk.items()} == {
        "growth": ("level", "average"),
        "inflation": ("year-on-year", "quarter"),
        "unemployment": ("change", "level"),
    }
