"""The Data page loses nothing and swaps nothing, however hurried its user."""

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.sources.adding import add_file
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.saved import opened, save, saved_sets
from pages.components import choices
from tests.headless import control, opening, visit
from tests.sources.layouts import delimited, observations, panel_frame
from tests.world_files import GDP, WORKBOOKS, made_up

pytestmark = pytest.mark.slow

FRAME = panel_frame()
CHOICES = ReadOptions(title="Peru: output", groups=(("spread", "Markets"),), transforms=(("spread", 2),))


def file_of(name, frame=FRAME):
    return File(name, frame.to_csv().encode())


def own_tab(monkeypatch, data="bundled"):
    return visit("data", {"tab": "own", "data": data}, monkeypatch)


def button(app, label):
    return next(button for button in app.button if button.label.startswith(label))


def press(app, label):
    assert not button(app, label).click().run().exception


def drop(app, *files):
    app.file_uploader[0].set_value([(*file, "text/csv") for file in files]).run()
    assert not app.exception


def draft_of(app):
    return app.session_state["draft"].revision.data


def names(data):
    return [file.name for file in data.files]


def said(alerts):
    return " ".join(alert.value for alert in alerts).replace("\\", "")


def test_nothing_is_chosen_for_removal_before_or_after_one(monkeypatch):
    for name in ("First", "Second"):
        save(name, OwnData([file_of("a.csv")]))
    app = visit("data", {"tab": "stored"}, monkeypatch)
    assert button(app, "Remove it").disabled
    control(app, "Data to remove").select_index(1).run()
    press(app, "Remove it")
    assert list(saved_sets()) == ["first"]
    assert control(app, "Data to remove").value is None and button(app, "Remove it").disabled


def test_the_second_of_two_users_to_save_is_told_and_the_first_loses_nothing(monkeypatch):
    save("Ours", OwnData([file_of("a.csv")]))
    first, second = own_tab(monkeypatch, "ours"), own_tab(monkeypatch, "ours")
    drop(first, file_of("more.csv", FRAME[["spread"]].add_prefix("bank_")))
    press(first, "Save for everyone")
    control(second, "Title").set_value("Peru: output").run()
    assert "Someone else has saved 'Ours'" in said(second.warning)
    press(second, "Save for everyone")
    assert "Not saved" in said(second.error) and draft_of(second).options.title == "Peru: output"
    assert names(opened(saved_sets()["ours"], DETECT)) == ["a.csv", "more.csv"]
    press(second, "Open theirs")
    assert names(draft_of(second)) == ["a.csv", "more.csv"] and "Someone" not in said(second.warning)


def test_next_quarters_files_in_the_large_box_ask_and_keep_the_choices(monkeypatch):
    gdp, rest = FRAME[["real_gdp"]], FRAME.drop(columns="real_gdp")
    save("Ours", OwnData([file_of("gdp1.csv", gdp[:-1]), file_of("rest1.csv", rest[:-1])], CHOICES))
    app = own_tab(monkeypatch, "ours")
    drop(app, file_of("b.csv", rest), file_of("c.csv", gdp))
    assert names(draft_of(app)) == ["gdp1.csv", "rest1.csv"]
    press(app, "Do that")
    panel = draft_of(app).panel
    assert names(draft_of(app)) == ["c.csv", "b.csv"] and panel.values.index[-1] == FRAME.index[-1]
    assert (panel.title, panel.groups["spread"], panel.codes["spread"]) == ("Peru: output", "Markets", 2)
    assert "does not use what is shown here yet" in said(app.warning)
    drop(app, file_of("chile.csv", 2 * FRAME))
    press(app, "Start afresh")
    assert names(draft_of(app)) == ["chile.csv"] and draft_of(app).options == DETECT


def test_a_third_file_joins_two_after_a_visit_to_another_page(monkeypatch):
    app = own_tab(monkeypatch)
    drop(app, file_of("a.csv", FRAME[["real_gdp"]]), file_of("b.csv", FRAME[["spread"]]))
    control(app, "Title").set_value("Peru: output").run()
    app.switch_page("pages/kept.py").run().switch_page("pages/data.py").run()
    drop(app, file_of("c.csv", FRAME[["unemployment"]]))
    assert names(draft_of(app)) == ["a.csv", "b.csv", "c.csv"]
    assert draft_of(app).panel.title == "Peru: output"


