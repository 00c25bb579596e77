import pandas as pd
import pytest
from scipy import stats

from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.wording.headline import headline, tiles

NORMAL = Distribution(stats.norm.ppf(LEVELS, 2, 2))


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({}, "a 1-in-20 chance that real GDP growth in 2011Q1 is below -1.3%."),
        (
            {"horizon": 4, "outcome": "average", "level": 0.08},
            "an 8% chance that real GDP growth, averaged over 2011Q1–2011Q4, is below -0.8%.",
        ),
        (
            {"target": "UNRATE", "level": 0.5},
            "a 1-in-2 chance that the change in unemployment rate in 2011Q1 is below 2.00.",
        ),
    ],
)
def test_the_answer_follows_the_settings(small, changes, sentence):
    assert headline(small.but(**changes), pd.Period("2010Q4"), NORMAL) == f"There is {sentence}"


def test_tiles_show_each_measure_and_its_change(small):
    shown = [(tile.value, tile.change) for tile in tiles(small, NORMAL, NORMAL.shifted(-2))]
    assert shown == [("-1.3%", "+2.0 pts"), ("-2.1%", "+2.0 pts"), ("16%", "-34 pts"), ("2.0%", "+2.0 pts")]
