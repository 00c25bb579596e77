"""Scenarios as small JSON files. Version 2 added the house view, and version 3 more values of its rates."""

import json
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from hsbqr_core.analysis.house_view import HouseView, suited
from hsbqr_core.analysis.ready_scenarios import OWN_SCENARIO, NamedScenario
from hsbqr_core.analysis.scenario import SPF_MEDIAN, Scenario, moved_predictors
from hsbqr_core.analysis.shocks import UNITS, Shock
from hsbqr_core.errors import InputError
from hsbqr_core.information.design import build_design
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.load import read_file
from hsbqr_core.sources.paths.conventions import SPELLINGS
from hsbqr_core.sources.quarters import parse_quarter

FORMAT, VERSION = "hsbqr-scenario", 3
SAVED_SCENARIO = "scenario.json"  # what a page calls the file
LARGEST_NUMBER = 1e12
_MOST_BYTES = 1_000_000


def read_scenario(
    given: str | os.PathLike | Mapping | Scenario,
    sample: Sample,
    origin: pd.Period | None = None,
    has_own_view: bool = False,
) -> NamedScenario:
    """From a file's path or its parsed content. Raises if it does not suit a forecast from `origin`.

    A caller that `has_own_view` gets the scenario without the house view that it was saved with.
    """
    if isinstance(given, str | os.PathLike):
        given = load_scenario(read_file(Path(given), _MOST_BYTES))
    elif not isinstance(given, Scenario):
        given = load_scenario(json.dumps(given, default=str))
    origin, view = origin or sample.origins[-1], None if has_own_view else given.house_view
    sample.check_origin(origin)
    moved_predictors(given, build_design(sample.single(1), origin))
    view = view and suited(view, sample, origin)
    return NamedScenario(OWN_SCENARIO, replace(given, house_view=view))


def dump_scenario(scenario: Scenario, indent: int | None = 2) -> str:
    """The text of its file."""
    content = {
        "format": FORMAT,
        "version": VERSION,
        "shocks": [vars(shock) for shock in scenario.shocks],
        "replay": scenario.replay and str(scenario.replay),
        "co_move": scenario.co_move,
        "centre": scenario.centre,
        "house_view": None,
    }
    if view := scenario.house_view:
        figures = {str(when): value for when, value in view.figures.items()}
        content["house_view"] = {
            "figures": figures,
            "rates": view.rates,
            "survey": view.is_survey,
            "of": view.subject,
        }
    return json.dumps(content, indent=indent, ensure_ascii=False)


def load_scenario(content: bytes | str) -> Scenario:
    """From the text of a file of any released version."""
    _require(len(content) <= _MOST_BYTES, "it is larger than 1 MB")
    try:
        saved = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"Cannot load the scenario: it is not JSON in UTF-8 or UTF-16 ({error}).") from None
    _require(isinstance(saved, dict) and saved.get("format") == FORMAT, f"its 'format' is not '{FORMAT}'")
    version = saved.get("version")
    _require(_is_number(version), "its 'version' must be a number, without quotes")
    _require(
        version in range(1, VERSION + 1),
        f"it has version {version} and this hsbqr reads versions 1 to {VERSION}; upgrade hsbqr",
    )
    unknown = sorted(
        saved.keys() - {"format", "version", "shocks", "replay", "co_move", "centre", "house_view"}
    )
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
    view = None if saved.get("house_view") is None else _house_view(saved["house_view"])
    return Scenario(read, None if replay is None else parse_quarter(str(replay)), co_move, centre, view)


def _house_view(saved: Any) -> HouseView:
    from hsbqr_core.sources.paths.typed import figures_of  # slow to import, and most commands do without

    _require(
        isinstance(saved, dict) and isinstance(saved.get("figures"), dict), "'house_view' needs 'figures'"
    )
    unknown = sorted(saved.keys() - {"figures", "rates", "survey", "of"})
    _require(not unknown, f"its house view has unknown fields: {', '.join(unknown)}")
    _require(all(map(_is_number, saved["figures"].values())), "the house view's figures must be numbers")
    rates = saved.get("rates", "compounded")
    _require(rates in SPELLINGS, f"the house view's 'rates' must be one of {' '.join(SPELLINGS)}")
    view = HouseView.of(figures_of(saved["figures"].items()), rates)
    return replace(view, is_survey=saved.get("survey") is True, subject=str(saved.get("of") or ""))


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
