"""One download, with a time limit and bounded retries.

Errors never quote the address or the underlying exception, because a query may hold an API key.
"""

import math
import os
import queue
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from http import HTTPStatus
from typing import TYPE_CHECKING

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.limits import MAX_BYTES
from hsbqr_core.version import __version__

if TYPE_CHECKING:  # slow to import, so that waits until the user asks for data
    import requests

ATTEMPTS = 3
_DEFAULT_TIMEOUT = 20.0
_TIMEOUTS_PER_DEADLINE = 4
_TIMEOUTS_PER_ARCHIVE = 45

Progress = Callable[[str, int, int], None]  # what is being done, how much of it is done, and out of how much


def unreported(*_: object) -> None:
    """For callers that show no progress."""


class DownloadError(InputError):
    def __init__(self, message: str, status: int | None = None, body: bytes = b"") -> None:
        super().__init__(message)
        self.status, self.body = status, body

    @property
    def is_missing(self) -> bool:
        return self.status in (403, 404, 410)  # some file servers answer 403 for what they lack


@dataclass(frozen=True)
class Deadline:
    """One source's allowance: `timeout` seconds of silence at most, and an end for all its requests."""

    timeout: float
    end: float
    max_bytes: int = MAX_BYTES
    on_bytes: Callable[[int, int], None] = unreported  # received, and expected or 0
    names_client: bool = False  # Zenodo is reported to insist on that, and FRED to hang on it

    @classmethod
    def starting_now(cls, timeouts: int = _TIMEOUTS_PER_DEADLINE) -> "Deadline":
        text = os.environ.get("HSBQR_TIMEOUT") or str(_DEFAULT_TIMEOUT)
        try:
            timeout = float(text)
        except ValueError:
            timeout = math.nan
        if not 0 < timeout <= 3600:
            raise InputError(f"HSBQR_TIMEOUT is '{text}'. Set it to a number of seconds, at most 3600.")
        return cls(timeout, time.monotonic() + timeouts * timeout)

    @property
    def left(self) -> float:
        return max(0.0, self.end - time.monotonic())


@dataclass(frozen=True)
class _Failure:
    error: DownloadError
    retry_after: float = math.inf  # infinite when trying again cannot help


def fetch(url: str, deadline: Deadline, before_request: Callable[[], None] = lambda: None) -> bytes:
    """The body of the reply, with retries until the deadline."""
    attempt = 1
    while True:
        before_request()
        outcome = _within_deadline(url, deadline)
        if isinstance(outcome, bytes):
            return outcome
        pause = max(outcome.retry_after, attempt * deadline.timeout / 40)
        if attempt == ATTEMPTS or pause >= deadline.left:
            raise outcome.error
        time.sleep(pause)
        attempt += 1


def _within_deadline(url: str, deadline: Deadline) -> bytes | _Failure:
    """A socket timeout bounds neither a name lookup nor a trickle of bytes, so a thread does the waiting."""
    outcomes: queue.SimpleQueue[bytes | _Failure] = queue.SimpleQueue()
    threading.Thread(target=lambda: outcomes.put(_attempt(url, deadline)), daemon=True).start()
    try:
        return outcomes.get(timeout=deadline.left)
    except queue.Empty:
        return _too_slow()


def _attempt(url: str, deadline: Deadline) -> bytes | _Failure:
    import requests

    headers = {"User-Agent": f"hsbqr/{__version__}"} if deadline.names_client else {}
    try:
        with requests.get(url, headers=headers, timeout=deadline.timeout, stream=True) as response:
            body, stated = bytearray(), response.headers.get("Content-Length", "")
            for chunk in response.iter_content(16_384):
                body += chunk
                deadline.on_bytes(len(body), int(stated) if stated.isdecimal() else 0)
                if len(body) > deadline.max_bytes:
                    return _Failure(DownloadError(f"The download is over {deadline.max_bytes // 2**20} MB."))
                if not deadline.left:
                    return _too_slow()
            return bytes(body) if response.status_code == HTTPStatus.OK else _refusal(response, bytes(body))
    except (OSError, ValueError) as error:  # requests' own errors are OSErrors
        return _broken(error)


def _too_slow() -> _Failure:
    return _Failure(DownloadError("The server did not answer in time. HSBQR_TIMEOUT sets the wait."), 0)


def _broken(error: Exception) -> _Failure:
    from requests import exceptions as kinds

    if isinstance(error, kinds.ProxyError):
        return _Failure(DownloadError("The proxy did not connect. Check HTTPS_PROXY and HTTP_PROXY."), 0)
    if isinstance(error, kinds.SSLError):
        return _Failure(
            DownloadError("No secure connection. Behind a company proxy, set REQUESTS_CA_BUNDLE.")
        )
    # Silence in the middle of a body arrives as a ConnectionError.
    if isinstance(error, kinds.Timeout) or "timed out" in str(error):
        return _too_slow()
    if isinstance(error, kinds.ChunkedEncodingError | kinds.ContentDecodingError):
        return _Failure(DownloadError("The download was cut off."), 0)
    if isinstance(error, kinds.ConnectionError):
        return _Failure(DownloadError("The server could not be reached. Check the connection."), 0)
    return _Failure(DownloadError("The address could not be followed. Check any HSBQR_..._URL setting."))


def _refusal(response: "requests.Response", body: bytes) -> _Failure:
    status = response.status_code
    reason = {
        403: "The server refused the request",
        404: "The server has no such file",
        407: "The proxy wants a login",
        429: "The server has had too many requests; wait a minute",
    }.get(status, "The server reported an error")
    error = DownloadError(f"{reason} (HTTP {status}).", status, body)
    if status != HTTPStatus.TOO_MANY_REQUESTS and status < HTTPStatus.INTERNAL_SERVER_ERROR:
        return _Failure(error)
    wait = response.headers.get("Retry-After", "")
    return _Failure(error, float(wait) if wait.isdecimal() else 0)


def fetch_file(url: str, deadline: Deadline) -> bytes:
    """Both publishers answer a missing file with status 200 and a web page."""
    content = fetch(url, deadline)
    if content.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<"):
        raise DownloadError("The server sent a web page instead of the file.", HTTPStatus.NOT_FOUND)
    return content


def fetch_large(url: str, name: str, max_bytes: int, progress: Progress, names_client: bool = False) -> bytes:
    """The body of a reply of up to `max_bytes`, with progress."""

    def on_bytes(received: int, expected: int) -> None:
        if expected >= 2**20:
            progress(f"Downloading {name}, MB", min(received, expected) // 2**20, expected // 2**20)

    deadline = Deadline.starting_now(_TIMEOUTS_PER_ARCHIVE)
    return fetch_file(
        url, replace(deadline, max_bytes=max_bytes, on_bytes=on_bytes, names_client=names_client)
    )
