import pytest

from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.kept.file_format import decode, encode
from hsbqr_core.runs.execute import execute
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.panel import Panel
from hsbqr_core.topics import since
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.kept import keeping_run
from tests.house_views import view_of_pairs
from tests.kept.economy import THEN, TODAY

pytestmark = pytest.mark.usefixtures("shared_results")
VIEW = "2015Q4=1,2016Q1=2"


def sample_of(frame):
    names, codes = {name: name for name in frame}, {"gdp": 5, "orders": 1, "mood": 1}
    panel = Panel(frame, codes, names, names, "Made up", "gdp", None, False, "level")
    return build_sample(panel, Settings(effort="quick"))


LAST_ROUND, THIS_ROUND = sample_of(THEN), sample_of(TODAY)


def briefing(sample, view, kept=None):
    return Briefing(
        sample, BenchmarkData(), execute, kept=kept, house_view=view and view_of_pairs(view, "log")
    )


def keep(view):
    return decode(encode(execute(keeping_run("last", briefing(LAST_ROUND, view)))))


def moves(today):
    found = since.columns(today)
    assert sum(found.values()) == pytest.approx(
        float(today.outlook.latest.distribution.quantile(0.05)), abs=1e-8
    )
    return {name.removeprefix("move_"): size for name, size in found.items() if size and name != "kept_gar"}


def test_the_view_is_kept_with_its_figures_and_the_models_own():
    kept, own = keep(VIEW), keep(None)
    assert (kept.house_view, own.house_view) == (view_of_pairs(VIEW, "log"), None)
    assert [each.distribution.median for each in kept.own[:2]] == pytest.approx([1, 2], abs=0.002)
    assert [each.row["model_gar"] for each in kept.own] == [each.row["gar"] for each in own.own]
    assert "house-view-far-out" in [check.code for check in kept.labels.checks]


def test_a_changed_view_is_its_own_part_and_an_unchanged_one_moves_nothing():
    kept = keep(VIEW)
    assert moves(briefing(LAST_ROUND, VIEW, kept)) == {}
    assert moves(briefing(LAST_ROUND, "2015Q4=0.25", kept)) == pytest.approx({"house_view": -0.75}, abs=0.002)
    assert list(moves(briefing(THIS_ROUND, "2016Q1=2", kept))) == ["new_data"]
    lowered = briefing(THIS_ROUND, "2016Q1=1.5", kept)
    assert moves(lowered)["house_view"] == pytest.approx(-0.5, abs=0.002)
    assert "House view: -0.50 pts." in since.explanation(lowered)


def test_the_parts_add_up_where_either_side_has_no_view():
    own = briefing(LAST_ROUND, None).model.latest.distribution.median
    assert moves(briefing(LAST_ROUND, VIEW, keep(None))) == pytest.approx({"house_view": 1 - own}, abs=0.002)
    assert moves(briefing(LAST_ROUND, None, keep(VIEW))) == pytest.approx({"house_view": own - 1}, abs=0.002)
    assert list(moves(briefing(THIS_ROUND, None, keep("2015Q4=1")))) == ["new_data"]
    assert "move_house_view" not in since.columns(briefing(THIS_ROUND, None, keep(None)))


def test_a_kept_year_that_has_since_ended_is_left_out():
    kept = keep("2015=2,2016Q1=2")
    assert list(moves(briefing(THIS_ROUND, "2016Q1=2", kept))) == ["new_data"]
