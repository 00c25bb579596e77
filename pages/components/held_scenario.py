"""The scenario and the house view that the session or its link holds. The editors only change the link."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from hsbqr_core.analysis.house_view import SURVEY, HouseView, subject_of
from hsbqr_core.analysis.ready_scenarios import OWN_SCENARIO, NamedScenario, ready_scenarios
from hsbqr_core.analysis.scenario import SPF_MEDIAN, Scenario
from hsbqr_core.analysis.scenario_file import LARGEST_NUMBER
from hsbqr_core.analysis.shocks import Shock
from hsbqr_core.api.own_paths import read_house_view
from hsbqr_core.errors import InputError
from hsbqr_core.information.design import build_design
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import join_names, split_names
from hsbqr_core.sources.paths.typed import pairs_in
from hsbqr_core.sources.quarters import parse_quarter
from hsbqr_core.topics.briefing import Briefing
from pages.components import choices

OWN, NONE, HOUSE = "own", "none", "house"  # as links spell them
_READ = "house_views_read"  # in the session: by target, the view as it was read from a file


class HeldView(NamedTuple):
    """As the link spells it."""

    text: str = ""
    rates: str = ""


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


def is_example(sample: Sample) -> bool:
    """Whether the scenario is still the one that the page opened on, which nobody chose."""
    stored = choices.stored()
    is_untouched = linked_scenario(sample).name != OWN_SCENARIO and "alone" not in stored
    return stored.get("example") == "yes" and is_untouched


def view_subject(sample: Sample) -> str:
    return subject_of(sample.stated_target)


def held_view(subject: str) -> HeldView:
    """Each target has its own."""
    stored, (text, rates) = choices.stored(), _keys(subject)
    return HeldView(stored.get(text, ""), stored.get(rates, ""))


def with_held_view(briefing: Briefing) -> Briefing:
    """Raises if the view does not suit it. A link holds figures or "spf", and never names a file."""
    subject = view_subject(briefing.sample)
    held = held_view(subject)
    if not held.text:
        return briefing
    hold_text(subject, held)  # an older link names no target, and must not follow the next one
    given = SURVEY if held.text.lower() == SURVEY else pairs_in(held.text)
    view = read_house_view(given, held.rates or None, briefing.sample, briefing.data, None)
    if (loaded := st.session_state.get(_READ, {}).get(subject)) == view and loaded.reading:
        view = replace(view, reading=loaded.reading)
    flags = {"house_view": SURVEY if view.is_survey else view.text, "rates": _rates(view)}
    briefing = replace(briefing, house_view=view, flags=flags)
    _ = briefing.centring  # it raises if a year contradicts its quarters
    return briefing


def hold_view(view: HouseView, subject: str) -> None:
    st.session_state.setdefault(_READ, {})[subject] = view
    hold_text(subject, HeldView(view.text, _rates(view)))


def hold_text(subject: str, held: HeldView) -> None:
    text, rates = _keys(subject)
    choices.choose(**{text: held.text, rates: held.rates})
    if text == "house_view":
        choices.choose(house_view_of=subject if any(held) else "")


def _keys(subject: str) -> tuple[str, str]:
    """The first target to have a view takes the plain keys, and each other one has its name in them."""
    stored, own = choices.stored(), (f"house_view.{subject}", f"rates.{subject}")
    is_taken = stored.get("house_view_of", subject) != subject
    return own if is_taken or stored.keys() & own else ("house_view", "rates")


def hold_scenario(scenario: Scenario, sample: Sample) -> None:
    """One with neither a house view nor a centre leaves the session's view as it is."""
    is_house = scenario.centre not in (None, SPF_MEDIAN)
    choices.choose(
        scenario="",
        example="",
        shocks=join_names(shock.name for shock in scenario.shocks),
        replay=str(scenario.replay or ""),
        alone="" if scenario.co_move else "yes",
        centre=HOUSE if is_house else str(scenario.centre or ""),
        house=str(scenario.centre) if is_house else "",
        **{f"size.{shock.name}": str(shock.size) for shock in scenario.shocks},
        **{f"unit.{shock.name}": shock.unit for shock in scenario.shocks},
    )
    if view := scenario.house_view:
        hold_view(view, view.subject or view_subject(sample))
    elif scenario.centre is not None:
        hold_text(view_subject(sample), HeldView())


def _rates(view: HouseView) -> str:
    return "" if view.rates == HouseView.rates else view.rates


def _edited(shock: Shock) -> Shock:
    size, unit = _number(f"size.{shock.name}"), choices.stored().get(f"unit.{shock.name}", shock.unit)
    return Shock(shock.name, shock.size if size is None else size, unit)


def _number(name: str) -> float | None:
    with suppress(KeyError, ValueError):
        if abs(given := float(choices.stored()[name])) <= LARGEST_NUMBER:
            return given
    return None
