from datetime import date, datetime

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.dates import parse_dates
from hsbqr_core.sources.files.notes import settled
from hsbqr_core.sources.quarters import parse_quarter

QUARTER_SPELLINGS = ["{y}Q{q}", "{y}-Q{q}", "Q{q} {y}", "{y}:Q{q}", " {y} q{q} ", "{q}Q{y}", "T{q} {y}"]
COLUMN_SPELLINGS = [*QUARTER_SPELLINGS, "{y}:{q}", "{y}.{q}", "{y}{q}", "{y}-0{q}"]
DAY_FORMATS = [
    *(
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%Y%m%d",
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S+01:00",
        "%m/%d/%Y",
        "%d/%m/%Y",
    ),
    *("%d.%m.%Y", "%d-%b-%Y", "%B %d, %Y", "%b %Y", "%Y-%m", "%YM%m", "%Y%m", "%m/%Y", "%m/%d/%Y 12:00 AM"),
]
runs = st.builds(
    lambda first, length: pd.period_range(pd.Period("1947Q1") + first, periods=length),
    st.integers(0, 320),
    st.integers(8, 24),
)


def read(cells, order=None):
    return settled(*parse_dates(cells, range(2, len(cells) + 2), order))


def quarters(cells):
    return [pd.Period(day, "Q") for day in read(cells)]


@given(st.integers(1900, 2100), st.integers(1, 4), st.sampled_from(QUARTER_SPELLINGS))
def test_every_spelling_of_a_quarter(year, quarter, spelling):
    assert str(parse_quarter(spelling.format(y=year, q=quarter))) == f"{year}Q{quarter}"


@pytest.mark.parametrize("text", ["", "2008", "2008Q5", "2008-09", "Q3", "20088Q3", "soon"])
def test_what_is_not_a_quarter(text):
    with pytest.raises(InputError, match="2008Q3"):
        parse_quarter(text)


@given(runs, st.sampled_from(COLUMN_SPELLINGS))
def test_columns_of_quarters(run, spelling):
    assert quarters([spelling.format(y=each.year, q=each.quarter).strip() for each in run]) == list(run)


@hypothesis_settings(max_examples=250)
@given(runs, st.sampled_from(DAY_FORMATS), st.sampled_from([("D", "start"), ("D", "end"), ("M", "end")]))
def test_columns_of_days(run, spelling, anchor):
    assert quarters([each.asfreq(*anchor).start_time.strftime(spelling) for each in run]) == list(run)


@given(runs, st.sampled_from([float, str, lambda days: f"{days}.0"]))
def test_excel_day_counts(run, kind):
    assert quarters([kind((each.start_time - datetime(1899, 12, 30)).days) for each in run]) == list(run)


@given(runs)
def test_decimal_years(run):
    assert quarters([each.year + (each.quarter - 1) / 4 for each in run]) == list(run)


@given(st.lists(st.text("0123456789-/.: QMJan", max_size=11), min_size=1, max_size=4))
def test_any_text_gives_dates_or_a_message(cells):
    try:
        assert len(read(cells)) == len(cells)
    except InputError as error:
        assert "Row" in str(error) or "annual" in str(error)


def test_two_digit_years_span_the_century():
    assert read(["3/1/59", "12/31/99", "6/1/20"]) == [date(1959, 3, 1), date(1999, 12, 31), date(2020, 6, 1)]


def test_an_undecidable_order_is_asked_for():
    cells = ["01/02/2020", "02/01/2021"]
    with pytest.raises(InputError, match=r"Row 2.*--date-order"):
        read(cells)
    assert read(cells, "day-first") == [date(2020, 2, 1), date(2021, 1, 2)]


def test_an_impossible_date_names_its_row():
    with pytest.raises(InputError, match="Row 3: '2020-06-31'"):
        read(["2020-03-31", "2020-06-31"])
