"""FRED-MD: the St. Louis Fed's monthly series, one file for each monthly vintage since 1999-08.

A vintage is the monthly news of the same vintage of FRED-QD and, with GDP as then known, a panel of its own.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources import credits, store
from hsbqr_core.sources.catalogue import describe, has_fred_names
from hsbqr_core.sources.fetch import DownloadError
from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.panel import US_GDP, Monthly, Panel
from hsbqr_core.sources.publishers import base, gdp_vintages, st_louis
from hsbqr_core.sources.publishers.base import REAL_TIME, Download, DownloadRequest, Fetched, Fetcher
from hsbqr_core.sources.publishers.months import bearable_codes, gap_notes, quarterly_means
from hsbqr_core.sources.publishers.renamed import NEW_IDS
from hsbqr_core.sources.publishers.st_louis import FRED_MD, Site, fetch_first, possible_vintages, us_panel
from hsbqr_core.sources.store import StoredData, StoredFile

FIRST_VINTAGE = "1999-08"
_EARLY_ARCHIVE, _EARLY_ARCHIVE_END = "historical_fred-md.zip", "2014-12"
# Months behind the vintage's last, as in most vintages of 2020-2024. The other series reach that month.
_USUALLY_LATE = {
    **dict.fromkeys(("ACOGNO", "BUSINVx", "CMRMTSPLx", "ISRATIOx", "HWI", "HWIURATIO", "TWEXMMTH"), 1),
    **dict.fromkeys(("CONSPI", "DTCOLNVHFNM", "DTCTHFNM", "NONREVSL"), 1),
    **dict.fromkeys(("S&P PE ratio", "S&P div yield"), 2),
}


def monthly_values(file: StoredFile) -> tuple[Monthly, list[str]]:
    """A vintage under today's ids, with notes on any code that had to change."""
    dataset = store.read(file)
    if _is_misnamed(file):
        raise InputError(
            f"The stored file {file.path} ends in {dataset.values.index[-1]}, so it is a later vintage under "
            f"the name of {file.id}. Pull or add the true one, or delete it."
        )
    names = {old: new for old, new in NEW_IDS.items() if new not in dataset.codes}
    values = dataset.values.rename(columns=names)
    stated = {names.get(name, name): code for name, code in dataset.codes.items()}
    codes, notes = bearable_codes(values, stated)
    return Monthly(values, codes, usual_lags={name: _USUALLY_LATE.get(name, 0) for name in codes}), notes


def _is_misnamed(file: StoredFile) -> bool:
    """Earlier releases stored a vintage that holds its own month."""
    return store.summary(file).span.split()[-1] >= file.id


def paired_with(quarterly_id: str) -> StoredFile | None:
    """The newest stored vintage that may be of the same month as that of FRED-QD."""
    files = (store.stored_file(FRED_MD, str(month)) for month in possible_vintages(quarterly_id)[::-1])
    return next(filter(None, files), None)


def news_for(quarterly_columns: Iterable[str], file: StoredFile) -> Monthly:
    """The two databases spell some series differently; the catalogue gives those one readable name."""
    monthly, _ = monthly_values(file)
    by_name = {describe(column).name: column for column in quarterly_columns if column not in monthly.codes}
    names = {column: by_name.pop(describe(column).name, column) for column in monthly.codes}
    codes = {names[column]: code for column, code in monthly.codes.items()}
    lags = {names[column]: lag for column, lag in monthly.usual_lags.items()}
    return Monthly(monthly.values.rename(columns=names), codes, makes_quarters=False, usual_lags=lags)


def vintage_panel(file: StoredFile, gdp: pd.Series, label: str, id: str | None = None) -> Panel:
    monthly, notes = monthly_values(file)
    means = quarterly_means(monthly.values).dropna(axis="columns", how="all")
    first = monthly.values.index[0].asfreq("Q")
    if gdp.index[-1] < first:
        raise InputError(f"GDP ends in {gdp.index[-1]}, before the first month of FRED-MD {file.id}.")
    quarters = pd.period_range(first, max(gdp.index[-1], means.last_valid_index() or first))
    values = pd.concat([gdp.reindex(quarters).rename(US_GDP), means.reindex(quarters)], axis="columns")
    codes = {US_GDP: 5, **{name: monthly.codes[name] for name in means.columns}}
    origins = (
        "Monthly series are averaged to quarters. Real GDP is the Philadelphia Fed's record of it as known "
        f"in the middle of {pd.Period(gdp.name).strftime('%B %Y')}."
    )
    every_note = (origins, *gap_notes(monthly.values), *notes)
    return us_panel(
        values, codes, label, every_note, monthly, id, (credits.FRED_MD, credits.PHILADELPHIA_FED)
    )


