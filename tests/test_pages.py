"""Every page under seeded random controls, without a browser. Only a known refusal may be shown."""

import random

import pytest

from hsbqr_core.sources.load import read_panel
from hsbqr_core.sources.pull import pull
from tests.headless import ROOT, visit, words
from tests.past_vintages import store_archive

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("shared_results")]
PAGES = sorted(path.stem for path in (ROOT / "pages").glob("[a-z]*.py"))
_WITHOUT_A_SAMPLE = ("simulation", "method")  # so the controls hardly matter to them
BASE = {
    "predictors": "GDPC1|UNRATE|HOUST",
    "start": "2003Q1",
    "end": "2014Q4",
    "effort": "quick",
    "priors": "horseshoe|combined",
}
CONTROLS = {
    "horizon": ["2", "6", "8"],
    "prior": ["combined", "adaptive-lasso", "blend", "joint", "factor"],
    "level": ["0.01", "0.9"],
    "quantiles": ["1", "0.1,0.2", "9"],
    "window": ["20", "40", "47"],
    "target": ["UNRATE", "T10YFFM"],
    "outcome": ["average", "level"],
    "months": ["latest", "0", "2"],
    "as_of": ["2008-11", "2010-01"],
    "real_time": ["yes"],
    "release": ["first", "latest"],
    "target_form": ["year-on-year", "change"],
    "threshold": ["3"],
    "record": ["months"],
    "by": ["month"],
    "change": ["news"],
    "scenario": ["stress", "replay"],
    "years": ["10"],
    "step": ["1"],
    "at": ["0.5"],
    "recipe": ["paper"],
    "outliers": ["keep"],
    "end": ["2008Q1", "2009Q2"],
    "predictors": ["ACOGNO", "Housing"],
    "score_from": ["2014Q3", "2030Q1"],
    "rivals": ["none", "lasso|spf"],
    "beside": ["none", "abg|combined|spf-errors"],
    "priors": ["none", "lasso"],
    "choices_record": ["yes"],
    "more_horizons": ["3|8"],
    "quarter": ["2012Q1", "2015Q1", "never"],
    "shocks": ["HOUST|Housing", "nothing"],
    "size.HOUST": ["1e9", "nan"],
    "unit.HOUST": ["own", "percent"],
    "replay": ["2005Q1"],
    "centre": ["spf", "house"],
    "tab": ["browse", "own", "fred"],
}
# What some of those combinations rightly meet with.
REFUSALS = (
    "is not among this model's predictors",
    "need past vintages",
    "is for a rate whose change is forecast",
    "quarters to train on and 20 are needed",
    "is longer than the data",
    "no forecast whose outcome is known yet",
    "Give at least two levels",
    "has no series",
    "Nothing is left to score",
    "US real GDP growth only",
)


@pytest.mark.parametrize("page", ["", *PAGES])
def test_no_combination_of_controls_gives_a_traceback(page, monkeypatch, server):
    rng = random.Random(page)
    for attempt in range(1 if page in _WITHOUT_A_SAMPLE else 6):
        if attempt == 3:
            pull()
            store_archive()
        changes = {name: rng.choice(values) for name, values in CONTROLS.items() if rng.random() < 0.3}
        visit(page, BASE | changes, monkeypatch, error="|".join(REFUSALS))


@pytest.mark.parametrize("page", ["", *PAGES])
def test_the_shortest_file_with_one_series_opens_every_page(page, monkeypatch):
    rows = "".join(f"{2000 + index // 4}Q{index % 4 + 1},{(index * 7) % 5 - 1}\n" for index in range(21))
    visit(
        page,
        {"data": "upload", "tab": "browse", "effort": "quick"},
        monkeypatch,
        read_panel(f"date,growth\n{rows}".encode(), "tiny.csv"),
        error="no forecast whose outcome is known yet" if page == "calibration" else None,
    )


def test_widgets_carry_a_links_values_as_their_defaults(monkeypatch):
    """Otherwise an interrupted first run makes the browser report the usual defaults as changes."""
    sidebar = visit("method", BASE | {"prior": "lasso"}, monkeypatch).sidebar
    shown = {widget.label: widget.proto for widget in (*sidebar.selectbox, *sidebar.text_input)}
    assert shown["Prior"].options[shown["Prior"].default] == "Lasso"
    assert shown["End"].default == "2014Q4"


@pytest.mark.parametrize(("months", "month"), [("0", "September"), ("2", "November")])
def test_drivers_name_the_month_whose_news_they_split(months, month, monkeypatch):
    store_archive()
    query = {"as_of": "2008-12", "months": months, "change": "news", "effort": "quick", "quantiles": "9"}
    shown = words(visit("drivers", query | {"start": "2000Q1"}, monkeypatch))
    assert f"Change with {month}, by series" in shown
    assert "compare with a quarter ago" in shown
