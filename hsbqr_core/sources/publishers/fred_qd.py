"""FRED-QD: the St. Louis Fed's quarterly panel, one file for each monthly vintage."""

from functools import lru_cache

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources import credits, store
from hsbqr_core.sources.catalogue import has_fred_names
from hsbqr_core.sources.fetch import DownloadError
from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.files.decode.archives import ZipArchive, base_name
from hsbqr_core.sources.files.select.variants import named
from hsbqr_core.sources.panel import US_GDP, Panel, transform
from hsbqr_core.sources.publishers import base, fred_md, st_louis
from hsbqr_core.sources.publishers.base import Candidate, Download, DownloadRequest, Fetched, Publisher
from hsbqr_core.sources.publishers.st_louis import FRED_QD, MONTH_ID, PAGE, Site, vintage_in, vintage_label
from hsbqr_core.sources.store import Shelf, StoredData, StoredFile

# A whole archive is kept apart, so that it neither fills the menu nor changes the default.
ARCHIVED = Shelf("fred-qd-archive", MONTH_ID, is_packed=True, collection="FRED-QD vintages")


def _read(file: Candidate) -> StoredData | None:
    rows = file.sheet(lambda names: US_GDP.casefold() in names and has_fred_names(names) and len(names) > 5)
    if rows is None:
        return None
    table = file.table(rows)
    read = file.quarters(named([*table.series.values()]))
    values, codes = st_louis.coded(read.values, table, "FRED-QD")
    if read.monthly or US_GDP not in values:
        raise InputError(f"FRED-QD has quarterly rows and values for {US_GDP}; this file has not.")
    for name in values.columns[(values <= 0).any()]:
        transform(values[name], codes[name])  # refuses an impossible log now, not at each forecast
    # The content does not state its vintage, so a file without a credible one goes by its last quarter.
    vintage = vintage_in(file.name)
    last = values.last_valid_index()
    id = vintage if vintage and pd.Period(vintage, freq="Q") > last else f"to-{last}"
    shelf = ARCHIVED if file.is_in_archive and id == vintage else FRED_QD
    return StoredData(shelf, id, vintage_label(id), values, codes)


def _parts(request: DownloadRequest) -> list[base.Fetcher]:
    vintage = request.vintage
    return [Site("qd").newest if vintage is None else lambda: _named(vintage, request)]


def _named(vintage: str, request: DownloadRequest) -> Fetched:
    """One vintage's file, which is in the publisher's archive unless it is recent."""
    site = Site("qd")
    try:
        return site.vintage(vintage)
    except DownloadError as error:
        if not error.is_missing:
            raise
        addresses = site.archive_addresses()
        months = st_louis.months_of(addresses[0])
        if pd.Period(vintage) not in months:
            raise InputError(f"{error} Its archive runs from {months[0]} to {months[-1]}.") from None
    archive = ZipArchive(st_louis.fetch_first(addresses, request.progress)[0])
    names = [name for name in archive.tables() if vintage_in(name) == vintage]
    if not names:
        raise InputError("The publisher's archive does not hold it.")
    name, *others = [name for name in names if st_louis.is_revised(name)] or names
    if others:
        request.remarks.append(f"{name} was taken from the archive, which also holds {listing(others)}.")
    return archive.read(name), base_name(name)


def _load(id: str) -> Panel | None:
    file = store.stored_file(FRED_QD, id) or store.stored_file(ARCHIVED, id)
    return _panel(file, fred_md.paired_with(id)) if file else None


@lru_cache(maxsize=8)
def _panel(file: StoredFile, months: StoredFile | None) -> Panel:
    dataset = store.read(file)
    monthly = None
    notes = []
    if months:
        try:
            monthly = fred_md.news_for(dataset.values.columns, months)
        except InputError as error:
            notes.append(f"There is no monthly news. {error}")
    credit = credits.FRED_QD_AND_MD if monthly else credits.FRED_QD
    return st_louis.us_panel(
        dataset.values, dataset.codes, dataset.label, tuple(notes), monthly, file.id, (credit,)
    )


_DOWNLOAD = Download(FRED_QD.name, "FRED-QD", (base.STANDARD,), lambda: PAGE.url, _parts, age=st_louis.age_of)
_PANELS = base.Panels(FRED_QD.ids, lambda: store.labels(st_louis.newest_first()), _load)
PUBLISHER = Publisher((FRED_QD, ARCHIVED), (PAGE, st_louis.FILES), _read, (_DOWNLOAD,), _PANELS)
