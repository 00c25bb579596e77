"""Format 3 records what the files gave, so that a later reader can keep to it or say that it cannot."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.panel import Panel, usual_form


def record_of(panel: Panel) -> dict[str, Any]:
    """The target, its form, and each series' transformation code, span and mean, for JSON."""
    series = {}
    for name in panel.values:
        known = panel.values[name].dropna()
        series[name] = {
            "code": int(panel.codes[name]),
            "span": f"{known.index.min()} to {known.index.max()}",
            "mean": float(known.mean()) if len(known) else 0.0,
        }
    target = panel.default_target
    return {"target": target, "target_form": usual_form(panel, target), "series": series}


def held_to_record(data: OwnData, record: Mapping[str, Any]) -> tuple[OwnData, list[str]]:
    """The data with the recorded target if they still have it, and a sentence for each difference left."""
    data = with_target(data, record["target"])
    now = record_of(data.panel)
    differences = []
    if now["target"] != record["target"]:
        differences.append(f"The target was '{record['target']}', and is now '{now['target']}'.")
    elif now["target_form"] != record["target_form"]:
        differences.append(
            f"The target's form was '{record['target_form']}', and is now '{now['target_form']}'."
        )
    before, after = record["series"], now["series"]
    in_both = [name for name in before if name in after]
    changes = {
        "No longer read": [name for name in before if name not in after],
        "Newly read": [name for name in after if name not in before],
        "With other values": [name for name in in_both if not _has_same_values(before[name], after[name])],
        "Transformed otherwise": [name for name in in_both if before[name]["code"] != after[name]["code"]],
    }
    differences += [f"{change}: {listing(names)}." for change, names in changes.items() if names]
    return data, differences


def with_target(data: OwnData, target: str) -> OwnData:
    """The data with this target, or as they are if they cannot have it."""
    if data.panel.default_target.casefold() == target.casefold():
        return data
    targeted = OwnData(data.files, replace(data.options, target=target))
    return targeted if targeted.reading.panel else data


def _has_same_values(before: Mapping[str, Any], after: Mapping[str, Any]) -> bool:
    return before["span"] == after["span"] and math.isclose(before["mean"], after["mean"], abs_tol=1e-12)
