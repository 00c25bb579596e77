"""JSON that anyone may have written, read one checked value at a time."""

import json
import re
from collections.abc import Callable, Collection
from typing import Any, Self, TypeVar

Value = TypeVar("Value")

LARGEST = 1e100
# Control characters could steer a terminal, and half a surrogate pair cannot be printed.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class DamagedError(Exception):
    """Its text completes "The file is damaged: ..."."""


class Field:
    def __init__(self, value: Any, name: str) -> None:
        self.value, self.name = value, name

    @classmethod
    def parse(cls, content: bytes, name: str) -> Self:
        try:
            return cls(json.loads(content), name)
        except (ValueError, RecursionError):
            raise DamagedError(f"{name} is not JSON") from None

    def __getitem__(self, key: str) -> "Field":
        self.require(isinstance(self.value, dict) and key in self.value, f"a record with '{key}'")
        return Field(self.value[key], key)

    def added(self, key: str, default: Any = None) -> "Field":
        """One that earlier formats lack."""
        self.require(isinstance(self.value, dict), "a record")
        return Field(self.value.get(key, default), key)

    def require(self, holds: object, what: str) -> None:
        if not holds:
            raise DamagedError(f"'{self.name}' should be {what}")

    def entries(self) -> dict[str, "Field"]:
        self.require(isinstance(self.value, dict), "a record")
        return {Field(key, self.name).text(): Field(value, self.name) for key, value in self.value.items()}

    def items(self, least: int = 1) -> list["Field"]:
        self.require(isinstance(self.value, list) and len(self.value) >= least, f"a list of {least} or more")
        return [Field(item, self.name) for item in self.value]

    def optional(self, read: Callable[["Field"], Value]) -> Value | None:
        return None if self.value is None else read(self)

    def text(self) -> str:
        self.require(isinstance(self.value, str), "text")
        return _UNPRINTABLE.sub(" ", self.value)

    def one_of(self, choices: Collection[str]) -> str:
        self.require(self.text() in choices, " or ".join(choices))
        return self.text()

    def spelling(self, parse: Callable[[str], Value], what: str) -> Value:
        try:
            return parse(self.text())
        except ValueError:
            raise DamagedError(f"'{self.name}' should be {what}") from None

    def switch(self) -> bool:
        self.require(isinstance(self.value, bool), "true or false")
        return self.value

    def number(self, above: float = -LARGEST, below: float = LARGEST) -> float:
        self.require(type(self.value) in (int, float) and above < self.value < below, "a number in its range")
        return self.value

    def whole(self, least: int, most: int) -> int:
        self.require(type(self.value) is int and least <= self.value <= most, f"from {least} to {most}")
        return self.value
