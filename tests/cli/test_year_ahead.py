import pytest

pytestmark = pytest.mark.slow

SMALL = ["--predictors", "GDPC1|UNRATE|HOUST", "--start", "1990Q1", "--end", "2008Q2", "--effort", "quick"]


def test_the_next_four_quarters_are_the_average_outcome(hsbqr):
    average = hsbqr("forecast", *SMALL, "--horizon", 4, "--outcome", "average", "--format", "csv")
    table = hsbqr("year-ahead", *SMALL, "--format", "csv").table().set_index("measure")
    assert list(table.index) == ["next_four_quarters", "this_year", "next_year", "one_fall", "two_falls"]
    assert table.loc["next_four_quarters", "gar"] == pytest.approx(average.table()["gar"][0])
    assert 0 < table.loc["two_falls", "chance"] < table.loc["one_fall", "chance"] < 1
    past = hsbqr("backtest", *SMALL, "--horizon", 4, "--outcome", "average", "--format", "csv").table()
    assert table.loc["one_fall", "n"] == past["actual"].count()
    printed = hsbqr("year-ahead", *SMALL).out
    assert (
        "Calendar year 2008 (2 of 4 quarters known)" in printed and "Two falling quarters in a row" in printed
    )


def test_an_upper_tail_is_worded_and_counted_above(hsbqr):
    flags = [*SMALL, "--target", "CPIAUCSL", "--level", 0.95, "--threshold", 3]
    printed = hsbqr("forecast", *flags).out
    assert "1-in-20 chance that US inflation in 2008Q3 is above" in printed and "exceeds 3%" in printed
    rows = hsbqr("backtest", *flags, "--format", "csv").table()
    assert (rows["shortfall"] > rows["gar"]).all()
    assert ((rows["chance_beyond_threshold"] > 0.5) == (rows["median"] > 3)).all()
    assert hsbqr("backtest", *flags).out.count(" breach\n") - 1 == (rows["actual"] > rows["gar"]).sum() < 8
