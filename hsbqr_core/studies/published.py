"""The figures in the tables of Kohns and Szendrei (2020), arXiv:2006.07655."""

from pathlib import Path

import pandas as pd


def beside_published(ours: pd.DataFrame, study: str, keys: list[str]) -> pd.DataFrame:
    """Adds a `published_` column for each of the study's statistics, blank where the paper has no figure."""
    published = pd.read_csv(Path(__file__).with_name(f"published_{study}.csv"), index_col=keys)
    return ours.join(published.add_prefix("published_"), on=keys)
