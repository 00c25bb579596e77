import numpy as np
import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.information.settings import PAPER_PRESET, Settings, parse_horizons

UNUSUAL = Settings(
    target="S&P 500",
    quantiles=(0.025, 0.5),
    window=80,
    end=pd.Period("2019Q4"),
    predictors=("a|b", "Inventories, orders"),
)


@pytest.mark.parametrize("settings", [Settings(), PAPER_PRESET, UNUSUAL])
def test_settings_survive_a_url(settings):
    assert Settings.from_text(settings.to_text()) == settings


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [
        ("horizon", "9", "from 1 to 8"),
        ("horizon", "1.5", "whole number"),
        ("quantiles", "0.05,1.5", r"1.5 is outside \(0, 1\)"),
        ("quantiles", "0", "from 1 to 199"),
        ("quantiles", "nan", "outside"),
        ("quantiles", "five", "such as 0.05"),
        ("level", "150%", "outside"),
        ("level", "5", "Write 5% as 0.05"),
        ("window", "3", "at least 20"),
        ("window", "rolling", "such as 80"),
        ("prior", "ridge", "horseshoe, lasso"),
        ("seed", "-1", "0 or more"),
    ],
)
def test_impossible_settings_say_what_to_change(name, text, advice):
    with pytest.raises(InputError, match=advice):
        model_of(Settings.from_text({name: text}))


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("level", "15%", 0.15),
        ("level", "97.5 %", 0.975),
        ("window", "Rolling 50", 50),
        ("window", "Expanding", None),
        ("threshold", "-1%", -1),
        ("threshold", "−1.5", -1.5),
        ("quantiles", "3 levels", (0.25, 0.5, 0.75)),
        ("quantiles", "5%, 50%, 95%", (0.05, 0.5, 0.95)),
        ("horizon", "1 quarter ahead", 1),
        ("horizon", "4 quarters ahead", 4),
    ],
)
def test_a_setting_may_be_typed_as_the_sidebar_shows_it(name, text, value):
    assert getattr(Settings.from_text({name: text}), name) == value


@pytest.mark.parametrize(
    ("text", "horizons"),
    [("4", [4]), ("1,4,8", [1, 4, 8]), ("1-8", [*range(1, 9)]), ("8, 1 - 3,2", [8, 1, 2, 3])],
)
def test_horizons_come_as_a_list_or_a_range(text, horizons):
    assert parse_horizons(text) == horizons


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("12", "not 12. Three-year horizons .* 15% to 29%"),
        ("1-12", "not 12. Three-year"),
        ("-1", r"not -1\.$"),
        ("8-1", "Write 1-8"),
        ("1,,4", "such as 1,4,8"),
        ("1.5", "whole number"),
    ],
)
def test_impossible_horizons_say_why(text, advice):
    with pytest.raises(InputError, match=advice):
        parse_horizons(text)


def test_levels_from_arithmetic_are_those_that_were_meant():
    levels = np.arange(0.05, 1, 0.05)
    assert Settings(quantiles=tuple(levels), level=1 - 0.95) == Settings()
    assert Settings.from_text({"quantiles": ",".join(map(str, levels))}) == Settings()
