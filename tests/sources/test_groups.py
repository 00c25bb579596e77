import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.sources import saved
from hsbqr_core.sources.catalogue import DRIVER_GROUPS, driver_group, table_rows
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.load import load_economies, load_panel
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.own_data import OwnData
from tests.sources import layouts

FRAME = layouts.panel_frame()
GAP = "agencies/WS_CREDIT_GAP_csv_col.csv.gz"


@pytest.mark.parametrize("catalogue", ["catalogue.csv", "euro_area_catalogue.csv"])
def test_every_published_series_has_an_economists_group(catalogue):
    assert {driver_group(row[1], row[2]) for row in table_rows(catalogue)} == set(DRIVER_GROUPS)


@pytest.mark.parametrize(
    ("name", "group"),
    [
        ("credit_spread", "Financial conditions"),
        ("Mortgage rate", "Financial conditions"),
        ("BAA10YM", "Financial conditions"),
        ("Credit-to-GDP gap", "Credit"),
        ("Money stock", "Credit"),
        ("HousePrices", "Housing"),
        ("Household consumption, constant prices", "Activity"),
        ("Unit labour costs", "Labour"),
        ("GDP deflator", "Prices"),
        ("world_gdp", "Abroad"),
        ("x17", "Other"),
    ],
)
def test_a_group_is_suggested_from_the_name(name, group):
    panel = load_panel(FRAME.rename(columns={"spread": name}))
    assert panel.driver_groups[name] == group and panel.groups[name] == "Your series"


def test_a_chosen_group_wins_and_is_saved(home):
    options = ReadOptions(groups=(("spread", "Interest rates"), ("unemployment", "Other")))
    saved.save("mine", OwnData([File("mine.csv", FRAME.to_csv().encode())], options))
    groups = {"spread": "Interest rates", "real_gdp": "Activity", "unemployment": "Other"}
    assert load_panel("mine").driver_groups == groups
    assert load_panel(["mine", "bundled"]).driver_groups["spread"] == "Interest rates"


def test_released_groups_and_series_come_before_an_economists_group_of_the_same_name():
    panel = load_panel(FRAME.assign(credit=FRAME["spread"] + 1, loans=FRAME["spread"] * 2))
    assert panel.members("credit") == ["credit"] and panel.members("labour") == ["unemployment"]
    assert panel.members("Your series") == list(panel.values)
    with pytest.raises(InputError, match="no series 'Housing'"):
        panel.members("Housing")


@pytest.mark.parametrize(("name", "unit"), [("real_gdp", "index"), ("Real GDP (EUR bn)", "EUR bn")])
def test_a_levels_unit_is_the_stated_one(name, unit):
    assert load_panel(FRAME.rename(columns={"real_gdp": name})).meaning(name).unit == unit


def test_economies_stand_apart_and_share_a_file_without_gdp(tmp_path):
    frames = {"France": FRAME[["real_gdp"]], "Italy": FRAME[["real_gdp"]] * 2, "risk": FRAME[["spread"]]}
    paths = [tmp_path / f"{name}.csv" for name in frames]
    for path, frame in zip(paths, frames.values(), strict=True):
        frame.to_csv(path)
    panels = load_economies(paths)
    assert list(panels) == ["France", "Italy"]
    assert panels["Italy"].values.equals(frames["Italy"].join(frames["risk"]))
    assert [check.code for check in load_panel([paths[0], "bundled"]).warnings] == ["joined-economies"]
    assert not load_panel([paths[0], "bundled"], ReadOptions(target="real_gdp")).warnings


def test_a_workbook_is_joined_by_its_own_countrys_credit_gap(real_data):
    options = ReadOptions(filters=(("CG_DTYPE", "C"),))
    panel = load_panel([real_data / "euro/IEdata.xlsx", real_data / GAP], options)
    gap = panel.values.columns[-1]
    assert panel.meaning(gap).economy == "Ireland" and panel.driver_groups[gap] == "Credit"
    assert panel.names[gap].startswith("Credit-to-GDP gaps")
