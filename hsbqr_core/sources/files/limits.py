"""Files that are too large or damaged. Each limit is far above real use, and checked before the work."""

from collections.abc import Iterator
from contextlib import contextmanager

from hsbqr_core.errors import InputError

MAX_BYTES = 50 * 2**20
MAX_SERIES = 5_000
MAX_ROWS = 200_000
MAX_CELLS = 5_000_000


@contextmanager
def explaining(damage: str) -> Iterator[None]:
    """Libraries raise whatever damaged bytes lead to; each becomes an InputError with this message."""
    try:
        yield
    except BaseException as error:
        # A Rust panic is no Exception, and its class cannot be imported.
        is_fault = isinstance(error, Exception) or type(error).__name__ == "PanicException"
        if isinstance(error, InputError) or not is_fault:
            raise
        raise InputError(damage) from None


def check_size(size: int, what: str = "The file", limit: int = MAX_BYTES) -> None:
    if size > limit:
        raise InputError(f"{what} is over the limit of {limit // 2**20:,} MB. Keep only the data you need.")


def check_shape(rows: int, columns: int) -> None:
    for count, limit, what in (
        (columns - 1, MAX_SERIES, "series"),
        (rows, MAX_ROWS, "rows"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"The table has more than the limit of {limit:,} {what}. Keep only the rows and columns "
                "you need, and clear any stray cells far from them."
            )
