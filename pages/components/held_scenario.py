"""The scenario that the session or its link holds, read without drawing the editor."""

from contextlib import suppress

from hsbqr_core.analysis.ready_scenarios import NamedScenario, ready_scenarios
from hsbqr_core.analysis.scenario import SPF_MEDIAN, Scenario
from hsbqr_core.analysis.scenario_file import LARGEST_NUMBER
from hsbqr_core.analysis.shocks import Shock
from hsbqr_core.errors import InputError
from hsbqr_core.information.design import build_design
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import split_names
from hsbqr_core.sources.quarters import parse_quarter
from hsbqr_core.wording.findings import OWN_SCENARIO
from pages.components import choices

_NONE = "none"


def held_scenario(sample: Sample) -> NamedScenario | None:
    """None if it moves nothing. A ready scenario keeps its name until its shocks are edited."""
    stored = choices.stored()
    offered = ready_scenarios(build_design(sample.single(1), sample.origins[-1]))
    key = stored.get("scenario", "own")
    ready = (
        NamedScenario(OWN_SCENARIO, Scenario())
        if key == "own"
        else offered.get(key, next(iter(offered.values())))
    )
    given = {shock.name: shock for shock in ready.scenario.shocks}
    names = dict.fromkeys(split_names(stored["shocks"]) if "shocks" in stored else given)
    shocks = tuple(_edited(given.get(name, Shock(name, -1.0))) for name in names if name != _NONE)
    quarter = stored.get("replay", str(ready.scenario.replay or _NONE))
    try:
        replay = None if quarter == _NONE else parse_quarter(quarter)
    except InputError:  # the Scenarios page says why
        return None
    if not (replay or any(shock.size for shock in shocks)):
        return None
    centre = {SPF_MEDIAN: SPF_MEDIAN, "house": _number("house")}.get(stored.get("centre", ""))
    is_as_offered = (shocks, replay) == (ready.scenario.shocks, ready.scenario.replay)
    scenario = Scenario(shocks, replay, stored.get("alone") != "yes", centre)
    return NamedScenario(ready.name if is_as_offered else OWN_SCENARIO, scenario)


def _edited(shock: Shock) -> Shock:
    size, unit = _number(f"size.{shock.name}"), choices.stored().get(f"unit.{shock.name}", shock.unit)
    return Shock(shock.name, shock.size if size is None else size, unit)


def _number(name: str) -> float | None:
    with suppress(KeyError, ValueError):
        if abs(given := float(choices.stored()[name])) <= LARGEST_NUMBER:
            return given
    return None
