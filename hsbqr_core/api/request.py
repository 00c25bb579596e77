"""Flags or keywords, turned into the samples that they ask for."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from difflib import get_close_matches
from typing import Any, Self

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings, join_names
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.stored import is_stored_id


@dataclass(frozen=True)
class Request:
    """One sample for each prior and horizon asked for."""

    samples: list[Sample]

    @property
    def sample(self) -> Sample:
        return self.samples[0]

    @classmethod
    def from_flags(cls, flags: Mapping[str, Any]) -> Self:
        """Values are text as on the command line. A list of priors or horizons asks for each of them."""
        priors, horizons = (
            listed(value) if isinstance(value, list) else [value]
            for value in (flags.get("prior"), flags.get("horizon"))
        )
        every = [
            Settings.from_text({**flags, "prior": prior, "horizon": horizon})
            for horizon in horizons
            for prior in priors
        ]
        for settings in every:
            model_of(settings)  # an unknown one is refused before any data are read
        data, options = flags.get("data"), ReadOptions.from_flags(flags)
        if every[0].as_of is not None or every[0].real_time:
            _check_vintages_apply(data, options)
            options = ReadOptions(target=options.target, title=options.title) if options.title else DETECT
        panel = load_panel(data[0] if isinstance(data, list) and len(data) == 1 else data, options)
        return cls([build_sample(panel, settings) for settings in every])

    @classmethod
    def from_keywords(cls, data: Any, keywords: Mapping[str, Any], several: bool = False) -> Self:
        """Python values in place of the flags' text. Only with `several` may prior and horizon be lists."""
        known = [*(field.name for field in fields(Settings)), *ReadOptions.flag_names()]
        for name in keywords.keys() - known:
            nearest = get_close_matches(name, known, n=1) or sorted(set(known))
            raise InputError(f"There is no setting '{name}'. Choose {', '.join(nearest)}.")
        flags = {name: as_flag(name, value) for name, value in keywords.items() if value is not None}
        if several:
            flags |= {name: [flags[name]] for name in ("prior", "horizon") if name in flags}
        return cls.from_flags(flags | {"data": data})


def _check_vintages_apply(data: Any, options: ReadOptions) -> None:
    """The stored vintages stand in for the data, which must not happen to a user's file in silence."""
    named = data if isinstance(data, list | tuple) else [] if data is None else [data]
    are_stored = all(isinstance(each, str) and is_stored_id(each) for each in named)
    if not are_stored or replace(options, target=None, target_form=None, title=None) != DETECT:
        raise InputError(
            "--as-of and --real-time use the stored vintages of FRED-MD as they were published. "
            "Leave out --data, --transform and the flags that read a file."
        )


def as_flag(name: str, value: Any) -> Any:
    if isinstance(value, Mapping):
        lists = {key: each if isinstance(each, list | tuple) else [each] for key, each in value.items()}
        return [f"{key}={each}" for key, several in lists.items() for each in several]
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    parts = [str(part) for part in value]
    if name in ReadOptions.flag_names():
        return parts
    return join_names(parts) if name == "predictors" else ",".join(parts)


def listed(values: Sequence[str]) -> list[str]:
    """Repeated flags and comma-separated lists, flattened, without repeats."""
    return list(dict.fromkeys(part.strip() for value in values for part in value.split(",")))
