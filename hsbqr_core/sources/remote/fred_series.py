"""Search FRED, and add a series to the US panels."""

import os
import re
from collections.abc import Callable
from typing import TypeVar

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.files.frequency import to_quarters
from hsbqr_core.sources.files.guesses import guess_code
from hsbqr_core.sources.panel import transform
from hsbqr_core.sources.remote.fred_client import FredClient

Result = TypeVar("Result")

_SEARCH_COLUMNS = {
    "id": "id",
    "title": "title",
    "frequency": "frequency",
    "units": "units",
    "seasonal_adjustment": "adjustment",
    "observation_start": "first",
    "observation_end": "last",
}


def search_fred(text: str, key: str | None = None, limit: int = 25) -> pd.DataFrame:
    """FRED's best matches, as text. Without `key`, FRED_API_KEY is used."""
    if not text.strip():
        raise InputError("Type a few words or a series id to search FRED.")

    def search(fred: FredClient) -> pd.DataFrame:
        found = fred.search(text.strip(), limit=limit)
        if found is None:
            return pd.DataFrame(columns=list(_SEARCH_COLUMNS.values()))
        table = (
            found[list(_SEARCH_COLUMNS)].rename(columns=_SEARCH_COLUMNS).reset_index(drop=True).astype(str)
        )
        return table.assign(first=table["first"].str[:10], last=table["last"].str[:10])

    return _with_client(key, search)


def add_fred_series(series_id: str, key: str | None = None, code: int | None = None) -> store.Dataset:
    """Store a series as averages of complete quarters. Without `code`, its transformation is guessed."""
    name = series_id.strip().upper()
    if not store.ID_PATTERNS[store.FRED_SERIES].fullmatch(name):
        raise InputError(
            "A FRED series id has only letters, digits and underscores, as in T10Y2Y. Search for it."
        )

    def download(fred: FredClient) -> store.Dataset:
        about, observations = fred.get_series_info(name), fred.get_series(name)
        if observations.dropna().empty:
            raise InputError(f"FRED has no observations of {name}. Choose another series.")
        values = to_quarters(list(observations.index.date), {name: observations.to_numpy(dtype=float)}).values
        if values[name].count() == 0:
            raise InputError(f"{name} does not cover a whole quarter. Choose another series.")
        chosen = guess_code(f"{about['title']} {about['units']}", values[name]) if code is None else code
        transform(values[name], chosen)
        return store.Dataset(store.FRED_SERIES, name, about["title"], values, {name: chosen})

    dataset = _with_client(key, download)
    store.save(dataset)
    return dataset


def _with_client(key: str | None, use: Callable[[FredClient], Result]) -> Result:
    key = (key or os.environ.get("FRED_API_KEY", "")).strip()
    if not key:
        raise InputError(
            "This needs a FRED API key, which is free with a FRED account. Enter it, or set FRED_API_KEY."
        )
    if not re.fullmatch(r"[A-Za-z0-9]+", key):
        raise InputError("A FRED API key has only letters and digits. Copy it again from your FRED account.")
    try:
        return use(FredClient(key))
    except InputError as error:
        message = re.sub(key, "[key]", str(error), flags=re.IGNORECASE)
    except (ValueError, TypeError, KeyError):  # fredapi's ways of failing on an incomplete reply
        message = "FRED's reply could not be understood. Try again later."
    # Raised outside the handlers, so that no earlier exception is chained to it.
    raise InputError(message)