def test_a_date_value_series_keeps_its_title_when_joined_and_after_a_refused_replacement(monkeypatch):
    values = FRAME["real_gdp"].rename("value")
    save("Ours", OwnData([file_of("q1.csv", values[:-1])], ReadOptions(title="Peru: output")))
    app = own_tab(monkeypatch, "ours")
    drop(app, file_of("b.csv", FRAME[["spread"]]))
    assert control(app, "Title").value == "Peru: output"
    for file in (File("wrong.csv", b"<html>"), file_of("q2.csv", values)):
        app.file_uploader[1].set_value((*file, "text/csv")).run()
    panel = draft_of(app).panel
    assert (panel.default_target, panel.title, panel.economy) == ("q2", "Peru: output", "Peru")


@pytest.mark.parametrize("is_saved", [False, True])
def test_the_forecast_takes_the_target_that_the_card_shows(is_saved, monkeypatch):
    monkeypatch.setattr("streamlit.switch_page", lambda *_, **__: None)
    app = own_tab(monkeypatch)
    drop(app, file_of("a.csv"))
    control(app, "Name").set_value("Ours")
    press(app, "Save for everyone" if is_saved else "Forecast with")
    assert "GDP" in opening(app.run())
    control(app, "Risk").set_value("spread").run()
    control(app, "Target").set_value("unemployment").run()
    assert ("does not use" in said(app.warning)) == is_saved
    if is_saved:
        press(app, "Save for everyone")
    assert "Its target is 'Change in unemployment'" in opening(app)
    assert "does not use" not in said(app.warning)


def test_menus_name_a_series_in_words_also_once_it_is_left_out(monkeypatch):
    labels = {
        "spread": ("Z1", "Bond spread"),
        "real_gdp": ("Z2", "Real GDP"),
        "unemployment": ("Z3", "Jobless rate"),
    }
    rows = [[quarter, *labels[name], value] for name, quarter, value in observations(FRAME)]
    save("Ours", OwnData([File("a.csv", delimited([["date", "id", "description", "value"], *rows]))]))
    app = own_tab(monkeypatch, "ours")
    control(app, "Leave out").set_value(["Z1"]).run()
    assert control(app, "Leave out").options == ["Bond spread (Z1)", "Real GDP (Z2)", "Jobless rate (Z3)"]
    assert "Western European" in control(app, "Text encoding").options


def test_options_with_one_label_can_be_told_apart():
    assert choices.distinct({"a": "GDP", "b": "CPI", "c": "GDP"}) == {
        "a": "GDP (1)",
        "b": "CPI",
        "c": "GDP (2)",
    }


def test_a_copy_of_a_saved_set_is_told_apart_in_the_menu(monkeypatch):
    path = save("Peru", OwnData([file_of("peru.csv")])).path
    path.with_name("backup.zip").write_bytes(path.read_bytes())
    assert control(own_tab(monkeypatch, "peru"), "Or work on saved data").options == ["Peru (1)", "Peru (2)"]


def test_the_sidebar_opens_a_stored_economy_and_own_files_join_it(monkeypatch):
    add_file(made_up().workbooks()[WORKBOOKS[GDP]], WORKBOOKS[GDP])
    app = own_tab(monkeypatch)
    app.sidebar.selectbox(key="economy_0").select("Korea").run()
    press(app, "Open Korea")
    assert "Korea (World Bank 2025-03)" in opening(app)
    quarters = made_up().tables[GDP].index
    drop(
        app,
        file_of("rates.csv", pd.DataFrame({"policy rate": 3 + np.sin(np.arange(len(quarters)))}, quarters)),
    )
    monkeypatch.setattr("streamlit.switch_page", lambda *_, **__: None)
    press(app, "Forecast with both")
    joined = app.session_state["uploaded_panel"]
    assert (joined.economy, joined.default_target, joined.added) == ("Korea", "GDP", {"policy rate"})
    assert not app.run().warning
