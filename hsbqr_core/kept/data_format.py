"""The data behind a kept outlook. Later formats added the keys that are read with `added`.

data.json describes the series. Each table's values are little-endian doubles, row by row, with NaN where
nothing was known. They come back bit for bit, so the same settings give the same forecast again.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hsbqr_core.kept.fields import LARGEST, Field
from hsbqr_core.sources.files.limits import MAX_SERIES
from hsbqr_core.sources.meaning import LEVEL_FORMS, Meaning
from hsbqr_core.sources.panel import Monthly, Panel
from hsbqr_core.sources.quarters import parse_month, parse_quarter

_QUARTERS = "quarters.f64"
_MONTHS = "months.f64"
_MOST_ROWS = 6_000


def write_data(panel: Panel) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The description, and the tables by member."""
    meaning = panel.meaning(panel.default_target)
    monthly = panel.monthly
    about = {
        "source": panel.label,
        "credits": list(panel.credits),
        "is_us": panel.is_us,
        "usual_start": panel.default_start and str(panel.default_start),
        "added_series": sorted(panel.added),
        "target": {
            "id": panel.default_target,
            "form": panel.target_form,
            "kind": meaning.kind,
            "scale": meaning.scale,
            "growth_over": meaning.period,
            "annualised": meaning.is_annualised,
            "compounded": meaning.is_compounded,
            "economy": meaning.economy,
            "level_unit": meaning.level_unit,
        },
        "quarters": _described(panel.values, panel.codes, panel),
        "months": None,
        "driver_groups": dict(panel.chosen_groups),
    }
    tables = {_QUARTERS: panel.values}
    if monthly:
        tables[_MONTHS] = monthly.values
        about["months"] = _described(monthly.values, monthly.codes, panel) | {
            "average_to_quarters": monthly.makes_quarters,
            "usual_lags": {id: int(lag) for id, lag in monthly.usual_lags.items()},
        }
    return about, {name: table.to_numpy(dtype="<f8").tobytes() for name, table in tables.items()}


def _described(values: pd.DataFrame, codes: Mapping[str, int], panel: Panel) -> dict[str, Any]:
    series = [
        {"id": id, "name": panel.names[id], "group": panel.groups[id], "transformation": int(codes[id])}
        for id in values
    ]
    return {"first": str(values.index[0]), "rows": len(values), "series": series}


def read_data(about: Field, members: Mapping[str, bytes]) -> Panel:
    quarters = about["quarters"]
    months = about["months"]
    target = about["target"]
    values, codes = _table(quarters, members.get(_QUARTERS, b""), parse_quarter)
    series = quarters["series"].items()
    monthly = None
    if months.value is not None:
        lags = {id: lag.whole(-120, 120) for id, lag in months["usual_lags"].entries().items()}
        table = _table(months, members.get(_MONTHS, b""), parse_month)
        monthly = Monthly(*table, months["average_to_quarters"].switch(), lags)
        series += months["series"].items()
    column = target["id"].text()
    target["id"].require(column in values, "one of the series")
    meaning = Meaning(
        kind=target["kind"].one_of(["level", "log", "rate", "growth"]),
        scale=target["scale"].optional(lambda scale: scale.number(above=0)),
        period=target["growth_over"].optional(lambda span: span.one_of(["month", "quarter", "year"])),
        is_annualised=target["annualised"].switch(),
        is_compounded=target["compounded"].switch(),
        economy=target["economy"].optional(Field.text),
        level_unit=target.added("level_unit", "").text(),
    )
    form = target["form"].one_of(["level", "growth", "change", "year-on-year"])
    is_unscaled_log = meaning.kind == "log" and meaning.scale is None
    target["scale"].require(not (is_unscaled_log and form in LEVEL_FORMS), "given for a log")
    return Panel(
        values=values,
        codes=codes,
        names={entry["id"].text(): entry["name"].text() for entry in series},
        groups={entry["id"].text(): entry["group"].text() for entry in series},
        label=about["source"].text(),
        default_target=column,
        default_start=about["usual_start"].optional(lambda start: start.spelling(parse_quarter, "a quarter")),
        added=frozenset(name.text() for name in about.added("added_series", []).items(least=0)),
        credits=tuple(credit.text() for credit in about.added("credits", []).items(least=0)),
        is_us=about["is_us"].switch(),
        target_form=form,
        meanings={column: meaning},
        monthly=monthly,
        chosen_groups={id: group.text() for id, group in about.added("driver_groups", {}).entries().items()},
    )


def _table(
    about: Field, content: bytes, parse: Callable[[str], pd.Period]
) -> tuple[pd.DataFrame, dict[str, int]]:
    series = about["series"].items()
    rows = about["rows"].whole(1, _MOST_ROWS)
    codes = {entry["id"].text(): entry["transformation"].whole(1, 7) for entry in series}
    about["series"].require(len(codes) == len(series) <= 2 * MAX_SERIES, "a list without repeats")
    about.require(len(content) == 8 * rows * len(codes), "as large as its table")
    values = np.frombuffer(content, "<f8").reshape(rows, len(codes)).astype(float)
    about.require(not (abs(values) >= LARGEST).any(), "numbers in their range")
    dates = pd.period_range(about["first"].spelling(parse, "a date"), periods=rows)
    return pd.DataFrame(values, dates, list(codes)), codes
