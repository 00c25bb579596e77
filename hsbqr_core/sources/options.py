"""What a user can say about a file when detection is wrong or cannot decide."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from hsbqr_core.errors import InputError
from hsbqr_core.sources.panel import TARGET_FORMS, TRANSFORMS

DATE_ORDERS = ("day-first", "month-first")
DECIMALS = ("point", "comma")


@dataclass(frozen=True)
class ReadOptions:
    """Whatever is left unset is detected. Names match whatever their case or padding."""

    sheet: str | None = None
    date_column: str | None = None
    country: str | None = None
    target: str | None = None
    target_form: str | None = None
    transforms: tuple[tuple[str, int], ...] = ()
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for what, value, choices in (
            ("target form", self.target_form, tuple(TARGET_FORMS)),
            ("date order", self.date_order, DATE_ORDERS),
            ("decimal mark", self.decimal, DECIMALS),
        ):
            if value is not None and value not in choices:
                raise InputError(f"'{value}' is not a {what}. Choose {' or '.join(choices)}.")
        for name, code in self.transforms:
            if code not in TRANSFORMS:
                raise InputError(f"Column '{name}' has the unknown transformation code {code}; use 1 to 7.")

    def to_flags(self) -> tuple[str, ...]:
        """The words of a command line that gives these options."""
        words: list[str] = []
        for field, flag in zip(fields(self), self.flag_names(), strict=True):
            value = getattr(self, field.name)
            texts = [value] if isinstance(value, str) else [f"{name}={each}" for name, each in value or ()]
            words += [word for text in texts for word in (f"--{flag.replace('_', '-')}", text)]
        return tuple(words)

    @classmethod
    def flag_names(cls) -> list[str]:
        return [field.name.replace("transforms", "transform") for field in fields(cls)]

    @classmethod
    def from_flags(cls, flags: Mapping[str, Any]) -> Self:
        """Values are text, or lists of text for a flag that may be repeated. Other keys are passed over."""
        given: dict[str, Any] = {name: flags.get(name) for name in cls.flag_names()}
        transforms = given.pop("transform") or ()
        listed = [transforms] if isinstance(transforms, str) else transforms
        return cls(transforms=tuple(map(_transform, listed)), **given)


def _transform(text: str) -> tuple[str, int]:
    name, _, code = text.rpartition("=")
    if not name or not code.strip().isdecimal():
        raise InputError(
            f"Cannot read --transform '{text}'. Write NAME=CODE with a code from 1 to 7, such as CPI=5."
        )
    return name, int(code)


DETECT = ReadOptions()
