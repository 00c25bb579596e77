"""Text that any of the formats can hold."""

import re

_FORBIDDEN = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Control characters, and the others that XML forbids, become spaces."""
    return _FORBIDDEN.sub(" ", text)
