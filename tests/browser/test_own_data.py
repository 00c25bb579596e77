from playwright.sync_api import expect

from hsbqr_core.sources import saved
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.own_data import OwnData
from tests.browser.conftest import OFFLINE
from tests.browser.driver import serving
from tests.sources import layouts

FRAME = layouts.panel_frame(length=60)
QUICK = "effort=quick&quantiles=9&horizon=1"


def upload(name, content):
    return {"name": name, "mimeType": "text/csv", "buffer": content}


def gdp(length):
    return upload(f"gdp-{length}.csv", layouts.eurostat_long(FRAME[["real_gdp"]].iloc[:length]))


def save(tab, name=None, id="my-france"):
    tab.settle().page.get_by_role("button", name="Save…").click()
    expect(tab.page.get_by_text("Everyone who can open this dashboard")).to_be_visible()
    if name:
        tab.page.get_by_role("textbox", name="Name").fill(name)
    tab.page.get_by_role("button", name="Save for everyone here").click()
    expect(tab.main).to_contain_text(f"Saved as {id}")


def test_from_two_uploads_to_saved_data_that_survive_a_restart_and_a_newer_download(new_tab, home, hsbqr):
    others = upload("others.tsv", layouts.eurostat_across(FRAME.drop(columns="real_gdp")))
    with serving(home, **OFFLINE) as address:
        tab = new_tab(address).open(f"data?tab=own&{QUICK}")
        tab.page.locator("input[type=file]").set_input_files([gdp(56), others])
        expect(tab.error).to_contain_text("several countries")
        tab.settle().select("Country", "France")
        expect(tab.main).to_contain_text("Read 3 series, 2000Q1 to 2014Q4")
        tab.settle().select("Group", "Markets")
        tab.settle().select("Its series", "spread")
        tab.page.keyboard.press("Escape")
        assert not (home / "data").exists()
        save(tab, "My France")
        save(tab, "Second", "second")
        tab.settle().select("Or work on saved data", "My France")
        expect(tab.main).to_contain_text("Saved as my-france")
        tab.settle().page.get_by_role("button", name="Save…").click()
        expect(tab.page.get_by_role("textbox", name="Name")).to_have_value("My France")
        tab.page.close()

    with serving(home, **OFFLINE) as address:
        tab = new_tab(address).open(f"?data=my-france&{QUICK}")
        expect(tab.main).to_contain_text("in 2014Q1 is below")
        tab.open(f"data?tab=own&data=my-france&{QUICK}")
        tab.page.get_by_role("button", name="Update…").click()
        tab.page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(gdp(60))
        expect(tab.main).to_contain_text("The changes are not saved")
        save(tab)
        tab.settle().page.get_by_role("button", name="Forecast with these files").click()
        expect(tab.main).to_contain_text("in 2015Q1 is below")

    shown = hsbqr("data", "show", "my-france", "--format", "csv").table()
    assert list(shown["real_gdp"]) == list(2 * FRAME["real_gdp"])
    assert "Markets" in hsbqr("data", "show", "my-france").out


def test_the_card_follows_a_unit_and_a_title_which_stays_text(new_tab, bare):
    growth = (100 * FRAME["real_gdp"].pct_change()).rename("gdp")
    tab = new_tab(bare).open(f"data?tab=own&{QUICK}")
    tab.page.locator("input[type=file]").set_input_files(upload("a.csv", growth.to_csv().encode()))
    card = tab.page.locator(".st-key-card")
    expect(card).to_contain_text("the period is not stated")
    tab.settle().select("unit", "% on the year")
    expect(card).to_contain_text("Unit: % on the year")
    title = tab.settle().page.get_by_role("textbox", name="Title")
    title.fill("Peru: **GDP** <b>")
    title.press("Enter")
    for text in ("Peru: **GDP** <b>", "Economy: Peru", str(growth.index[-1])):
        expect(card).to_contain_text(text)
    assert len(tab.traces(0)["Value"]) == growth.count()


def test_a_double_click_removes_one_thing_and_no_menu_cuts_a_name(new_tab, home):
    long = "Final consumption expenditure, chain volume measures, seasonally and calendar adjusted, "
    wide = FRAME.assign(**{f"{long}{part}": FRAME["spread"] + part for part in range(30)})
    files = [File(f"{name}.csv", FRAME[[name]].to_csv().encode()) for name in ("real_gdp", "spread")]
    files.append(File("wide.csv", wide.drop(columns=["real_gdp", "spread"]).to_csv().encode()))
    for name in ("First", "Second", "Third"):
        saved.save(name, OwnData(files, ReadOptions(target="real_gdp", title="Peru: output")))
    with serving(home, **OFFLINE) as address:
        tab = new_tab(address).open(f"data?tab=own&data=first&{QUICK}")
        tab.page.get_by_role("combobox", name="Risk").click()
        options = tab.page.get_by_role("option").filter(has_text="calendar")
        expect(options.first).to_be_visible()
        assert options.locator("div").evaluate_all(
            "names => names.every(name => name.scrollWidth <= name.clientWidth && name.scrollHeight <= 40)"
        )
        tab.page.keyboard.press("Escape")

        tab.settle().page.get_by_role("button", name="Update…").click()
        tab.page.get_by_role("button", name="Remove that file").dblclick(delay=100)
        expect(tab.main).to_contain_text("from spread.csv + wide.csv")
        expect(tab.settle().page.get_by_role("textbox", name="Title")).to_have_value("")

        tab.page.get_by_text("Published data").click()
        tab.settle().page.get_by_role("button", name="Remove…").click()
        tab.select("Data to remove", "Second")
        tab.settle().page.get_by_role("button", name="Remove it").dblclick(delay=100)
        expect(tab.main).not_to_contain_text("Second")
        tab.settle()
    assert list(saved.saved_sets()) == ["first", "third"]
