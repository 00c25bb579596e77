"""US data as they were published: as of a month, FRED-MD's vintage of that month and the next month's GDP."""

import hashlib
from dataclasses import dataclass
from functools import cached_property, lru_cache

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.panel import US_GDP, Panel
from hsbqr_core.sources.publishers import fred_md, gdp_vintages
from hsbqr_core.sources.publishers.months import quarterly_means
from hsbqr_core.sources.publishers.renamed import id_among
from hsbqr_core.sources.publishers.st_louis import FRED_MD
from hsbqr_core.sources.store import StoredFile

HOW_TO_GET = (
    "Run `hsbqr data pull --real-time`, use the Data page, or give FRED-MD's archives and routputMvQd.xlsx "
    "to `hsbqr data add`."
)


@dataclass(frozen=True)
class Archive:
    """It holds only the identity of its files, so it pickles cheaply and its copies share what was read."""

    vintages: tuple[StoredFile, ...]
    gdp: StoredFile
    end: pd.Period | None = None  # later vintages of GDP are ignored

    def __reduce__(self) -> tuple:
        return _archive, (self.vintages, self.gdp, self.end)

    @cached_property
    def months(self) -> pd.PeriodIndex:
        """The as-of months that have both a vintage and GDP, oldest first."""
        both = [month for month in self._files if month in self._gdp_history]
        return pd.PeriodIndex(both, freq="M")

    def starts(self, month: pd.Period) -> dict[str, pd.Period]:
        """The first quarter of each monthly series in that vintage, without making its panel."""
        return _starts(self._file(month))

    def until(self, month: pd.Period) -> "Archive":
        """As it stood at the end of that month."""
        if month < self.months[0]:
            raise InputError(
                f"The first stored vintage, {self.months[0]}, is later than the end, {month.asfreq('Q')}. "
                "Choose a later end (--end)."
            )
        return _archive(tuple(file for at, file in self._files.items() if at <= month), self.gdp, month)

    def digest(self, month: pd.Period) -> bytes:
        """Of that vintage and its GDP alone, so storing other months leaves it as it is."""
        vintage, gdp = store.summary(self._file(month)).digest, _gdp(self.gdp, month)
        return hashlib.sha256(vintage.encode() + gdp.index.asi8.tobytes() + gdp.to_numpy().tobytes()).digest()

    def panel(self, month: pd.Period) -> Panel:
        return _panel(self._file(month), self.gdp)

    def history(self, column: str) -> pd.DataFrame:
        """One series' raw quarters (rows) as of each month (columns). GDP's go back before `months`."""
        return _history(self, column)

    @cached_property
    def _files(self) -> dict[pd.Period, StoredFile]:
        months = pd.PeriodIndex([file.id for file in self.vintages], freq="M")
        return dict(zip(months, self.vintages, strict=True))

    @cached_property
    def _gdp_history(self) -> pd.DataFrame:
        table = gdp_vintages.by_month(self.gdp)
        return table.set_axis(table.columns - 1, axis="columns").loc[:, : self.end]

    def _file(self, month: pd.Period) -> StoredFile:
        if month in self.months:
            return self._files[month]
        lacks = f"GDP as known in {month + 1}" if month in self._files else f"FRED-MD's vintage {month}"
        advice = f" {HOW_TO_GET}" if month >= pd.Period(fred_md.FIRST_VINTAGE) else ""
        raise InputError(
            f"There are no data as of {month}: {lacks} is not stored. The stored months run from "
            f"{self.months[0]} to {self.months[-1]}.{advice}"
        )


def has_archive() -> bool:
    """Whether there is a past to show. An ordinary pull stores one vintage, which is not yet one."""
    return gdp_vintages.stored() is not None and len(store.stored_ids(FRED_MD)) > 1


def load_archive() -> Archive:
    """Every stored vintage of FRED-MD, with the vintages of GDP."""
    vintages, gdp = store.stored_files(FRED_MD), gdp_vintages.stored()
    if not vintages or gdp is None:
        lacks = "the vintages of GDP" if vintages else "FRED-MD's vintages" if gdp else "past vintages"
        raise InputError(f"Real-time data need {lacks}, which are not stored. {HOW_TO_GET}")
    archive = _archive(vintages, gdp, None)
    if archive.months.empty:
        raise InputError(f"No stored vintage of FRED-MD has the next month's GDP beside it. {HOW_TO_GET}")
    return archive


@lru_cache(maxsize=8)
def _archive(vintages: tuple[StoredFile, ...], gdp: StoredFile, end: pd.Period | None) -> Archive:
    return Archive(vintages, gdp, end)


@lru_cache(maxsize=1024)
def _starts(file: StoredFile) -> dict[str, pd.Period]:
    values = fred_md.monthly_values(file)[0].values
    firsts = values.index[values.notna().to_numpy().argmax(axis=0)].asfreq("Q")
    return dict(zip(values.columns, firsts, strict=True))


@lru_cache(maxsize=1024)
def _gdp(file: StoredFile, month: pd.Period) -> pd.Series:
    return gdp_vintages.known_by(file, month + 1)


@lru_cache(maxsize=16)
def _panel(vintage: StoredFile, gdp: StoredFile) -> Panel:
    return fred_md.vintage_panel(vintage, _gdp(gdp, pd.Period(vintage.id)), f"FRED-MD as of {vintage.id}")


@lru_cache(maxsize=8)
def _history(archive: Archive, column: str) -> pd.DataFrame:
    if column == US_GDP:
        return archive._gdp_history
    found = {}
    for month in archive.months:
        values = fred_md.monthly_values(archive._files[month])[0].values
        if name := id_among(column, values.columns):
            found[month] = quarterly_means(values[[name]])[name]
    if not found:
        raise InputError(f"No stored vintage of FRED-MD has the series '{column}'.")
    table = pd.DataFrame(found).sort_index()
    return table.loc[: table.last_valid_index()]
