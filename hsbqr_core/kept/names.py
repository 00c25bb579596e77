"""A kept outlook's name is any short line of the user's text. Its file gets a plain name of its own."""

import hashlib

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import tidy
from hsbqr_core.sources.saved import id_of

LONGEST_NAME = 80
SUFFIX = ".hsbqr"


def checked_name(text: str) -> str:
    name = tidy(text)
    if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
        raise InputError(
            f"A kept outlook needs a name of 1 to {LONGEST_NAME} printable characters, such as 'March round'."
        )
    return name


def folded(name: str) -> str:
    """Names that differ only in case or padding are one name."""
    return tidy(name).casefold()


def file_name(name: str) -> str:
    """The words are for whoever finds the file, and the digest keeps "a/b" apart from "a.b"."""
    digest = hashlib.sha256(folded(name).encode(errors="replace")).hexdigest()[:10]
    return f"{id_of(name)[:40] or 'outlook'}-{digest}{SUFFIX}"
