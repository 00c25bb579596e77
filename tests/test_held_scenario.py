from hsbqr_core.analysis.ready_scenarios import OWN_SCENARIO
from hsbqr_core.topics import scenario
from pages.components.held_scenario import held_scenario
from tests.headless import visit

QUICK = {"start": "2000Q1", "end": "2007Q4", "effort": "quick", "predictors": "FEDFUNDS|HOUST"}
LINKS = [
    ({}, None),
    ({"scenario": "rates", "shocks": "none"}, None),
    ({"scenario": "rates", "alone": "yes", "centre": "house", "house": "2"}, "A rate rise"),
    ({"scenario": "absent"}, "A rate rise"),
    ({"scenario": "rates", "size.FEDFUNDS": "-2", "unit.FEDFUNDS": "sd"}, OWN_SCENARIO),
    ({"shocks": "HOUST", "size.HOUST": "many", "replay": "2003Q1"}, OWN_SCENARIO),
]


def test_a_briefing_gets_the_scenario_that_the_page_shows(monkeypatch):
    explain, seen = scenario.explain, []

    def watch(briefing):
        seen.append((briefing.scenario.scenario, held_scenario(briefing.sample)))
        return explain(briefing)

    monkeypatch.setattr(scenario, "explain", watch)
    for link, name in LINKS:
        visit("scenarios", QUICK | link, monkeypatch)
        edited, held = seen.pop()
        assert (held and (held.name, held.scenario)) == (name and (name, edited)), link
