from types import SimpleNamespace

import pandas as pd

from hsbqr_core.analysis.drivers import Split

LONG = "Chain volume measures, Seasonally Adjusted"


def groups(*names):
    panel = SimpleNamespace(names=dict(enumerate(names)), groups=dict.fromkeys(range(len(names)), "All"))
    return Split(SimpleNamespace(panel=panel), 7.0, pd.Series([1.0, 2.0, 4.0, 8.0][: len(names)]), {}).groups


def test_long_descriptions_of_one_subject_are_summed_under_it():
    found = groups(f"Income: {LONG}", f"Income: {LONG}, changes", f"Exports: {LONG}", "Jobs: industry")
    assert found.to_dict() == {"Income": 3, "Exports": 4, "Jobs: industry": 8}


def test_a_heading_that_all_share_is_no_subject():
    names = [f"Peru: {subject}, {LONG}" for subject in ("Income", "Exports", "Imports")]
    assert list(groups(*names).index) == names
