"""How vintages of FRED-QD are named and ordered."""

import re

import pandas as pd

from hsbqr_core.errors import InputError

_IN_NAME = re.compile(r"(?<!\d)(20\d\d)(?:-rev-|[-_m])(0[1-9]|1[0-2])(?!\d)", re.IGNORECASE | re.ASCII)


def vintage_in(filename: str) -> str | None:
    """2026-04 for 2026-04-QD.csv, 2026-rev-04-qd.csv or FRED-QD_2026m04.csv."""
    found = _IN_NAME.search(filename)
    return f"{found[1]}-{found[2]}" if found else None


def parse_vintage(text: str) -> str:
    found = _IN_NAME.fullmatch(text.strip())
    if found is None:
        raise InputError(f"'{text}' is not a vintage. Write its year and month, as in 2026-04.")
    return f"{found[1]}-{found[2]}"


def vintage_id(filename: str, last: pd.Period) -> str:
    """The content does not state its vintage, so a file without a credible one goes by its last quarter."""
    vintage = vintage_in(filename)
    return vintage if vintage and pd.Period(vintage, freq="Q") >= last else f"to-{last}"


def vintage_label(name: str) -> str:
    return f"FRED-QD {name.replace('to-', 'to ')}"


def published(name: str) -> pd.Period:
    """The month of a vintage, or the earliest month in which its last quarter could have appeared."""
    if name.startswith("to-"):
        return pd.Period(name.removeprefix("to-"), freq="Q").asfreq("M", how="end") + 1
    return pd.Period(name, freq="M")
