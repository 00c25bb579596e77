"""A hurried user's house view and stress files on the Scenarios page."""

from playwright.sync_api import expect

QUERY = "predictors=GDPC1|UNRATE|CPIAUCSL&start=2002Q1&end=2012Q4&effort=quick&prior=factor&horizon=1"
PASTE = """text => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""


def load(tab, text):
    tab.page.get_by_test_id("stPopoverButton").filter(has_text="Load").click()
    box = tab.page.get_by_label("Or paste a table")
    box.fill(text)
    box.press("Control+Enter")
    tab.settle().page.keyboard.press("Escape")


def test_each_paste_has_its_own_unit_and_a_row_fills_the_grid(new_tab, bare):
    tab = new_tab(bare).open(f"scenarios?{QUERY}&part=house")
    load(tab, "Quarter\tGDP (q/q %)\n2013Q1\t0.3")
    expect(tab.main).to_contain_text("is read as percentage changes on the quarter")
    annualised = "Quarter\tGDP, annualised\n2013Q1\t1.2"
    for _ in range(2):  # the same text again, after Clear
        load(tab, annualised)
        expect(tab.main).to_contain_text("'GDP, annualised' is read as compounded annual rates")
        expect(tab.page.get_by_test_id("stMetricValue").last).to_have_text("1.2%")
        tab.page.get_by_role("button", name="Clear").click()
        expect(tab.answer).to_contain_text("Enter your own forecast")
    table = tab.settle().page.get_by_test_id("stDataFrame")
    table.click(position={"x": 0.8 * table.bounding_box()["width"], "y": 49})
    expect(table.locator('td[aria-selected="true"]')).to_be_attached()
    tab.page.evaluate(PASTE, "1.5\t1.6\t1.7")
    tab.page.wait_for_url(lambda url: "2013Q1%3D1.5%2C2013Q2%3D1.6%2C2013Q3%3D1.7" in url)


def test_each_stress_file_stands_alone_and_a_reload_says_that_they_are_gone(new_tab, bare):
    def file(name, text):
        return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}

    tab = new_tab(bare).open(f"scenarios?{QUERY}&part=stress")
    tab.page.locator("input[type=file]").set_input_files(
        [
            file("Harsh.csv", "Date,Real GDP growth\n2013Q1,-8\n2013Q2,-8"),
            file("Unclear.csv", "Date,Real GDP sequential\n2013Q1,-3\n2013Q2,-3"),
            file("Broken.csv", "nothing here"),
        ]
    )
    expect(tab.answer).to_contain_text("Harsh: output falls 4.1%")
    expect(tab.error).to_contain_text("Broken.csv")
    expect(tab.main).to_contain_text("not understood: 'sequential'")
    tab.settle().select("Figures are", "percentage changes on the quarter", place=1)
    expect(tab.answer).to_contain_text("Unclear: output falls 5.9%")
    expect(tab.main).to_contain_text("Harsh: output falls 4.1%")
    tab.settle().page.reload()
    expect(tab.main).to_contain_text("The stress files were lost when the page was reloaded")
