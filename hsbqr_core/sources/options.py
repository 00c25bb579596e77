"""What a user can say about a file when detection is wrong or cannot decide."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple, Self

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.meaning import parse_unit
from hsbqr_core.sources.panel import TARGET_FORMS, TRANSFORMS

DATE_ORDERS = ("day-first", "month-first")
DECIMALS = ("point", "comma")
MONTHS = tuple(pd.period_range("2000-01", periods=12, freq="M").to_timestamp().month_name())
OF_THE_TARGET = ("target_form", "target_unit", "title")
_FOR_PANELS = ("target", *OF_THE_TARGET, "transforms", "groups")
_FLAG_OF_FIELD = {"transforms": "transform", "filters": "filter", "groups": "group"}


class Filter(NamedTuple):
    dimension: str
    values: tuple[str, ...]
    excludes: bool


@dataclass(frozen=True)
class ReadOptions:
    """Whatever is left unset is detected. Names match whatever their case or padding."""

    sheet: str | tuple[str, ...] | None = None
    date_column: str | None = None
    country: str | None = None
    target: str | None = None
    target_form: str | None = None
    transforms: tuple[tuple[str, int], ...] = ()
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    filters: tuple[tuple[str, str], ...] = ()  # a dimension, with "!" after it to exclude, and one value
    groups: tuple[tuple[str, str], ...] = ()  # a series and its group
    target_unit: str | None = None
    title: str | None = None
    fiscal_year_start: str | None = None  # a month's name or number
    # A fault in any other series is then no reason to stop.
    predictors: tuple[str, ...] = field(default=(), compare=False)
    # No flag: data saved in format 1 keep every vintage, trend and unadjusted copy, as they did then.
    keeps_copies: bool = field(default=False, compare=False)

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
        if self.target_unit:
            parse_unit(self.target_unit)
        if self.fiscal_year_start and not self.fiscal_month:
            raise InputError(
                f"'{self.fiscal_year_start}' is not a month. Name the fiscal year's first, such as April."
            )

    @property
    def fiscal_month(self) -> int | None:
        """The first month of the fiscal year, from 1 to 12."""
        text = (self.fiscal_year_start or "").strip(" .").casefold().lstrip("0")
        for number, month in enumerate(MONTHS, 1):
            if text == str(number) or (len(text) >= 3 and month.casefold().startswith(text)):
                return number
        return None

    @property
    def sheets(self) -> tuple[str, ...]:
        return (self.sheet,) if isinstance(self.sheet, str) else self.sheet or ()

    @property
    def named(self) -> set[str]:
        """Whatever an option calls by name, in lower case. No guess may leave such a series out."""
        names = [self.target or "", *self.predictors, *dict(self.transforms), *dict(self.groups)]
        return {name.strip().casefold() for name in (*names, *(value for _, value in self.filters))}

    @property
    def series(self) -> list[str]:
        """The series that are the target, or have a transformation, a group or a filter of their own."""
        filtered = (value for dimension, value in self.filters if _is_on_series(dimension))
        names = [self.target, *dict(self.transforms), *dict(self.groups), *filtered]
        return list(dict.fromkeys(filter(None, names)))

    def renamed(self, names: Mapping[str, str | None]) -> "ReadOptions":
        """The options with these series' choices passed to their new names, or dropped if they have none."""

        def moved(pairs: Iterable[tuple[str, Any]]) -> tuple[tuple[str, Any], ...]:
            return tuple((name, choice) for old, choice in pairs if (name := names.get(old, old)))

        filters = ((key, names.get(old, old) if _is_on_series(key) else old) for key, old in self.filters)
        target = self.target and names.get(self.target, self.target)
        lapsed: dict[str, Any] = dict.fromkeys(OF_THE_TARGET if self.target and not target else ())
        kept = replace(self, target=target, transforms=moved(self.transforms), groups=moved(self.groups))
        return replace(kept, filters=tuple((key, value) for key, value in filters if value), **lapsed)

    @property
    def parsed_filters(self) -> list[Filter]:
        """Values given for one dimension are alternatives."""
        names = {name.casefold(): name for name, _ in self.filters}
        values = {
            key: tuple(value for name, value in self.filters if name.casefold() == key) for key in names
        }
        return [Filter(name.strip(" !"), values[key], name.endswith("!")) for key, name in names.items()]

    @property
    def for_reading(self) -> "ReadOptions":
        """The options without those that can be applied to any finished panel."""
        return replace(self, **{name: getattr(DETECT, name) for name in _FOR_PANELS})

    @property
    def for_panels(self) -> "ReadOptions":
        """The options that can be applied to any finished panel."""
        return ReadOptions(**{name: getattr(self, name) for name in _FOR_PANELS})

    def updated(self, other: "ReadOptions") -> "ReadOptions":
        """These options, but for what `other` sets. A form, unit and title belong to their target."""
        changes = {name: value for name, value in vars(other).items() if value}
        refiltered = {name.casefold() for name, _ in other.filters}
        kept = [pair for pair in self.filters if pair[0].casefold() not in refiltered]
        changes |= {
            "transforms": self.transforms + other.transforms,
            "groups": self.groups + other.groups,
            "filters": (*kept, *other.filters),
        }
        if other.target and other.target.casefold() != (self.target or "").casefold():
            changes |= {name: getattr(other, name) for name in OF_THE_TARGET}
        if other.country and other.country.casefold() != (self.country or "").casefold():
            changes["title"] = other.title
        return replace(self, **changes)

    def as_flags(self) -> dict[str, list[str]]:
        """Each flag that is set, with its values. `from_flags` reads them back."""
        flags = {}
        for name in (option.name for option in fields(self) if option.compare):
            value = getattr(self, name)
            values = [value] if isinstance(value, str) else value or ()
            flags[_FLAG_OF_FIELD.get(name, name)] = [
                value if isinstance(value, str) else f"{value[0]}={value[1]}" for value in values
            ]
        return {flag: values for flag, values in flags.items() if values}

    def to_flags(self) -> tuple[str, ...]:
        """The words of a command line that gives these options."""
        flags = {f"--{flag.replace('_', '-')}": values for flag, values in self.as_flags().items()}
        return tuple(word for flag, values in flags.items() for value in values for word in (flag, value))

    @classmethod
    def flag_names(cls) -> list[str]:
        return [_FLAG_OF_FIELD.get(option.name, option.name) for option in fields(cls) if option.compare]

    @classmethod
    def from_flags(cls, flags: Mapping[str, Any]) -> Self:
        """Values are text, or lists of text for a flag that may be repeated. Other keys are passed over."""
        given = {name: flags.get(name) or () for name in (*cls.flag_names(), "predictors")}
        lists = {name: [value] if isinstance(value, str) else list(value) for name, value in given.items()}
        predictors = (part for text in lists.pop("predictors") for part in re.split(r"(?<!\\)\|", text))
        repeated: dict[str, Any] = {
            "sheet": tuple(lists.pop("sheet")) or None,
            "transforms": tuple(map(_transform, lists.pop("transform"))),
            "filters": tuple(
                _pair("filter", text, "DIMENSION=VALUE, such as s_adj=SCA") for text in lists.pop("filter")
            ),
            "groups": tuple(
                _pair("group", text, "SERIES=GROUP, such as VIX=Markets") for text in lists.pop("group")
            ),
            "predictors": tuple(part.replace("\\|", "|") for part in predictors if part.strip()),
        }
        for name, values in lists.items():
            if len(values) > 1:
                raise InputError(f"Give one {name.replace('_', ' ')}, not {len(values)}.")
        repeated |= {name: values[0] for name, values in lists.items() if values}
        return cls(**repeated)


def _is_on_series(dimension: str) -> bool:
    return dimension.casefold().strip(" !") == "series"


def _transform(text: str) -> tuple[str, int]:
    name, _, code = text.rpartition("=")
    if not name or not code.strip().isdecimal():
        raise InputError(
            f"Cannot read --transform '{text}'. Write NAME=CODE with a code from 1 to 7, such as CPI=5."
        )
    return name, int(code)


def _pair(flag: str, text: str, form: str) -> tuple[str, str]:
    """A series' name may hold an equals sign, as in 2015=100: a filter has it last, and a group first."""
    left, _, right = text.partition("=") if flag == "filter" else text.rpartition("=")
    if not left.strip(" !") or not right.strip():
        raise InputError(f"Cannot read --{flag} '{text}'. Write {form}.")
    return left.strip(), right.strip()


DETECT = ReadOptions()