def _read(file: base.Candidate) -> StoredData | None:
    rows = file.sheet(lambda names: "sasdate" in names or (len(names) > 5 and has_fred_names(names)))
    if rows is None or rows is not file.sheet(lambda names: any("transform" in name for name in names)):
        return None
    table = file.table(rows)
    values, codes = st_louis.coded(file.series(table, "M"), table, "FRED-MD")
    if US_GDP in values:
        raise InputError(
            f"FRED-MD has no {US_GDP}; this file has. Give it as a file of your own (--data FILE)."
        )
    last = values.index[-1]
    vintage = st_louis.vintage_in(file.name) or str(last + 1)
    due = pd.Period(vintage) - 1
    lag = (due - last).n + 1
    mismatch = f"It is named as the {vintage} vintage, which ends in {due}, but ends in {last}."
    # Later months under an earlier name would be hindsight. Fewer months are only a loss.
    if lag < 1 or (lag > 2 and file.is_in_archive):
        raise InputError(f"{mismatch} Name it {last + 1}.csv if it is that vintage, or get a fresh copy.")
    if lag > 1:
        file.remarks.append(mismatch)
    return StoredData(FRED_MD, vintage, f"FRED-MD {vintage}", values, codes)


def _latest_parts(request: DownloadRequest) -> Iterator[Fetcher]:
    site = Site("md")
    yield site.newest
    # The two databases are not always updated on the same day.
    quarterly = st_louis.newest_first()[:1]
    monthly = store.stored_ids(FRED_MD)
    if not (quarterly and monthly):
        return
    id = quarterly[0].id
    wanted = possible_vintages(id)[-1]
    if paired_with(id) is None and (pd.Period(monthly[-1]) - wanted).n <= st_louis.MONTHS_BACK:
        yield from _loose_parts(site, [wanted], request)
        if paired_with(id) is None:
            request.remarks.append(
                f"{st_louis.vintage_label(id)} has no monthly news without FRED-MD {wanted}."
            )


def _archive_parts(request: DownloadRequest) -> Iterator[Fetcher]:
    """What is already stored is not fetched again, so an interrupted pull resumes."""
    site = Site("md")
    addresses = site.archive_addresses()
    archived = st_louis.months_of(addresses[0])

    def recent_archive() -> Fetched:
        nonlocal archived
        content, name = fetch_first(addresses, request.progress)
        archived = st_louis.months_of(name)  # it may end a year before the likeliest name
        return content, name

    if _lacking(pd.period_range(FIRST_VINTAGE, _EARLY_ARCHIVE_END, freq="M")):
        yield partial(fetch_first, [site.address_of(_EARLY_ARCHIVE)], request.progress)
    if _lacking(archived):
        yield recent_archive
    if stored := store.stored_ids(FRED_MD):
        yield from _loose_parts(site, pd.period_range(archived[-1] + 1, stored[-1], freq="M"), request)
        months = set(map(str, pd.period_range(FIRST_VINTAGE, stored[-1], freq="M")))
        if gaps := sorted(months - set(store.stored_ids(FRED_MD))):
            request.remarks.append(f"These vintages are still missing: {listing(gaps, 4)}.")


def _loose_parts(site: Site, vintages: Iterable[object], request: DownloadRequest) -> Iterator[Fetcher]:
    lacking = _lacking(vintages)
    failed = []

    def fetched(vintage: str) -> Fetched | None:
        request.progress("Fetching recent vintages", lacking.index(vintage), len(lacking))
        try:
            return site.vintage(vintage)
        except DownloadError as error:
            if error.is_missing:
                return None
            failed.append(vintage)
            raise

    # A server that is down would make each month wait in turn.
    yield from (partial(fetched, vintage) for vintage in lacking if len(failed) < 2)


def _lacking(vintages: Iterable[object]) -> list[str]:
    files = {id: store.stored_file(FRED_MD, id) for id in map(str, vintages)}
    return [id for id, file in files.items() if not (file and store.is_whole(file)) or _is_misnamed(file)]


def _menu() -> dict[str, str]:
    """The newest vintage alone. The others are reached by their ids, or as of their months."""
    if gdp_vintages.stored() is None:
        return {}
    return {f"{FRED_MD.prefix}{vintage}": f"FRED-MD {vintage}" for vintage in store.stored_ids(FRED_MD)[-1:]}


def _load(id: str) -> Panel | None:
    file = store.stored_file(FRED_MD, id.removeprefix(FRED_MD.prefix))
    gdp = gdp_vintages.stored()
    if file and gdp is None:
        raise InputError(f"FRED-MD has no GDP of its own. {gdp_vintages.HOW_TO_GET}")
    return _panel(file, gdp) if file and gdp else None


@lru_cache(maxsize=4)
def _panel(file: StoredFile, gdp: StoredFile) -> Panel:
    """The next month's GDP may not be out yet, so this takes the latest up to then."""
    known = gdp_vintages.known_by(gdp, pd.Period(file.id) + 1)
    return vintage_panel(file, known, f"FRED-MD {file.id}", f"{FRED_MD.prefix}{file.id}")


_download = partial(Download, address=lambda: st_louis.PAGE.url, brings=FRED_MD.name)
_DOWNLOADS = (
    _download(FRED_MD.name, "FRED-MD", (base.STANDARD, REAL_TIME), parts=_latest_parts, age=st_louis.age_of),
    _download("fred-md-archive", "FRED-MD's archive", (REAL_TIME,), parts=_archive_parts),
)
_PANELS = base.Panels(f"{FRED_MD.prefix}{st_louis.MONTH_ID}", _menu, _load)
PUBLISHER = base.Publisher((FRED_MD,), (), _read, _DOWNLOADS, _PANELS)
