"""What is said of a chart follows from its numbers, whatever course they take."""

import re

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.topics.news import range_sentence
from hsbqr_core.topics.outlook import fan_sentences
from hsbqr_core.wording.headline import in_sentence, named_target


def courses():
    rng = np.random.default_rng(0)
    for _ in range(200):
        middle, reach = (
            rng.normal(1, rng.choice([0.02, 2]), 4),
            3 + rng.choice([0.01, 1]) * rng.uniform(-1, 1, 4),
        )
        quarters = ["2011Q1", "2011Q2", "2011Q3", "2011Q4"]
        yield pd.DataFrame(
            {"quarter": quarters, "q0.05": middle - reach, "q0.50": middle, "q0.95": middle + reach}
        )


@pytest.mark.slow
def test_the_fans_title_quotes_its_own_points_and_hides_no_dip(small):
    for numbers in courses():
        title, span = fan_sentences(small, "quarter", numbers)
        middle = numbers.set_index("quarter")["q0.50"].round(1)
        quoted = {
            quarter: float(value) for value, quarter in re.findall(r"(\S+)%(?: annualised)? in (\w+)", title)
        }
        assert quoted == pytest.approx(dict(middle[list(quoted)])) and "2011Q4" in quoted
        assert ("be near" in title) == (middle.iloc[0] == middle.iloc[-1])
        outside = (middle - middle.clip(min(quoted.values()), max(quoted.values()))).abs().max()
        assert outside <= 0.8 or "by way of" in title
        assert list(map(float, re.findall(r"(\S+)%", span))) == list(
            numbers.iloc[-1][["q0.05", "q0.95"]].astype(float).round(1)
        )


def test_news_is_said_to_narrow_the_range_only_when_it_did(small):
    seen = set()
    for numbers in courses():
        first, *_, last = (numbers["q0.95"] - numbers["q0.05"]).round(1)
        seen.add(word := "narrowed" if last < first else "widened" if last > first else "stayed")
        assert word in range_sentence(numbers, small) and f"{last} points" in range_sentence(numbers, small)
    assert len(seen) == 3


def test_a_title_keeps_its_capitals(own_sample):
    assert named_target(own_sample(names=("Producto Interno Bruto", "x"))) == "Producto Interno Bruto"
    assert [in_sentence(each) for each in ("Real GDP growth", "Change in Unemployment rate")] == [
        "real GDP growth",
        "the change in unemployment rate",
    ]
