"""A choice stays with its series, whatever the files are called."""

import pytest

from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.revising import Revision
from tests.sources.layouts import panel_frame

FRAME = panel_frame(length=24)
TITLE = "Peru: output"


def file_of(name, column="real_gdp", heading="value", times=1):
    return File(name, (times * FRAME[column]).rename(heading).to_csv().encode())


def revision(*files, **options):
    return Revision(OwnData(files, ReadOptions(**options)))


def target_of(revised):
    panel = revised.data.panel
    return panel.title, list(panel.values[panel.default_target])


def test_a_title_stays_with_its_series_when_a_likelier_target_joins_and_leaves():
    rival = file_of("b.csv", heading="real_gdp", times=2)
    joined = revision(file_of("a.csv"), title=TITLE).with_files({}, [rival])
    assert (
        target_of(joined) == target_of(joined.with_files({rival: None})) == (TITLE, list(FRAME["real_gdp"]))
    )


def test_files_that_swap_names_swap_no_choices():
    gdp, spread = file_of("a.csv"), file_of("b.csv", "spread")
    before = revision(gdp, spread, target="a", title=TITLE, groups=(("b", "Markets"),))
    after = before.with_files({gdp: file_of("b.csv"), spread: file_of("a.csv", "spread")})
    assert target_of(after) == target_of(before) and after.data.options.groups == (("a", "Markets"),)


@pytest.mark.parametrize("heading", ["value", "gdp"])
def test_a_removed_files_title_does_not_pass_to_a_series_of_the_same_name(heading):
    peru, chile = file_of("gdp.csv", heading=heading), file_of("b.csv", heading="gdp", times=2)
    after = revision(peru, chile, title=TITLE).with_files({peru: None})
    assert target_of(after) == (None, list(2 * FRAME["real_gdp"])) and after.dropped == ["gdp"]


def test_a_title_does_not_pass_to_the_next_guess_when_its_series_is_left_out():
    before = revision(File("a.csv", FRAME.to_csv().encode()), title=TITLE)
    assert before.corrected(filters=(("series!", "real_gdp"),)).data.panel.title is None


def test_date_value_files_are_paired_by_their_names_and_never_added_unasked():
    held = [file_of("gdp_2025q3.csv"), file_of("spread_2025q3.csv", "spread")]
    newer = [file_of("spread_2025q4.csv", "spread"), file_of("gdp_2025q4.csv")]
    assert revision(*held).likeliest_replaced(newer) == {newer[0]: held[1], newer[1]: held[0]}
    assert not revision(*held).only_adds_predictors(newer[0])
    assert not revision(*held).only_adds_predictors(file_of("chile.csv", heading="real_gdp"))
    assert revision(*held).only_adds_predictors(file_of("c.csv", "spread", "spread"))
