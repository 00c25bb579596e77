import numpy as np
import pandas as pd
import pytest

from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions


def test_a_bundled_panel_joined_to_own_data_credits_both(tmp_path):
    quarters = load_panel("bundled").values.index
    path = tmp_path / "mine.csv"
    pd.DataFrame({"spread": np.sin(np.arange(len(quarters)))}, quarters).to_csv(path)
    assert load_panel(path).credit == "Source: own data"
    assert (
        load_panel(["bundled", path]).credit == "Sources: FRED-MD (McCracken and Ng), St. Louis Fed; own data"
    )


@pytest.mark.parametrize(
    ("name", "country", "publisher"),
    [
        ("agencies/estat_irt_lt_mcby_m.tsv", "DE", "Eurostat"),
        ("agencies/imf_ifs_japan.xlsx", None, "IMF"),
        ("agencies/ons_abmi.csv", None, "Office for National Statistics"),
        ("agencies/5206001_Key_Aggregates.xlsx", None, "Australian Bureau of Statistics"),
        ("user/GaR-data.csv", None, "FRED, St. Louis Fed"),
        ("fredqd/2020-05-QD.csv", None, "FRED-QD"),
        ("euro/DEdata.xlsx", None, "EA-MD-QD (Barigozzi, Lissona and Tonni), CC BY-NC 4.0"),
        ("user/example_data.csv", None, "own data"),
    ],
)
def test_a_file_is_credited_to_its_publisher(real_data, name, country, publisher):
    assert load_panel(real_data / name, ReadOptions(country=country)).credit.startswith(
        f"Source: {publisher}"
    )
