"""A finding about the data or a forecast. Outputs choose by its code and severity, never by its words."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from enum import StrEnum


class Severity(StrEnum):
    """The gravest first."""

    GRAVE = "grave"  # the figure should not be quoted yet
    WARNING = "warning"  # it changes how the figure is read
    NOTE = "note"  # it does not, so it may go behind a fold


@dataclass(frozen=True)
class Check:
    code: str  # stable between releases, such as "seasonal-target"
    severity: Severity
    subject: str  # the series or setting that it is about; empty for the forecast as a whole
    detail: str  # what was found, with names and figures
    plain: str  # one sentence for an audience, without names or flags
    remedy: str = ""

    @property
    def sentence(self) -> str:
        """The detail and the remedy, as an analyst is told them."""
        return f"{self.detail} {self.remedy}".strip()

    def as_dict(self) -> dict[str, str]:
        """Its fields as text, for JSON and `attrs["checks"]`."""
        return asdict(self) | {"severity": self.severity.value}


def gravest_first(checks: Iterable[Check | None]) -> list[Check]:
    """Each once. Those of one severity keep their order."""
    return sorted(dict.fromkeys(filter(None, checks)), key=lambda check: list(Severity).index(check.severity))


def warnings_among(checks: Iterable[Check | None]) -> list[Check]:
    """Those that must stand beside the figure, the gravest first."""
    return [check for check in gravest_first(checks) if check.severity != Severity.NOTE]
