"""How large a file may be. Each limit is far above real use, and checked before the work it guards."""

from hsbqr_core.errors import InputError

MAX_BYTES = 50 * 2**20
MAX_SERIES = 5_000
MAX_ROWS = 200_000
MAX_CELLS = 5_000_000


def check_size(size: int, what: str = "The file") -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{what} is over the limit of {MAX_BYTES // 2**20} MB. Keep only the sheets and series you need."
        )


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
