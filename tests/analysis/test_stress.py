import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from hsbqr_core.analysis import downturns
from hsbqr_core.analysis.stress import Downside, Judgement, StressPath, stress_table
from hsbqr_core.analysis.stress_export import fed_layout
from hsbqr_core.api.own_paths import read_stress_paths
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.results import Forecast, Paths
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.paths.request import Choices

MEAN, SPREAD = 2.0, 3.0
CORRELATION = 0.2 + 0.8 * 0.4 ** np.abs(np.subtract.outer(range(8), range(8)))


def paths_from(origin, margin):
    quarter = Forecast(origin, Distribution(margin.ppf(LEVELS)))
    return Paths((quarter,) * 8, np.linalg.cholesky(CORRELATION))


def downside_of(sample, margin=None):
    return Downside(sample, paths_from(sample.origins[-1], margin or stats.norm(MEAN, SPREAD)))


def falling(trough):
    return StressPath("Path", np.array([np.log1p(trough / 100), 0.02]))


@pytest.fixture(scope="module")
def sample():
    return build_sample(load_panel("bundled"), Settings(predictors=("GDPC1",), end=pd.Period("2024Q4")))


@pytest.fixture(scope="module")
def downside(sample):
    return downside_of(sample)


@pytest.mark.parametrize("trough", [-0.2, -1.0, -2.5])
def test_the_chance_agrees_with_an_independent_simulation_of_gaussian_quarters(downside, trough):
    scores = stats.multivariate_t(shape=CORRELATION, df=4, seed=1).rvs(40_000)
    growth = stats.norm(MEAN, SPREAD).ppf(stats.t.cdf(scores, 4))
    lowest = np.exp(growth.cumsum(axis=1) / 400).min(axis=1)
    expected = (lowest <= 1 + trough / 100).mean()
    assert Judgement(falling(trough), downside).chance == pytest.approx(expected, rel=0.07)


def test_the_chance_has_the_closed_form_of_quarters_that_move_as_one(sample):
    as_one = np.zeros((8, 8))
    as_one[:, 0] = 1
    paths = Paths(downside_of(sample).paths.quarters, as_one)
    expected = stats.norm(MEAN, SPREAD).cdf(400 * np.log(0.96) / 8)
    assert Judgement(falling(-4), Downside(sample, paths)).chance == pytest.approx(expected, abs=0.002)


@given(st.lists(st.floats(-0.04, 0.03), min_size=1, max_size=13), st.integers(0, 12), st.floats(0, 0.03))
@pytest.mark.slow
def test_a_deeper_path_is_never_more_likely(downside, changes, at, cut):
    deeper = np.array(changes) - cut * (np.arange(len(changes)) == at)
    mild, harsh = (Judgement(StressPath("", np.array(each)), downside) for each in (changes, deeper))
    assert harsh.chance <= mild.chance and harsh.past_share() <= mild.past_share()
    assert harsh.is_bound >= mild.is_bound


def test_a_path_that_never_falls_is_certain_to_be_matched(downside):
    row = stress_table([Judgement(StressPath("Base", np.full(13, 0.005)), downside)]).iloc[0]
    assert (row["trough"], row["chance"], row["past_share"]) == (0, 1, 1)
    assert pd.isna(row["trough_quarter"])


def test_only_eight_quarters_are_judged(downside):
    judged = Judgement(StressPath("Slow", np.full(12, np.log(0.99))), downside)
    assert (judged.trough, judged.trough_quarter) == (pytest.approx(100 * (0.99**8 - 1)), pd.Period("2026Q4"))
    assert judged.later_trough == (pytest.approx(100 * (0.99**12 - 1)), pd.Period("2027Q4"))


@pytest.mark.parametrize(("start", "rarest"), [("1970Q1", 50), ("2000Q1", 30), ("2012Q1", 15)])
def test_no_chance_is_finer_than_the_sample_supports(sample, start, rarest):
    downside = downside_of(sample.replace(start=pd.Period(start)))
    judged = Judgement(falling(-20), downside)
    assert judged.is_bound and judged.chance == 1 / rarest
    with pytest.raises(InputError, match=f"1 in {rarest} is the rarest"):
        downside.design(rarest + 1)


def test_history_counts_quarters_and_names_episodes(sample, downside):
    level = sample.panel.values["GDPC1"].loc["1970Q1":]
    falls = pd.Series({at: level[at + 1 : at + 8].min() / level[at] - 1 for at in level.index[:-8]})
    judged = Judgement(falling(-2.4), downside)
    assert judged.past_share() == pytest.approx((falls <= -0.024).mean())
    clear = falls.drop(pd.period_range("2018Q1", "2020Q4", freq="Q"))
    assert judged.past_share(with_2020=False) == pytest.approx((clear <= -0.024).mean())
    assert [each.name for each in judged.precedents] == ["1974–75", "1981–82", "2008–09", "2020"]
    assert [each.name for each in downside.downturns].count("2001") == 1
    assert [each.is_pandemic for each in judged.precedents] == [False, False, False, True]


@pytest.mark.parametrize("rates", [None, "quarter", "log"])
@pytest.mark.parametrize(("one_in", "mean"), [(25, MEAN), (25, 4.5), (10, 0), (50, MEAN)])
def test_a_designed_path_reads_back_at_its_odds(sample, rates, one_in, mean):
    downside = downside_of(sample, stats.norm(mean, SPREAD))
    written = fed_layout(downside.design(one_in), rates)
    assert written.startswith("Scenario Name,Date,Real GDP growth") and ",2025 Q1," in written
    (path,) = read_stress_paths([File("designed.csv", written.encode())], sample, Choices())
    judged = Judgement(path, downside)
    assert (path.name, path.start) == (f"1-in-{one_in} downturn", pd.Period("2025Q1"))
    assert 1 / judged.chance == pytest.approx(one_in, rel=0.04)
    assert np.abs(path.changes).max() < 0.02


def test_no_downturn_is_designed_where_the_paths_seldom_fall(sample):
    with pytest.raises(InputError, match="does not fall"):
        downside_of(sample, stats.norm(8, 2)).design(10)


def test_the_record_compares_with_the_falls_that_were_complete(sample):
    origins = pd.period_range("2006Q1", "2024Q4", freq="Q")[::2]
    record = downturns.fall_record(
        sample, [paths_from(origin, stats.norm(MEAN, SPREAD)) for origin in origins]
    )
    level = sample.panel.values["GDPC1"].loc["1970Q1":]
    falls = pd.Series(
        {at: 100 * min(level[at + 1 : at + 8].min() / level[at] - 1, 0) for at in level.index[:-8]}
    )
    assert record.history.loc["2009Q1", 0.05] == pytest.approx(np.quantile(falls[:"2007Q1"], 0.05))
    scored = [each for each in origins if each.year <= 2017 or each.year in (2021, 2022)]
    assert list(record.scored) == scored
    errors = falls[scored] - record.model[0.05].iloc[0]
    assert record.breaches(record.model)[0.05] == (errors < 0).mean() > 0
    assert record.losses(record.model) == pytest.approx(np.maximum(0.05 * errors, -0.95 * errors))


@pytest.mark.parametrize("target", ["UNRATE", "CPIAUCSL"])
def test_a_target_that_is_not_output_is_refused(sample, target):
    with pytest.raises(InputError, match="fall in output"):
        downturns.growth_meaning(sample.replace(target=target))
