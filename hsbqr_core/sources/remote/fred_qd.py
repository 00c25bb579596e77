"""Finding FRED-QD, whose file name changes every month."""

import html
import re
from urllib.parse import urljoin, urlsplit

import pandas as pd

from hsbqr_core.sources.remote.addresses import FRED_QD_FILES, FRED_QD_PAGE, address
from hsbqr_core.sources.remote.fetch import Deadline, DownloadError, fetch, fetch_file
from hsbqr_core.sources.vintages import vintage_in

MONTHS_BACK = 12
_LINK = re.compile(r"""href\s*=\s*["']([^"'\s]*-qd\.csv(?:\?[^"'\s]*)?)["']""", re.IGNORECASE)
_NO_SUCH_FILE = (403, 404, 410)  # some file servers answer 403 for what they lack


def download_fred_qd(vintage: str | None) -> tuple[bytes, str]:
    """The content and file name of one vintage, or of the newest."""
    if vintage:
        urls = _dated(vintage)
    else:
        months = pd.period_range(end=pd.Timestamp.today(), periods=MONTHS_BACK, freq="M")[::-1]
        dated = [url for month in months for url in _dated(str(month))]
        urls = [*_linked(), *dated, f"{address(FRED_QD_FILES)}/current.csv"]
    deadline, errors = Deadline.starting_now(), []
    for url in dict.fromkeys(urls):
        try:
            return fetch_file(url, deadline), _filename(url)
        except DownloadError as error:
            # Only a missing file is a reason to settle for an older one.
            if error.status not in _NO_SUCH_FILE:
                raise
            errors.append(error)
    raise errors[0]


def _dated(vintage: str) -> list[str]:
    """A revised file supersedes the first."""
    return [f"{address(FRED_QD_FILES)}/{name}-qd.csv" for name in (vintage.replace("-", "-rev-"), vintage)]


def _linked() -> list[str]:
    """The newest file that the landing page links, if the page can be had."""
    page = address(FRED_QD_PAGE)
    try:
        text = fetch(page, Deadline.starting_now(timeouts=1)).decode(errors="replace")
    except DownloadError:
        return []
    links = [urljoin(page, html.unescape(link)) for link in _LINK.findall(text)]
    return sorted(links, key=lambda url: (vintage_in(_filename(url)) or "", "-rev-" in url.lower()))[-1:]


def _filename(url: str) -> str:
    return urlsplit(url).path.rpartition("/")[2]
