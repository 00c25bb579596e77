"""Which stored tables make up an economy's data. No series is ever spliced from two editions."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.economies import Economy, find_economy
from hsbqr_core.sources.publishers.world.tables import (
    API,
    BIS,
    BIS_LAGS,
    INDICATORS,
    SHELF,
    WORKBOOK,
    Table,
    series_in,
    table_of,
    values_of,
)


@dataclass(frozen=True)
class Edition:
    """One economy's tables. It stays equal while their files do, which makes it a key for memoising."""

    economy: Economy
    month: str
    tables: tuple[tuple[str, Table], ...]  # by indicator

    def series(self, indicator: str, code: str | None = None) -> pd.Series | None:
        """The economy's own series, or that of the economy with this code. None if it is not stored."""
        table = dict(self.tables).get(indicator)
        return series_in(table, indicator, code or self.economy.code) if table else None


def stored_editions(until: str | None = None) -> Mapping[Economy, Edition]:
    """Each stored economy's newest edition, or its newest up to a month, in the order of their names."""
    return _editions(store.stored_files(SHELF), until)


def stored_months() -> list[str]:
    """The months of the World Bank's stored editions, oldest first."""
    tables = map(table_of, store.stored_files(SHELF))
    return sorted({table.edition for table in tables if table.origin != BIS})


@lru_cache(maxsize=8)
def _editions(files: tuple[store.StoredFile, ...], until: str | None) -> dict[Economy, Edition]:
    tables = sorted(map(table_of, files), key=lambda table: table.edition)
    newest = _bank_tables(tables)
    chosen = _bank_tables([table for table in tables if table.edition <= until]) if until else newest
    from_bis = [table for table in tables if table.origin == BIS]
    editions = {}
    for economy, from_bank in sorted(chosen.items()):
        month = max(table.edition for table in from_bank.values())
        is_superseded = from_bank != newest.get(economy)
        by_indicator = from_bank | _bis_tables(from_bis, month if is_superseded else None)
        editions[economy] = Edition(economy, month, tuple(by_indicator.items()))
    return editions


def _bank_tables(oldest_first: list[Table]) -> dict[Economy, dict[str, Table]]:
    """Each economy's newest, by indicator. A pull is whole, and counts unless GDP's workbook is newer."""
    workbooks = {table.subject: table for table in oldest_first if table.origin == WORKBOOK}
    by_economy = dict.fromkeys(_economies_in(workbooks.get("gdp")), workbooks)
    for table in oldest_first:
        economy = find_economy(table.subject) if table.origin == API else None
        if economy and (economy not in by_economy or table.edition >= by_economy[economy]["gdp"].edition):
            by_economy[economy] = dict.fromkeys(INDICATORS, table)
    return by_economy


def _economies_in(gdp: Table | None) -> list[Economy]:
    """A damaged table has none, and the inventory reports it."""
    with suppress(InputError):
        codes = [column.partition(":")[2] for column in values_of(gdp)] if gdp else []
        return list(filter(None, map(find_economy, codes)))
    return []


def _bis_tables(oldest_first: list[Table], month: str | None) -> dict[str, Table]:
    """The newest of each. An earlier edition keeps the first that reaches as far as its `month` needs."""
    chosen: dict[str, Table] = {}
    for table in oldest_first:
        held = chosen.get(table.subject)
        months_behind = 3 * (BIS_LAGS[table.subject] + 1)  # GDP itself is about a quarter behind
        if held is None or month is None or pd.Period(held.edition) < pd.Period(month) - months_behind:
            chosen[table.subject] = table
    return chosen
