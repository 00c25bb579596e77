"""Scenarios as small JSON files."""

import json
from typing import Any

from hsbqr_core.analysis.scenario import SPF_MEDIAN, Scenario
from hsbqr_core.analysis.shocks import UNITS, Shock
from hsbqr_core.errors import InputError
from hsbqr_core.sources.quarters import parse_quarter

FORMAT, VERSION = "hsbqr-scenario", 1
LARGEST_NUMBER = 1e12
_MOST_BYTES = 1_000_000


def dump_scenario(scenario: Scenario, indent: int | None = 2) -> str:
    content = {
        "format": FORMAT,
        "version": VERSION,
        "shocks": [vars(shock) for shock in scenario.shocks],
        "replay": scenario.replay and str(scenario.replay),
        "co_move": scenario.co_move,
        "centre": scenario.centre,
    }
    return json.dumps(content, indent=indent, ensure_ascii=False)


def load_scenario(content: bytes | str) -> Scenario:
    _require(len(content) <= _MOST_BYTES, "it is larger than 1 MB")
    try:
        saved = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"Cannot load the scenario: it is not JSON in UTF-8 or UTF-16 ({error}).") from None
    _require(isinstance(saved, dict) and saved.get("format") == FORMAT, f"its 'format' is not '{FORMAT}'")
    version = saved.get("version")
    _require(_is_number(version), "its 'version' must be a number, without quotes")
    _require(
        version == VERSION, f"it has version {version} and this hsbqr reads version {VERSION}; upgrade hsbqr"
    )
    unknown = sorted(saved.keys() - {"format", "version", "shocks", "replay", "co_move", "centre"})
    _require(not unknown, f"it has unknown fields: {', '.join(unknown)}")

    shocks, replay = saved.get("shocks", []), saved.get("replay")
    co_move, centre = saved.get("co_move", True), saved.get("centre")
    _require(isinstance(shocks, list), "'shocks' must be a list")
    _require(isinstance(co_move, bool), "'co_move' must be true or false")
    _require(
        centre in (None, SPF_MEDIAN) or _is_number(centre),
        f"'centre' must be a number, '{SPF_MEDIAN}' or null",
    )
    read = tuple(_shock(shock, position) for position, shock in enumerate(shocks, 1))
    _require(len({shock.name for shock in read}) == len(read), "two shocks have the same name")
    return Scenario(read, None if replay is None else parse_quarter(str(replay)), co_move, centre)


def _shock(saved: Any, position: int) -> Shock:
    is_whole = isinstance(saved, dict) and saved.keys() == {"name", "size", "unit"}
    _require(
        is_whole and isinstance(saved["name"], str), f"shock {position} needs a 'name', a 'size' and a 'unit'"
    )
    _require(_is_number(saved["size"]), f"the size of shock {position} must be a number")
    _require(saved["unit"] in list(UNITS), f"the unit of shock {position} must be one of {', '.join(UNITS)}")
    return Shock(saved["name"].strip(), float(saved["size"]), saved["unit"])


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= LARGEST_NUMBER


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise InputError(f"Cannot load the scenario: {fault}.")
