"""Fetch published data, check them and store them. Nothing here runs until the user asks."""

from collections.abc import Sequence
from dataclasses import dataclass

from hsbqr_core.errors import InputError
from hsbqr_core.sources.adding import Receipt, add_file
from hsbqr_core.sources.fetch import Progress, unreported
from hsbqr_core.sources.publishers.base import STANDARD, Download, DownloadRequest
from hsbqr_core.sources.publishers.registry import DOWNLOADS
from hsbqr_core.sources.publishers.st_louis import FRED_QD, parse_vintage

_OLDEST_EXPECTED = 3  # months; the publisher updates monthly, a month or two behind
_ADD = "and add it on the Data page or with `hsbqr data add FILE`."


@dataclass(frozen=True)
class PullResult:
    ok: bool
    message: str  # after a failure it says where to download the file by hand
    receipt: Receipt
    warning: str | None = None  # that what was stored may be stale


def sources_of(*pulls: str) -> list[str]:
    return [name for name, download in DOWNLOADS.items() if set(pulls) & set(download.pulls)]


def pull(
    sources: Sequence[str] | None = None, vintage: str | None = None, progress: Progress = unreported
) -> list[PullResult]:
    """A source that fails keeps what was stored and does not stop the others."""
    vintage = None if vintage is None else parse_vintage(vintage)
    sources = sources_of(STANDARD) if sources is None else sources
    outcomes = []
    for done, source in enumerate(sources):
        progress(f"Fetching {DOWNLOADS[source].label}", done, len(sources))
        outcomes.append(
            _outcome(
                DOWNLOADS[source], DownloadRequest(vintage if source == FRED_QD.name else None, progress)
            )
        )
    return outcomes


def _outcome(download: Download, request: DownloadRequest) -> PullResult:
    receipt, expected = Receipt(), download.brings or download.name
    for part in download.parts(request):
        try:
            if fetched := part():
                receipt.extend(add_file(*fetched, progress=request.progress, expected=expected))
        except InputError as error:
            receipt.problems.append(str(error))
    receipt.remarks += request.remarks
    name = f"{download.label} {request.vintage or ''}".strip()
    problems = list(dict.fromkeys(receipt.problems))
    by_hand = f"Download it from {download.address()} {_ADD}"
    if receipt.entries:
        rest = [*problems, "Pull again to fetch the rest.", by_hand] if problems else []
        words = [f"Stored {receipt.stored}.", *receipt.notices, *rest]
    elif problems:
        words = [f"{name} was not fetched.", *problems, "Stored data are unchanged.", by_hand]
    else:
        words = [f"{name}: nothing new.", *receipt.notices]
    age = min((download.age(entry.id) for entry in receipt.entries), default=0)
    warning = None
    if request.vintage is None and age > _OLDEST_EXPECTED:
        warning = (
            f"The newest {name} that could be fetched is at least {age} months old, so it may be stale. "
            f"Look for a newer one at {download.address()} {_ADD}"
        )
    return PullResult(not problems, " ".join(words), receipt, warning)
