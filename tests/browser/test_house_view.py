from playwright.sync_api import expect

QUERY = "predictors=UNRATE|HOUST&start=2005Q1&end=2012Q4&effort=quick&prior=factor"


def test_a_typed_house_view_follows_to_the_outlook(new_tab, bare):
    tab = new_tab(bare).open(f"scenarios?{QUERY}&part=house")
    table = tab.page.get_by_test_id("stDataFrame")
    table.click(position={"x": 0.8 * table.bounding_box()["width"], "y": 49})
    tab.page.keyboard.press("Enter")
    tab.page.locator("textarea.gdg-input").fill("-0,5")
    tab.page.locator("textarea.gdg-input").press("Enter")
    expect(tab.main).to_contain_text("It is centred on the house forecast")
    tab.settle().page.get_by_role("link", name="Outlook").click()
    expect(tab.main).to_contain_text("The model's own figure is")
    expect(tab.main).to_contain_text("Its median is -0.5%.")
