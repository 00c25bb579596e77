from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.evaluation.records import Period
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.topics import monitor, record
from hsbqr_core.topics.outlook import summary
from hsbqr_core.topics.record import judge


def history(sample):
    return execute(backtest_run("historical", sample, BenchmarkData()))


def moved(backtest, model, shifts):
    pairs = zip(backtest.forecasts, np.broadcast_to(shifts, len(backtest.forecasts)), strict=True)
    return Backtest(
        model, backtest.sample, tuple(replace(f, distribution=f.distribution.shifted(by)) for f, by in pairs)
    )


def cautious(small):
    """History's line moved up, but for the financial crisis, which it misses narrowly."""
    past = history(small.replace(start=None))
    misses = np.nan_to_num(past.actual - past.quantiles(0.05))
    return moved(past, "horseshoe", np.minimum(1, misses + 2))


def tail_score(backtest):
    misses = (backtest.actual - backtest.quantiles(0.05))[:-1]
    return np.mean(np.maximum(0.05 * misses, -0.95 * misses))


def test_a_poor_record_is_a_warning_and_a_short_one_says_so(small):
    fair = history(small)
    rosy = moved(fair, "horseshoe", 4)
    verdict, below = judge(rosy, fair), int((rosy.actual < rosy.quantiles(0.05)).sum())
    assert verdict.check.plain == verdict.headline
    assert "understated the risk in the past, and history alone was a better guide" in verdict.headline
    assert (
        f"The misses of history alone were {1 - tail_score(fair) / tail_score(rosy):.0%} smaller"
        in verdict.margin
    )
    assert verdict.count == (
        f"In {len(fair.forecasts) - 1} past quarters the outcome fell below this line {below} times; "
        "about 2 would be right."
    )
    assert judge(fair, rosy).margin == "" and "So short a record proves little" in judge(fair).statistics
    assert "proves little" not in judge(history(small.replace(start=None))).statistics


@pytest.mark.parametrize(
    ("quarters", "headline", "chance"),
    [
        (
            slice(None),
            "The record is sound, but the survey of forecasters did better. Its misses",
            "is unlikely to be",
        ),
        (
            slice(-9, -8),
            "The record supports this forecast. The misses of the survey of forecasters",
            "could be",
        ),
    ],
)
def test_a_benchmark_is_said_to_have_done_better_only_if_that_is_no_chance(small, quarters, headline, chance):
    """The survey knows the outcome: always, or in 2008Q4 alone."""
    own = cautious(small)
    shifts = np.zeros(len(own.forecasts))
    shifts[quarters] = np.nan_to_num(own.actual - own.quantiles(0.05))[quarters] - 0.1
    survey = moved(own, "spf-errors", shifts)
    assert judge(own).sentence == "The record supports this forecast."
    assert judge(own, moved(own, "abg", -5), survey).sentence == (
        f"{headline} were {1 - tail_score(survey) / tail_score(own):.0%} smaller, which {chance} chance."
    )


def test_a_lead_over_history_that_rests_on_one_quarter_is_no_clear_difference(small):
    own = cautious(small)
    shifts = np.zeros(len(own.forecasts))
    shifts[-9] = 10
    verdict = judge(own, moved(own, "historical", shifts))
    assert verdict.sentence == "The record is sound, but shows no clear difference from history alone."
    assert judge(own, moved(own, "historical", -5)).sentence == "The record supports this forecast."


@pytest.mark.usefixtures("shared_results")
def test_the_verdict_for_germany_a_year_ahead_names_the_crisis(hsbqr, real_data):
    flags = ["--horizon", "4", "--outcome", "average", "--end", "2016Q4", "--quantiles", "5"]
    said = hsbqr(
        "evaluate", "--data", real_data / "euro" / "DEdata.xlsx", "--predictors", "GDP_DE", *flags
    ).out
    assert "missed the downturn of 2008–09 by far" in said and "supports" not in said


@pytest.mark.parametrize(
    ("end", "last", "said"), [("2023Q4", None, True), ("2020Q2", None, True), ("2023Q4", "2019Q4", False)]
)
def test_the_count_and_the_scope_agree_on_whether_2020_is_left_out(small, end, last, said):
    recent = history(small.replace(end=pd.Period(end)))
    verdict = judge(recent, period=Period(last=last and pd.Period(last), include_2020=False))
    assert ("2020 is left out" in verdict.count) == ("without 2020" in verdict.statistics) == said
    assert judge(recent, period=Period(include_2020=True)).count.endswith("would be right.")


@pytest.mark.usefixtures("shared_results")
def test_slides_page_monitor_and_command_quote_one_verdict(pandemic, hsbqr):
    verdict, page = record.verdict_of(pandemic.model), summary(pandemic)
    year, _, finding, past, rivals, *_ = sections = record.sections(pandemic)
    assert [section for section in sections if section.is_finding] == [year]
    assert year.title.lower() == f"a year ahead, {record.verdict_of(pandemic.year.model).headline.lower()}"
    assert (
        finding.title == verdict.headline and verdict.margin in finding.text and verdict.sentence in past.text
    )
    assert verdict.sentence in " ".join([*page.text, *(check.sentence for check in page.checks)])
    assert monitor.verdicts({"growth": pandemic.model}) == {"Growth": verdict.sentence}
    flags = ["--predictors", "|".join(pandemic.sample.settings.predictors), "--effort", "quick"]
    assert verdict.sentence in hsbqr("evaluate", "--start", "2004Q1", "--end", "2022Q4", *flags).out
    now = rivals.tables[0].frame.set_index("Model")["Newest figure at risk"]
    assert now["Historical quantiles"] == history(pandemic.sample).quantiles(0.05)[-1]


def test_a_lead_that_history_has_overturned_of_late_is_said_to_be_old(small):
    """The model knows every outcome until ten years ago, and is too cautious since."""
    past = history(small.replace(start=None))
    shifts = np.nan_to_num(past.actual - past.quantiles(0.05)) - 0.1
    shifts[-41:] = -8
    verdict = judge(moved(past, "horseshoe", shifts), past)
    assert verdict.winner is None
    assert verdict.margin.endswith("In the last ten years history alone was ahead, which could be chance.")
