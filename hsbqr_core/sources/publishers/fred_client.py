"""fredapi with what it lacks: a timeout, a rate limit, and errors and logs that never show the key."""

import logging
import re
import threading
import time
from urllib.parse import quote
from xml.etree import ElementTree

from fredapi import Fred

from hsbqr_core.errors import InputError
from hsbqr_core.sources.fetch import Deadline, DownloadError, fetch

SECONDS_BETWEEN_REQUESTS = 0.55  # FRED allows two a second


class _Throttle:
    """Shared by every browser session, since they may share a key."""

    def __init__(self) -> None:
        self._lock, self._next = threading.Lock(), 0.0

    def __call__(self) -> None:
        with self._lock:
            time.sleep(max(0.0, self._next - time.monotonic()))
            self._next = time.monotonic() + SECONDS_BETWEEN_REQUESTS


def _hide_key(record: logging.LogRecord) -> bool:
    record.msg, record.args = re.sub(r"api_key=\w+", "api_key=hidden", record.getMessage()), ()
    return True


_throttle = _Throttle()
for _name in ("urllib3.connection", "urllib3.connectionpool", "urllib3.poolmanager", "urllib3.util.retry"):
    logging.getLogger(_name).addFilter(_hide_key)  # these log whole addresses


class FredClient(Fred):
    def __init__(self, key: str, root_url: str) -> None:
        # Fred's own constructor would install a process-wide urllib opener.
        self.api_key, self.root_url = key, root_url

    def _Fred__fetch_data(self, url: str) -> ElementTree.Element:
        """Replaces the one private method through which fredapi makes every request."""
        try:
            body = fetch(f"{url}&api_key={quote(self.api_key)}", Deadline.starting_now(), _throttle)
        except DownloadError as error:
            refusal = _parse(error.body) if error.status == 400 else None
            said = None if refusal is None else refusal.get("message")
            raise InputError(_explain(said) if said else f"FRED did not answer. {error}") from None
        root = _parse(body)
        if root is None or root.tag not in ("seriess", "observations"):
            raise InputError("FRED sent a web page or a broken reply instead of data. Try again later.")
        return root


def _parse(body: bytes) -> ElementTree.Element | None:
    try:
        return ElementTree.fromstring(body)
    except ElementTree.ParseError:
        return None


def _explain(said: str) -> str:
    if "api_key" in said:
        return "FRED does not accept this API key. Copy it again from your FRED account."
    if "does not exist" in said:
        return "FRED has no series with that id. Search for it; FRED-QD names that end in x are not FRED ids."
    return f"FRED refused the request: {said[:300]}"
