"""A template's file, whose size is checked before it is read."""

from pathlib import Path

from hsbqr_core.errors import InputError

_LARGEST = 200_000_000  # bytes


def read_template(path: Path) -> bytes:
    """A template's content. A file that is too large is refused unread, and one without an end is cut off."""
    check_template_size(path.stat().st_size)
    with path.open("rb") as file:
        return file.read(_LARGEST + 1)


def check_template_size(size: int) -> None:
    if size > _LARGEST:
        raise InputError(
            f"The template is larger than the limit of {_LARGEST // 10**6} MB. Check that it is the "
            "right file, and delete its example slides."
        )
