"""The scenario and the house view that the session or its link holds. The editors only change the link."""

from contextlib import suppress
from dataclasses import replace

from hsbqr_core.analysis.house_view import SURVEY, HouseView, read_house_view, view_of_pairs
from hsbqr_core.analysis.ready_scenarios import OWN_SCENARIO, NamedScenario, ready_scenarios
from hsbqr_core.analysis.scenario import SPF_MEDIAN, Scenario
from hsbqr_core.analysis.scenario_file import LARGEST_NUMBER
from hsbqr_core.analysis.shocks import Shock
from hsbqr_core.errors import InputError
from hsbqr_core.information.design import build_design
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import join_names, split_names
from hsbqr_core.sources.quarters import parse_quarter
from hsbqr_core.topics.briefing import Briefing
from pages.components import choices

OWN, NONE, HOUSE = "own", "none", "house"  # as links spell them


def offered_scenarios(sample: Sample) -> dict[str, NamedScenario]:
    return ready_scenarios(build_design(sample.single(1), sample.origins[-1]))


def starting_point(sample: Sample) -> NamedScenario:
    """The ready scenario whose shocks are the defaults. A link holds only its key and what was changed."""
    if (key := choices.stored().get("scenario", OWN)) == OWN:
        return NamedScenario(OWN_SCENARIO, Scenario())
    offered = offered_scenarios(sample)
    return offered.get(key, next(iter(offered.values())))


def linked_shocks(start: Scenario) -> tuple[Shock, ...]:
    stored, given = choices.stored(), {shock.name: shock for shock in start.shocks}
    names = dict.fromkeys(split_names(stored["shocks"]) if "shocks" in stored else given)
    return tuple(_edited(given.get(name, Shock(name, -1.0))) for name in names if name != NONE)


def linked_scenario(sample: Sample) -> NamedScenario:
    """A ready scenario keeps its name until its shocks are edited."""
    stored, ready = choices.stored(), starting_point(sample)
    shocks, quarter = linked_shocks(ready.scenario), stored.get("replay", str(ready.scenario.replay or NONE))
    replay = None if quarter == NONE else parse_quarter(quarter)
    centre = {SPF_MEDIAN: SPF_MEDIAN, HOUSE: _number(HOUSE)}.get(stored.get("centre", ""))
    is_as_offered = (shocks, replay) == (ready.scenario.shocks, ready.scenario.replay)
    scenario = Scenario(shocks, replay, stored.get("alone") != "yes", centre)
    return NamedScenario(ready.name if is_as_offered else OWN_SCENARIO, scenario)


def held_scenario(sample: Sample) -> NamedScenario | None:
    """None if it moves nothing, or cannot be read: the Scenarios page says why."""
    with suppress(InputError):
        held = linked_scenario(sample)
        return held if held.scenario.replay or any(shock.size for shock in held.scenario.shocks) else None
    return None


def with_held_view(briefing: Briefing) -> Briefing:
    """Raises if the view does not suit it. A link holds figures or "spf", and never names a file."""
    stored = choices.stored()
    if not (text := stored.get("house_view", "")):
        return briefing
    given = (
        SURVEY
        if text.lower() == SURVEY
        else replace(view_of_pairs(text, stored.get("rates")), subject=stored.get("house_view_of", ""))
    )
    view = read_house_view(given, None, briefing.sample, briefing.data, None)
    flags = {"house_view": SURVEY if view.is_survey else view.text, "rates": _rates(view)}
    briefing = replace(briefing, house_view=view, flags=flags)
    _ = briefing.centring  # it raises if a year contradicts its quarters
    return briefing


def hold_view(view: HouseView | None) -> None:
    text, rates, subject = (view.text, _rates(view), view.subject) if view else ("", "", "")
    choices.choose(house_view=text, rates=rates, house_view_of=subject)


def hold_scenario(scenario: Scenario) -> None:
    """One with neither a house view nor a centre leaves the session's view as it is."""
    is_house = scenario.centre not in (None, SPF_MEDIAN)
    choices.choose(
        scenario="",
        shocks=join_names(shock.name for shock in scenario.shocks),
        replay=str(scenario.replay or ""),
        alone="" if scenario.co_move else "yes",
        centre=HOUSE if is_house else str(scenario.centre or ""),
        house=str(scenario.centre) if is_house else "",
        **{f"size.{shock.name}": str(shock.size) for shock in scenario.shocks},
        **{f"unit.{shock.name}": shock.unit for shock in scenario.shocks},
    )
    if scenario.house_view or scenario.centre is not None:
        hold_view(scenario.house_view)


def _rates(view: HouseView) -> str:
    return view.rates * (view.rates != HouseView.rates)


def _edited(shock: Shock) -> Shock:
    size, unit = _number(f"size.{shock.name}"), choices.stored().get(f"unit.{shock.name}", shock.unit)
    return Shock(shock.name, shock.size if size is None else size, unit)


def _number(name: str) -> float | None:
    with suppress(KeyError, ValueError):
        if abs(given := float(choices.stored()[name])) <= LARGEST_NUMBER:
            return given
    return None
