import numpy as np
import pytest

from hsbqr_core.evaluation.months import Case, month_records, month_samples, month_scores
from hsbqr_core.evaluation.records import Period
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.topics.calibration_by_month import hindsight_verdict, month_table, news_verdict
from tests.past_vintages import gdp_vintages, store_archive

pytestmark = pytest.mark.slow


def test_every_record_is_scored_on_the_same_dates_and_the_chosen_release(small):
    store_archive()
    sample = small.replace(real_time=True, release="first")
    samples = month_samples(sample)
    assert len(samples) == 8
    assert all((each.settings.real_time, each.settings.news) == case for case, each in samples.items())
    backtests = {
        case: execute(backtest_run("historical", each, BenchmarkData())) for case, each in samples.items()
    }
    records = month_records(backtests, sample, Period())
    first_release = 400 * np.log(gdp_vintages()["2009-02"]).diff()["2008Q4"]
    for record in records.values():
        assert record.origins.equals(records[Case(True, "1")].origins)
        assert record.actual[record.target_dates == "2008Q4"] == pytest.approx([first_release])
    assert not np.allclose(records[Case(True, "1")].at_risk, records[Case(False, "1")].at_risk)


def test_the_verdicts_and_the_table_follow_the_scores(make_backtest):
    means = {Case(False, "1"): 2, Case(True, "2"): 2, Case(True, "1"): 2.01, Case(True, "none"): 6}
    backtests = {case: make_backtest(mean=mean) for case, mean in means.items()}
    records = month_records(backtests, make_backtest().sample, Period())
    scores = month_scores(records)
    gain = 1 - scores["quantile_score"][2] / scores["quantile_score"][0]
    assert news_verdict(records).endswith(
        f"real-time tail score for US real GDP growth is {gain:.0%} better than with none."
    )
    assert hindsight_verdict(records).endswith("it looks the same as in real time.")
    assert {row for row, _ in month_table(scores).best} == {1, 2}
    assert news_verdict({case: record for case, record in records.items() if case.news != "none"}) is None
