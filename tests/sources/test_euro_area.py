import json

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.sources.adding import add_file, add_path
from hsbqr_core.sources.publishers.base import EURO_AREA
from hsbqr_core.sources.publishers.euro_area import workbook_panel
from hsbqr_core.sources.pull import pull
from hsbqr_core.sources.stored import economies, load_stored_panel, stored_panels
from tests.loopback import euro_sheets, spf_files, workbook


def test_a_pull_brings_each_economy_to_the_menu_and_leaves_the_default(server):
    (outcome,) = pull([EURO_AREA])
    assert outcome.message.startswith("Stored Euro area, Germany, Greece (EA-MD-QD 2026-08). The copies")
    assert list(stored_panels()) == ["bundled", "euro-area", "euro-area-de", "euro-area-el"]
    assert (
        list(economies("euro-area-de")) == ["Euro area", "Germany", "Greece"] and economies("bundled") == {}
    )
    greece = economies("euro-area")["Greece"]
    assert greece.risks == {"growth": "GDP_EL", "inflation": "HICPOV_EL", "unemployment": "UNETOT_EL"}
    assert (pd.Period("2011Q3"), pd.Period("2013Q1")) in greece.recessions and not greece.is_us
    assert greece.flags == ("--data", "euro-area-el") and "proves little" in greece.notes[0]


@pytest.mark.parametrize(
    "record", [b"[]", b'{"files": []}', b"{", json.dumps({"files": [{"links": 1}]}).encode()]
)
def test_a_record_without_a_file_is_explained(server, record):
    server.files["latest"] = record
    assert "names no file" in pull([EURO_AREA])[0].message


def test_the_publishers_codes_and_aggregation_are_followed():
    sheets = euro_sheets("EA")
    panel = workbook_panel(workbook(sheets), "a.xlsx")
    assert list(panel.codes.values()) == [5, 1, 5, 1, 6, 2, 5]
    assert panel.transformed["LTIRT_EACC"].min() < 0
    first_quarter = np.array([row[2:] for row in sheets["data"][1:4]])
    assert panel.values.iloc[0].tolist() == pytest.approx(
        [sheets["data"][3][1], *first_quarter.mean(axis=0)[:-1], first_quarter[:, -1].sum()]
    )
    assert panel.monthly.values["CAREG_EA"][:3].mean() == pytest.approx(panel.values["CAREG_EA"].iloc[0])
    assert "GDP_EA" not in panel.monthly.values and str(panel.values.index[-1]) == "2026Q2"
    assert workbook_panel(spf_files()["prob.xlsx"], "a.xlsx") is workbook_panel(b"a,b", "a.csv") is None


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [(0, "OTHER", "not describe"), (1, "Q", "several values"), (2, 3, "aggregation"), (4, 6, "TR2 code")],
)
def test_a_description_that_does_not_fit_is_refused(column, cell, cause):
    sheets = euro_sheets("DE")
    sheets["info"][2][column] = cell
    with pytest.raises(InputError, match=cause):
        add_file(workbook(sheets), "DEdata.xlsx")


@pytest.mark.parametrize("economy", ["EA", "DE", "EL", "FR", "IE"])
def test_the_real_workbooks_equal_an_independent_read(real_data, economy):
    path = real_data / f"euro/{economy}data.xlsx"
    panel = load_stored_panel(add_path(path).id)
    data, info = pd.read_excel(path, ["data", "info"], index_col=0, engine="calamine").values()
    for name, about in info.iterrows():
        months = (
            data[name].interpolate(limit=1, limit_area="inside") if about.Frequency == "M" else data[name]
        )
        sums = months.resample("QE").sum(min_count=3 if about.Frequency == "M" else 1).to_period("Q")
        expected = sums / 3 if (about.Frequency, about.Aggregation) == ("M", 1) else sums
        base = np.log(expected) if about.TR2 <= 3 else expected
        changed = {2: base.diff(), 3: base.diff().diff(), 5: base.diff()}.get(about.TR2, base)
        np.testing.assert_allclose(panel.values[name].dropna(), expected.dropna(), atol=1e-9)
        np.testing.assert_allclose(panel.transformed[name].dropna(), changed.dropna(), atol=1e-9)
    assert "Other" not in panel.groups.values() and len(set(panel.names.values())) == len(info)
    assert not panel.warnings
