"""FRED: search it and add a series to the US panels, or get the Chicago Fed's NFCI without a key."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, TypeVar

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources import credits, store
from hsbqr_core.sources.catalogue import ADDED_GROUP, is_known
from hsbqr_core.sources.files.interpret.guesses import explained_code
from hsbqr_core.sources.files.join.values import to_quarters
from hsbqr_core.sources.files.numbers import is_number
from hsbqr_core.sources.panel import Panel, transform
from hsbqr_core.sources.publishers.base import BENCHMARKS, Address, Candidate, Publisher, one_file
from hsbqr_core.sources.publishers.st_louis import FOREIGN
from hsbqr_core.sources.store import StoredData

if TYPE_CHECKING:  # slow to import, so that waits until the user asks for data
    from hsbqr_core.sources.publishers.fred_client import FredClient

API = Address("HSBQR_FRED_API_URL", "https://api.stlouisfed.org/fred")
SHELF = store.Shelf("fred-series", r"[A-Z0-9_]{1,60}")
# Many other countries' series are in US dollars, or are trade with the US.
_ABOUT_THE_US = re.compile(r"\b(for|in) (the )?(United States|U\.S\.|US)$|^(U\.S\.|US) (?!Dollar)")

Result = TypeVar("Result")

_RENAMED = {"seasonal_adjustment": "adjustment", "observation_start": "first", "observation_end": "last"}
_SEARCH_COLUMNS = ["id", "title", "frequency", "units", *_RENAMED.values()]
GRAPH = Address("HSBQR_FRED_GRAPH_URL", "https://fred.stlouisfed.org/graph/fredgraph.csv")


def search_fred(text: str, key: str | None = None, limit: int = 25) -> pd.DataFrame:
    """FRED's best matches, as text. Without `key`, FRED_API_KEY is used."""
    if not text.strip():
        raise InputError("Type a few words or a series id to search FRED.")

    def search(fred: "FredClient") -> pd.DataFrame:
        matches = fred.search(text.strip(), limit=limit)
        if matches is None:
            return pd.DataFrame(columns=_SEARCH_COLUMNS)
        table = matches.rename(columns=_RENAMED)[_SEARCH_COLUMNS].reset_index(drop=True).astype(str)
        return table.assign(first=table["first"].str[:10], last=table["last"].str[:10])

    return _with_client(key, search)


def add_fred_series(
    series_id: str, key: str | None = None, code: int | None = None
) -> tuple[StoredData, bool]:
    """Store a series as averages of complete quarters. Without `code`, its transformation is guessed.

    Also tells whether it replaced different data.
    """
    name = series_id.strip().upper()
    if not SHELF.accepts(name):
        raise InputError(
            "A FRED series id has only letters, digits and underscores, as in T10Y2Y. Search for it."
        )

    def download(fred: "FredClient") -> StoredData:
        about = fred.get_series_info(name)
        observations = fred.get_series(name)
        if observations.dropna().empty:
            raise InputError(f"FRED has no observations of {name}. Choose another series.")
        values = to_quarters(list(observations.index.date), {name: observations.to_numpy(dtype=float)}).values
        if values[name].count() == 0:
            raise InputError(f"{name} does not cover a whole quarter. Choose another series.")
        text = f"{about['title']} {about['units']}"
        chosen = explained_code(text, values[name]).code if code is None else code
        transform(values[name], chosen)
        return StoredData(SHELF, name, about["title"], values, {name: chosen})

    dataset = _with_client(key, download)
    return dataset, store.save(dataset) is not None


@lru_cache(maxsize=16)
def with_added_series(panel: Panel, files: tuple[store.StoredFile, ...]) -> Panel:
    for file in files:
        try:
            panel = _joined(panel, store.read(file))
        except InputError as error:
            panel = panel.noting(f"The added series {file.id} is left out. {error}")
    return panel


def _joined(panel: Panel, added: StoredData) -> Panel:
    name = added.id
    if name.casefold() in {column.casefold() for column in panel.values.columns}:
        raise InputError(f"{panel.label} has its own.")
    series = added.values[name].reindex(panel.values.index)
    if transform(series, added.codes[name]).isna().all():
        raise InputError(f"It covers {added.span}, outside {panel.label}.")
    is_us = (is_known(name) and name not in FOREIGN) or _ABOUT_THE_US.search(added.label)
    return replace(
        panel,
        values=panel.values.join(series),
        codes={**panel.codes, **added.codes},
        names={**panel.names, name: added.label},
        groups={**panel.groups, name: ADDED_GROUP},
        foreign=panel.foreign if is_us else panel.foreign | {name},
        added=panel.added | {name},
        credits=(*panel.credits, credits.FRED),
    )


def _with_client(key: str | None, use: Callable[["FredClient"], Result]) -> Result:
    from hsbqr_core.sources.publishers.fred_client import FredClient

    key = (key or os.environ.get("FRED_API_KEY", "")).strip()
    if not key:
        raise InputError(
            "This needs a FRED API key, which is free with a FRED account. Enter it, or set FRED_API_KEY."
        )
    if not re.fullmatch(r"[A-Za-z0-9]+", key):
        raise InputError("A FRED API key has only letters and digits. Copy it again from your FRED account.")
    try:
        return use(FredClient(key, API.url))
    except InputError as error:
        message = re.sub(key, "[key]", str(error), flags=re.IGNORECASE)
    except (ValueError, TypeError, KeyError):  # fredapi's ways of failing on an incomplete reply
        message = "FRED's reply could not be understood. Try again later."
    # Raised outside the handlers, so that no earlier exception is chained to it.
    raise InputError(message)


def _read_nfci(file: Candidate) -> StoredData | None:
    rows = file.sheet(lambda names: "nfci" in names)
    # A table of the NFCI beside other series is someone's own file.
    if rows is None or any(sum(map(is_number, row.cells[1:])) > 1 for row in rows[:300]):
        return None
    series = file.table(rows).series
    only = [replace(column, name="NFCI") for name, column in series.items() if name.upper() == "NFCI"]
    return StoredData(BENCHMARKS, "nfci", "NFCI", file.quarters(only).values) if only else None


_NFCI = one_file("nfci", "NFCI", lambda: f"{GRAPH.url}?id=NFCI")
PUBLISHER = Publisher((SHELF, BENCHMARKS), (API, GRAPH), _read_nfci, (_NFCI,))
