"""Two versions of a series in a user's own ZIP."""

import pytest

from hsbqr_core.sources.load import read_panel
from hsbqr_core.sources.options import ReadOptions
from tests.checks.test_data import economy
from tests.past_vintages import zipped


@pytest.mark.parametrize("other", ["raw/gdp.csv", "old/gdp.csv", "gdp_old.csv"])
def test_two_versions_of_a_series_in_ones_own_zip_are_a_warning_until_one_is_chosen(other):
    content = zipped({"gdp.csv": economy(0).to_csv(), other: economy(1).round(3).to_csv()})
    (check,) = read_panel(content, "a.zip").warnings
    assert check.code == "two-copies" and check.detail.startswith(f"gdp.csv was read, and {other} has")
    chosen = read_panel(content, "a.zip", ReadOptions(sheet=other))
    assert not chosen.warnings and chosen.values["gdp"].tolist() == economy(1)["gdp"].round(3).tolist()


def test_an_equal_copy_in_ones_own_zip_is_no_warning():
    assert not read_panel(zipped(dict.fromkeys(["a/x.csv", "b/x.csv"], economy().to_csv())), "a.zip").warnings
