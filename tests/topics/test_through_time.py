import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.analysis.drivers import REMAINDER, VOLATILITY, at_risk, driver_columns
from hsbqr_core.analysis.stress import StressPath
from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.information.building import build_sample
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.topics import drivers, term_structure, through_time
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.term_structure import BETTER, NOT_TESTED, UNCLEAR, WORSE
from hsbqr_core.topics.through_time import HINDSIGHT, SHORT
from tests.plain_words import jargon

Q, NO_DATA = pd.Period, BenchmarkData()
WORDS = ["one", "two", "three", "four", "five", "six", "seven", "eight"]
pytestmark = pytest.mark.usefixtures("shared_results")


def briefing_of(sample, **options):
    return Briefing(sample, NO_DATA, execute, **options)


@pytest.fixture(scope="module")
def factor(small):
    return small.replace(prior="factor")


def figures(sentence):
    return [float(each) for each in re.findall(r"([-+]?\d+\.\d+)(?:%| pts)", sentence)]


def test_the_charts_end_on_the_headline_add_up_and_speak_plainly(factor):
    sample = factor.replace(effort="auto", start=Q("2000Q1"))
    briefing = briefing_of(sample, is_horizon_chosen=True)
    (tail, parts), (term, singles) = through_time.sections(briefing), term_structure.sections(briefing)
    headline = [at_risk(forecast, sample) for forecast in (briefing.model.previous, briefing.model.latest)]
    line, bars, ahead = (section.data[0].frame for section in (tail, parts, term))
    assert list(line["gar"].iloc[-2:]) == pytest.approx(headline)
    assert line["distance"].iloc[-1] == pytest.approx(briefing.model.latest.distribution.median - headline[1])
    assert list(ahead.loc[0, ["gar", "year_ago"]]) == pytest.approx(list(line["gar"].iloc[[-1, -5]]))
    quarters = briefing.model.paths.draws()
    assert ahead.at[2, "gar"] == pytest.approx(np.quantile(quarters[:, :3].mean(axis=1), 0.05), abs=0.05)
    assert singles.data[0].frame.at[2, "gar"] == pytest.approx(np.quantile(quarters[:, 2], 0.05), abs=0.05)
    bands = [series for series in parts.charts[0].series if series.kind == "band"]
    rest = bands[0].base
    drawn = rest + sum(up.y - up.base for up in bands[::2]) - sum(down.y - down.base for down in bands[1::2])
    assert list(drawn) == pytest.approx(list(line["gar"])) == list(bars["gar"])
    assert list(rest) == pytest.approx(list(bars[VOLATILITY] + bars[REMAINDER]))
    assert line.set_index("target_date").at["2008Q4", "actual"] == pytest.approx(-8.85, abs=0.01)
    assert "2008Q4" in tail.charts[0].recessions and set(line["basis"]) == {SHORT}
    findings = [tail, parts, term, drivers.sections(briefing)[0]]
    assert all(each.is_finding for each in findings)
    assert jargon(" ".join(text for each in findings for text in (each.title, *each.text)), sample) == []


@pytest.mark.slow
def test_data_after_a_date_change_nothing_at_that_date(factor):
    date, values = Q("2008Q2"), factor.panel.values.copy()
    values.loc[date + 1 :] *= np.random.default_rng(0).uniform(0.98, 1.02, values.loc[date + 1 :].shape)
    other = build_sample(replace(factor.panel, values=values), factor.settings)

    def seen(sample):
        then = briefing_of(sample, origin=date)
        term = term_structure.term_structure(then).data[0].frame[["gar", "year_ago"]]
        whole, columns = through_time.history(briefing_of(sample)), driver_columns(then.model.backtest)
        return whole.parts, columns, through_time.tail(through_time.history(then)).data[0].frame, term

    ours, theirs = seen(factor), seen(other)
    for one, two in zip(ours[:2], theirs[:2], strict=True):
        pd.testing.assert_frame_equal(one[:date], two[:date], check_exact=True)
        assert not one.loc[date + 1].equals(two.loc[date + 1])
    for one, two in zip(ours[2:], theirs[2:], strict=True):
        pd.testing.assert_frame_equal(one, two, check_exact=True)


def test_a_crisis_before_the_record_is_shown_as_hindsight_and_never_scored(factor):
    late = briefing_of(factor.replace(start=Q("2005Q1"), end=Q("2012Q4")))
    assert through_time.needs_hindsight(late.sample) and not through_time.needs_hindsight(factor)
    assert Q("2001Q3") in through_time.crises_left_out(factor)
    tail = through_time.tail(past := through_time.history(late, with_hindsight=True))
    assert list(past.basis.index[past.basis != HINDSIGHT]) == list(late.model.backtest.origins)
    assert past.basis[Q("2008Q3")] == HINDSIGHT and "Up to 2010Q1 (dotted) is hindsight" in " ".join(
        tail.text
    )
    assert "2008" not in tail.title and "2009" not in tail.title


