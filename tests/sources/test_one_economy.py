"""One economy, however it is written down, gives the same input to a forecast, or a question."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from hsbqr_core.errors import InputError
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.own_data import OwnData
from tests.loopback import workbook
from tests.sources.bulletins import MONTHS, ROMAN, body, once
from tests.sources.layouts import delimited, panel_frame

pytestmark = pytest.mark.slow

UNITS = {
    "Real GDP": lambda level: level,
    "Real GDP, millions": lambda level: 1000 * level,
    "Real GDP, index": lambda level: 100 * level / level.iloc[9],
    "log real GDP": np.log,
    "Real GDP, % change on previous quarter": lambda level: 100 * level.pct_change(),
    "Real GDP growth, annualised %": lambda level: 100 * ((level / level.shift()) ** 4 - 1),
    "Real GDP growth qoq": lambda level: level.pct_change(),
}
SPELLINGS = [
    *("%YQ%q", "Q%q %Y", "%Y-T%q", "%YK%q", "%q. Quartal %Y", "%qQ%y", "%Y%q", "%Y-%m-%d", "%d.%m.%Y"),
    *("%m/%d/%Y", "%b %Y", "%Y-%m", "%Y Q%q (p)"),
]


def dates(frame, spelling):
    """One column of dates, or two."""
    if spelling == "fiscal":
        return [frame.index.start_time.to_period("Q-MAR").strftime("Q%q FY%F")]
    if isinstance(spelling, dict):
        return [once(frame), [spelling[quarter] for quarter in frame.index.quarter]]
    return [frame.index.strftime(spelling)]


def down(frame, when):
    return [[*["", "period"][-len(when) :], *frame], *body(frame, *when)]


def across(frame, when):
    return list(map(list, zip(*down(frame, when), strict=True)))


def long(frame, when):
    header, *rows = down(frame, when)
    stacked = (
        [*row[: len(when)], name, row[len(when) + at]] for at, name in enumerate(frame) for row in rows
    )
    return [[*header[: len(when)], "variable", "value"], *stacked]


def with_decimal_commas(rows):
    return delimited(
        ([str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows),
        ";",
    )


def packed(tables, packing):
    if packing == "sheets":
        return [
            File(
                "book",
                workbook({"Notes": [["Made up"]], **{f"T{at}": each for at, each in enumerate(tables)}}),
            )
        ]
    return [File(f"file{at}", packing(each)) for at, each in enumerate(tables)]


def forecast_input(files, **options):
    """The change in the log of GDP and the other series, transformed, in the sample's quarters."""
    panel = OwnData(files, ReadOptions(**options)).panel
    sample = build_sample(panel, Settings())
    others = panel.transformed.drop(columns=panel.default_target).sort_index(axis="columns")
    return others.assign(growth=sample.target.meaning.to_logs(sample.target.values)).loc[sample.quarters]


@st.composite
def written(draw):
    frame = panel_frame(draw(st.integers(0, 99)), pd.Period("1975Q1") + draw(st.integers(0, 100)), 60)
    name = draw(st.sampled_from(list(UNITS)))
    own = frame.drop(columns="real_gdp").assign(**{name: UNITS[name](frame["real_gdp"]).round(9)})
    order, cut = draw(st.permutations(list(own))), draw(st.integers(1, 3))
    tables = []
    for part in filter(None, (order[:cut], order[cut:])):
        spelling = draw(st.sampled_from([*SPELLINGS, ROMAN, MONTHS, "fiscal"]))
        shape = draw(st.sampled_from([down, across, long]))
        rows = own[part].iloc[:: 1 if isinstance(spelling, dict) else draw(st.sampled_from([1, -1]))]
        titles = [["National accounts"], []] if draw(st.booleans()) else []
        body = [*shape(rows, dates(rows, spelling))]
        footnotes = [["Source: made up"]] if draw(st.booleans()) else []
        tables.append([*titles, *body, *footnotes])
    return frame, packed(tables, draw(st.sampled_from(["sheets", delimited, with_decimal_commas])))


@settings(max_examples=40, phases=[Phase.generate])
@given(written())
def test_any_layout_unit_sheet_and_date_spelling_gives_the_same_input(case):
    frame, files = case
    try:
        read = forecast_input(files)
    except InputError as question:
        assert "fiscal quarters" in str(question)
        read = forecast_input(files, fiscal_year_start="April")
    expected = forecast_input([File("plain", frame.to_csv().encode())])
    pd.testing.assert_frame_equal(read, expected, atol=1e-7)
