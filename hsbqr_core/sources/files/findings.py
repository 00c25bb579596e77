"""What reading a file has established so far."""

from dataclasses import dataclass, field

from hsbqr_core.sources.panel import Panel


@dataclass
class Findings:
    """Filled in step by step, so that after a failure it still holds the choices needed to correct it."""

    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    first_rows: list[list[str]] = field(default_factory=list)  # as they stand in the file
    columns: list[str] = field(default_factory=list)
    date_column: str | None = None
    date_order: str | None = None  # None when the dates do not depend on it
    countries: list[str] = field(default_factory=list)
    country: str | None = None
    decimal: str | None = None
    frequency: str | None = None
    codes: dict[str, int] = field(default_factory=dict)  # of every series, so also the possible targets
    target: str | None = None
    target_form: str | None = None
    notes: list[str] = field(default_factory=list)
    panel: Panel | None = None  # exactly one of `panel` and `problem` is set in the end
    problem: str | None = None
