"""What FRED-QD and FRED-MD share: their panels' facts, their vintages' names and the St. Louis Fed's site."""

import html
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from urllib.parse import unquote, urljoin, urlsplit

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.catalogue import describe, recessions
from hsbqr_core.sources.fetch import Deadline, DownloadError, Progress, fetch, fetch_file, fetch_large
from hsbqr_core.sources.files.decode.archives import MAX_ARCHIVE_BYTES, base_name
from hsbqr_core.sources.files.join.join import stated_code
from hsbqr_core.sources.files.table.layout import DatedTable
from hsbqr_core.sources.meaning import PERCENT, Meaning
from hsbqr_core.sources.panel import US_GDP, Monthly, Panel
from hsbqr_core.sources.publishers.base import Address, Fetched
from hsbqr_core.sources.store import Shelf, StoredFile

_HOST = "https://www.stlouisfed.org"
PAGE = Address("HSBQR_FREDQD_PAGE_URL", f"{_HOST}/research/economists/mccracken/fred-databases")
FILES = Address(
    "HSBQR_FREDQD_FILES_URL", f"{_HOST}/-/media/project/frbstl/stlouisfed/research/fred-md/quarterly"
)

MONTH_ID = r"\d{4}-(0[1-9]|1[0-2])"
FRED_QD = Shelf("fred-qd", rf"{MONTH_ID}|to-\d{{4}}Q[1-4]")
FRED_MD = Shelf("fred-md", MONTH_ID, is_packed=True, collection="FRED-MD vintages", prefix="md-")
MONTHS_BACK = 12
_FIRST_ARCHIVED = {"md": "2015-01", "qd": "2018-05"}
_IN_NAME = re.compile(
    r"(?<!\d)(199\d|20\d\d)(?:(?:-rev-|[-_m])(0[1-9]|1[0-2])|m([1-9]))(?!\d)", re.IGNORECASE | re.ASCII
)
_LINK = re.compile(r"""href\s*=\s*["']([^"']+)["']""", re.IGNORECASE)
US_START = pd.Period("1970Q1")
_RISKS = {  # the first that a panel has
    "growth": (US_GDP,),
    "inflation": ("CPIAUCSL",),
    "unemployment": ("UNRATE",),
    "house prices": ("USSTHPI", "SPCS10RSA", "SPCS20RSA"),
}
FOREIGN = frozenset({"NIKKEI225"})


def vintages_in(filename: str) -> list[str]:
    return [
        f"{year}-{int(month or short):02}" for year, month, short in _IN_NAME.findall(base_name(filename))
    ]


def vintage_in(filename: str) -> str | None:
    """2026-04 for 2026-04-QD.csv, 2026-rev-04-qd.csv, FRED-QD_2026m04.csv or FRED-QD_2026m4.csv."""
    return next(iter(vintages_in(filename)), None)


def is_revised(filename: str) -> bool:
    """Whether the publisher issued it in place of a vintage's first file, as 2026-rev-08-qd.csv."""
    return "-rev-" in filename


def parse_vintage(text: str) -> str:
    if not _IN_NAME.fullmatch(text.strip()):
        raise InputError(f"'{text}' is not a vintage. Write its year and month, as in 2026-04.")
    return vintages_in(text)[0]


def possible_vintages(id: str) -> pd.PeriodIndex:
    """The month in an id or, for FRED-QD that goes by its last quarter, the three in which that is last."""
    if not id.startswith("to-"):
        return pd.period_range(id, periods=1, freq="M")
    return pd.period_range((pd.Period(id.removeprefix("to-"), "Q") + 1).asfreq("M", "start"), periods=3)


def age_of(id: str) -> int:
    """A vintage's age in months, at the least."""
    return (pd.Timestamp.today().to_period("M") - possible_vintages(id)[-1]).n


def newest_first() -> list[StoredFile]:
    """The stored vintages of FRED-QD, newest first."""
    return sorted(store.stored_files(FRED_QD), key=lambda file: possible_vintages(file.id)[0], reverse=True)


def vintage_label(id: str) -> str:
    return f"FRED-QD {id.replace('to-', 'to ')}"


def coded(values: pd.DataFrame, table: DatedTable, database: str) -> tuple[pd.DataFrame, dict[str, int]]:
    """The series under the catalogue's spelling, and their codes."""
    codes = {}
    for name in values.columns:
        if table.series[name].code == "":
            raise InputError(
                f"Column '{name}' has no code in a 'transform' row, as {database} has. Get a fresh copy."
            )
        codes[describe(name).series] = stated_code(name, table.series[name].code)
    if len(codes) < values.shape[1]:
        raise InputError(f"A series appears twice, unlike in {database}. Get a fresh copy.")
    return values.set_axis(list(codes), axis="columns"), codes


