"""Stata's .dta files to rows of cells."""

import io
import warnings

import pandas as pd

from hsbqr_core.sources.files.cells import Cell, Row, tidy
from hsbqr_core.sources.files.limits import check_shape, explaining


def is_stata(content: bytes) -> bool:
    """Older files open with their version, byte order and file type."""
    is_older = len(content) > 10 and 104 <= content[0] <= 115 and content[1:3] in (b"\1\1", b"\2\1")
    return is_older or content.startswith(b"<stata_dta>")


def stata_rows(content: bytes) -> list[Row]:
    """The variables' names, their labels if there are any, and the observations."""
    with (
        explaining("The Stata file is damaged or cut off. Get a fresh copy, or export it as CSV."),
        warnings.catch_warnings(action="ignore"),
        pd.read_stata(io.BytesIO(content), iterator=True) as reader,
    ):
        frame, labels = reader.read(), reader.variable_labels()
    check_shape(*frame.shape)
    names = sorted(frame.columns, key=lambda name: frame[name].dtype.kind != "M")  # the dates go first
    columns = [[name, *map(_cell, frame[name].astype(object))] for name in names]
    rows = [list(cells) for cells in zip(*columns, strict=True)]
    if any(labels.values()):
        rows.insert(1, ["Description", *(tidy(labels.get(name) or name) for name in names[1:])])
    return [Row(number, cells) for number, cells in enumerate(rows, start=1)]


def _cell(value: object) -> Cell:
    if pd.isna(value):
        return ""
    return (
        value.date() if isinstance(value, pd.Timestamp) else tidy(value) if isinstance(value, str) else value
    )