@pytest.mark.slow
def test_each_horizon_with_enough_outcomes_is_judged_by_its_own_tail_score(factor, monkeypatch):
    briefing = briefing_of(sample := factor.replace(start=Q("1988Q4"), effort="auto"))
    every = term_structure.term_structure(briefing).data[0].frame
    assert list(every["outcomes_scored"]) == [38, 36, 34, 32, 30, 0, 0, 0]
    assert set(every["record"][5:]) == {NOT_TESTED}
    monkeypatch.setattr(term_structure, "_QUICK_TO_TEST", 0)
    on_large_data = term_structure.term_structure(briefing).data[0].frame
    assert on_large_data[:4].equals(every[:4]) and set(on_large_data["record"][4:]) == {NOT_TESTED}
    with_stress = replace(briefing, is_report=True, stress=(StressPath("Slump", np.full(4, -0.01)),))
    assert term_structure.term_structure(with_stress).data[0].frame.equals(every)
    for row in every.iloc[[0, 2]].itertuples():
        losses = []
        for model in ("factor", "historical"):
            past = execute(backtest_run(model, sample.replace(horizon=row.horizon), NO_DATA))
            miss = past.actual - past.quantiles(0.05)
            losses.append(np.maximum(0.05 * miss, -0.95 * miss)[np.isfinite(miss)])
        assert row.tail_score_over_history == pytest.approx(losses[0].mean() / losses[1].mean())
        assert (row.record == UNCLEAR) == (diebold_mariano(*losses, row.horizon) >= 0.05)
    for row in every.iloc[:5].itertuples():
        past = execute(backtest_run("factor", sample.replace(horizon=row.horizon), NO_DATA))
        assert row.year_ago == at_risk(past.at(sample.origins[-1] - 4), sample)


@pytest.mark.parametrize("level", [0.05, 0.95])
def test_the_sentences_on_history_follow_generated_paths(small, level):
    sample, sign, rng = small.replace(level=level), 1 if level > 0.5 else -1, np.random.default_rng(1)
    for length in rng.integers(5, 30, 40):
        origins = pd.period_range("2000Q1", periods=length, freq="Q")
        parts = pd.DataFrame(
            rng.normal(size=(length, 4)), origins, ["Credit", "Prices", VOLATILITY, REMAINDER]
        )
        gar = parts.sum(axis=1)
        worst, said = max(origins, key=lambda at: sign * gar[at]), through_time.tail_sentence(gar, sample)
        is_now = worst == origins[-1]
        expected = [gar.iloc[-1], gar.iloc[-5]]
        if not is_now:
            expected.append(gar[worst])
        assert figures(said) == pytest.approx(expected, abs=0.051)
        assert ("its worst in this record" if is_now else f"for {worst + 1}") in said

        title, year = through_time.drivers_sentences(parts, sample)
        size, name = max((sign * parts[each].iloc[-1], each) for each in ("Credit", "Prices"))
        leads = f"now comes from {name.lower()} ({sign * size:+.2f} pts)"
        assert (leads if size > 0.005 else "No economic driver") in title
        moves = sign * (parts.iloc[-1] - parts.iloc[-5])
        assert ("more risk" in year) == (moves.max() > 0.005)
        assert figures(year)[0] == pytest.approx(
            sign * (moves.max() if "more risk" in year else moves.min()), abs=0.006
        )


def test_the_pandemic_is_not_the_worst_unless_it_is_now(small):
    gar = pd.Series([-4.0, -1, -30, -2], pd.PeriodIndex(["2009Q1", "2019Q3", "2020Q2", "2024Q1"], freq="Q"))
    assert "-4.0% at its worst outside the pandemic, for 2009Q2" in through_time.tail_sentence(gar, small)
    assert through_time.tail_sentence(gar[:3], small).endswith("-30.0%, its worst in this record.")


def horizons_in(phrase):
    ranges = re.findall(rf"\b({'|'.join(WORDS)})(?: to (\w+))?", phrase)
    return [
        h + 1 for first, last in ranges for h in range(WORDS.index(first), WORDS.index(last or first) + 1)
    ]


@pytest.mark.parametrize("level", [0.05, 0.95])
def test_the_sentences_on_the_term_structure_follow_generated_paths(small, level):
    sample, sign, rng = small.replace(level=level), 1 if level > 0.5 else -1, np.random.default_rng(2)
    for _ in range(40):
        gar = pd.Series(rng.normal(size=8).cumsum().round(1), range(1, 9))
        gap = (rng.normal() + rng.normal(0, 0.5, 8).cumsum()).round(1)
        numbers = pd.DataFrame({"gar": gar, "year_ago": gar - sign * gap, "noise": 0.0})
        said = term_structure.year_ago_sentence(numbers, sample)
        for way, where in (("higher", gar.index[gap > 0]), ("lower", gar.index[gap < 0])):
            phrase = "".join(re.findall(rf"{way}([^,]*)", said))
            if "every horizon" in phrase:
                assert len(where) == 8
            elif phrase.startswith(" at "):
                assert horizons_in(phrase)[0] == len(where)
            else:
                assert horizons_in(phrase) == list(where)

        assert figures(term_structure.slope_sentence(gar, sample)) == [gar[1], gar[8]]

        records = pd.Series(rng.choice([BETTER, UNCLEAR, WORSE, NOT_TESTED], 8), gar.index)
        said = term_structure.record_sentence(records)
        phrases = {"better": BETTER, "no clear difference": UNCLEAR, "worse": WORSE, "Not tested": NOT_TESTED}
        for words, record in phrases.items():
            named = horizons_in("".join(re.findall(rf"{words}(.*?) ahead", said)))
            assert named == list(gar.index[records == record])
