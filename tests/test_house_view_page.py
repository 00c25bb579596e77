import pytest

from tests.headless import control, in_view, opening, visit
from tests.plain_words import jargon

pytestmark = pytest.mark.usefixtures("shared_results")
SHORT = {
    "predictors": "UNRATE|HOUST",
    "start": "2002Q1",
    "end": "2008Q3",
    "effort": "quick",
    "prior": "factor",
}
HOUSE = SHORT | {"part": "house"}


def typed(app):
    table = app.dataframe[0].value
    return dict(table[table["Forecast"] != ""].to_numpy())


def test_a_pasted_view_goes_into_the_link_and_centres_the_figures(monkeypatch):
    app = visit("scenarios", HOUSE, monkeypatch)
    app.text_area[0].set_value("2008Q3\t2008Q4\t2009\n1,0\t-1,5\t0,5").run()
    assert typed(app) == {"2008Q4": "-1.5", "2009": "0.5"}
    assert app.session_state["choices"]["house_view"] == "2008Q4=-1.5,2009=0.5"
    assert "It is centred on the house forecast" in in_view(app) and "of the model's paths" in opening(app)
    assert app.metric[-1].value == "-1.5%" and "2008Q3, which the data already cover" in in_view(app)
    assert not jargon(in_view(app))
    app.text_area[0].set_value("2008Q4\tlow").run()
    assert app.error and typed(app) == {"2008Q4": "-1.5", "2009": "0.5"}
    control(app, "Part").set_value("shocks").run()
    assert app.metric[-1].value == "-1.5%"


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ({"house_view": "2008Q4=180,2009=1"}, "decimal mark"),
        ({"house_view": "2008Q4=a lot;2001Q1=1,5"}, "not a number"),
        ({"house_view": "2008Q4=1,2008=5"}, "make that year"),
    ],
)
def test_a_view_that_is_refused_stays_in_the_table(link, cause, monkeypatch):
    app = visit("scenarios", HOUSE, monkeypatch)
    app.session_state["choices"] = HOUSE | link
    app.run()
    assert cause in app.error[0].value and len(typed(app)) == 2 and not app.exception


def test_each_target_keeps_its_own_view(monkeypatch):
    app = visit("scenarios", HOUSE | {"house_view": "2008Q4=-1.5,2009=0.5"}, monkeypatch)
    control(app, "Risk").set_value(" inflation").run()
    assert typed(app) == {}
    app.text_area[0].set_value("2008Q4\t2.5").run()
    assert typed(app) == {"2008Q4": "2.5"}
    control(app, "Risk").set_value(" growth").run()
    assert typed(app) == {"2008Q4": "-1.5", "2009": "0.5"}


def test_a_question_about_a_table_is_a_menu(monkeypatch):
    app = visit("scenarios", HOUSE, monkeypatch)
    app.text_area[0].set_value("Quarter\tGDP, sequential\n2008Q4\t-0.5").run()
    assert "sequential" in app.warning[0].value and typed(app) == {}
    control(app, "Its figures are").set_value("quarter").run()
    assert "is read as percentage changes on the quarter" in opening(app)
    assert "-2.0%" in in_view(app)