class Site:
    """One visit for the files of one database, "qd" or "md", whose names change every month."""

    def __init__(self, database: str) -> None:
        self.database = database
        self.folder = FILES.url if database == "qd" else FILES.beside("monthly")

    def newest(self) -> Fetched:
        linked = [url for url in self._links if _filename(url).lower().endswith(f"-{self.database}.csv")]
        linked.sort(key=lambda url: (vintage_in(_filename(url)) or "", "-rev-" in url.lower()))
        months = pd.period_range(end=pd.Timestamp.today(), periods=MONTHS_BACK, freq="M")[::-1]
        dated = [url for month in months for url in self._dated(str(month))]
        return fetch_first([*linked[-1:], *dated, f"{self.folder}/current.csv"])

    def vintage(self, vintage: str) -> Fetched:
        return fetch_first(self._dated(vintage))

    def archive_addresses(self) -> list[str]:
        """Where the archive of recent years may be, likeliest first. Its name moves on each year."""
        name = re.compile(rf"fred.?{self.database}.*\.zip$", re.IGNORECASE)
        linked = [url for url in self._links if name.search(_filename(url)) and len(months_of(url))]
        stem = f"historical-vintages-of-fred-{self.database}-{_FIRST_ARCHIVED[self.database]}"
        years = range(max(pd.Timestamp.today().year - 1, 2025), 2023, -1)
        guessed = [FILES.beside(f"{stem}-to-{year}-12.zip") for year in years]
        return sorted(linked, key=lambda url: len(months_of(url)), reverse=True)[:1] or guessed

    def address_of(self, filename: str) -> str:
        linked = (url for url in self._links if _filename(url).lower() == filename)
        return next(linked, FILES.beside(filename))

    def _dated(self, vintage: str) -> list[str]:
        """A revised file supersedes the first."""
        names = (vintage.replace("-", "-rev-"), vintage)
        return [f"{self.folder}/{name}-{self.database}.csv" for name in names]

    @cached_property
    def _links(self) -> list[str]:
        """The landing page's, if it can be had. With a mirror of the files, none leads to the publisher."""
        if FILES.is_replaced and not PAGE.is_replaced:
            return []
        try:
            text = fetch(PAGE.url, Deadline.starting_now(timeouts=1)).decode(errors="replace")
        except DownloadError:
            return []
        links = [html.unescape(link) for link in _LINK.findall(text) if re.search(r"\.(csv|zip)", link, re.I)]
        return [self._mirrored(urljoin(PAGE.url, link)) for link in links]

    def _mirrored(self, url: str) -> str:
        if not (FILES.is_replaced and (urlsplit(url).hostname or "").endswith("stlouisfed.org")):
            return url
        name = _filename(url)
        return FILES.beside(name) if name.lower().endswith(".zip") else f"{self.folder}/{name}"


def months_of(archive_url: str) -> pd.PeriodIndex:
    """The vintages that an archive's name promises."""
    ends = vintages_in(_filename(archive_url))
    return pd.period_range(*ends, freq="M") if len(ends) == 2 else pd.PeriodIndex([], freq="M")


def fetch_first(urls: Iterable[str], progress: Progress | None = None) -> Fetched:
    """The first file that exists. With `progress` it is an archive, which gets more time and room."""
    deadline = Deadline.starting_now()
    errors = []
    for url in dict.fromkeys(urls):
        try:
            name = _filename(url)
            if progress:
                return fetch_large(url, name, MAX_ARCHIVE_BYTES, progress), name
            return fetch_file(url, deadline), name
        except DownloadError as error:
            # Only a missing file is a reason to settle for an older one.
            if not error.is_missing:
                raise
            errors.append(error)
    raise errors[0]


def _filename(url: str) -> str:
    return unquote(urlsplit(url).path.rpartition("/")[2])


def us_panel(
    values: pd.DataFrame,
    codes: Mapping[str, int],
    label: str,
    notes: tuple[str, ...] = (),
    monthly: Monthly | None = None,
    id: str | None = None,
    credits: tuple[str, ...] = (),
) -> Panel:
    """US series as a panel, with the catalogue's names and groups, the four risks and the recessions."""
    entries = {column: describe(column) for column in (*values, *(monthly.values if monthly else ()))}
    risks = {risk: [name for name in names if name in values] for risk, names in _RISKS.items()}
    scales = {column: PERCENT for column, entry in entries.items() if entry.group == "Interest rates"}
    vintage = next(iter(re.findall(r"\d{4}-\d\d", label)), None)
    return Panel(
        values=values,
        codes=codes,
        names={column: entry.name for column, entry in entries.items()},
        groups={column: entry.group for column, entry in entries.items()},
        label=label,
        default_target=US_GDP,
        # Second differences cost the first two quarters.
        default_start=max(US_START, values[US_GDP].first_valid_index() + 2),
        is_us=True,
        notes=notes,
        meanings={
            column: Meaning("rate" if code < 4 else "level", scales.get(column), vintage=vintage)
            for column, code in codes.items()
        },
        monthly=monthly,
        recessions=tuple(recessions()),
        foreign=FOREIGN.intersection(values.columns),
        risks={risk: names[0] for risk, names in risks.items() if names},
        flags=("--data", id) if id else (),
        credits=credits,
    )
