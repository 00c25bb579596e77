"""The flags that commands share, declared once and turned into a `Request`."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import typer

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.sample import Sample, build_sample
from hsbqr_core.forecasting.settings import CHOICES, Settings
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.panel import TARGET_FORMS

Command = Callable[..., None]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run the fits on this Dask scheduler.")
]


def _choice(name: str, note: str = "") -> tuple[str, str]:
    return "NAME", f"{', '.join(CHOICES[name])}. {note or f'Default: {getattr(Settings, name)}.'}"


# By help panel: each flag's placeholder and help.
_FLAGS = {
    "Model": {
        "data": (
            "FILE",
            "A file, or a name from `hsbqr data list`. Default: the newest FRED-QD, else bundled.",
        ),
        "target": ("SERIES", "What to forecast. Default: GDPC1, or the likeliest column of your file."),
        "horizon": ("1-8", "Quarters ahead. Default: 1."),
        "prior": _choice("prior"),
        "recipe": _choice("recipe"),
        "outcome": _choice("outcome"),
        "quantiles": ("GRID", "A count, or levels such as 0.05,0.5,0.95. Default: 19."),
        "window": ("LENGTH", "expanding (default), or a number of quarters."),
        "start": ("QUARTER", "First quarter of the sample. Default: 1970Q1 for US panels."),
        "end": ("QUARTER", "Ignore all later data."),
        "effort": _choice(
            "effort", "Default: auto, which is standard for a forecast and quick for a backtest."
        ),
        "seed": ("N", "Default: 0."),
        "level": ("P", "The quantile reported as Growth-at-Risk. Default: 0.05."),
        "pandemic": _choice("pandemic", "Whether 2020 trains the model. Default: exclude."),
        "outliers": _choice("outliers", "Predictors beyond 5 standard deviations. Default: clip."),
        "sampler": _choice("sampler"),
        "predictors": ("NAMES", "Groups or series, separated by |. Default: all."),
    },
    "Reading your own file": {
        "sheet": ("NAME", "The workbook's sheet."),
        "date_column": ("NAME", "The column of dates."),
        "country": ("NAME", "The country to take from a stacked file."),
        "target_form": ("FORM", f"What the target is: {', '.join(TARGET_FORMS)}."),
        "transform": ("NAME=CODE", "A series' transformation code, 1 to 7. May be repeated."),
        "date_order": ("ORDER", "day-first or month-first."),
        "decimal": ("MARK", "point or comma."),
        "encoding": ("NAME", "The text encoding, such as cp1250."),
    },
}


@dataclass(frozen=True)
class Request:
    """One sample for each prior and horizon asked for."""

    samples: list[Sample]

    @property
    def sample(self) -> Sample:
        return self.samples[0]


def with_shared_flags(several: bool = False) -> Callable[[Command], Command]:
    """Give a command the shared flags in place of its first parameter, a `Request`.

    With `several`, --prior and --horizon may be repeated or hold a list.
    """
    repeatable = {"transform", *(("prior", "horizon") if several else ())}

    def decorate(command: Command) -> Command:
        own = list(inspect.signature(command).parameters.values())[1:]
        shared = [
            _parameter(name, panel, *text, name in repeatable)
            for panel, flags in _FLAGS.items()
            for name, text in flags.items()
        ]

        def run(**given: Any) -> None:
            command(_request({parameter.name: given.pop(parameter.name) for parameter in shared}), **given)

        vars(run)["__signature__"] = inspect.Signature([*own, *shared])
        run.__name__, run.__doc__ = command.__name__, command.__doc__
        return run

    return decorate


def listed(values: Sequence[str]) -> list[str]:
    """Repeated flags and comma-separated lists, flattened, without repeats."""
    return list(dict.fromkeys(part.strip() for value in values for part in value.split(",")))


def _parameter(name: str, panel: str, placeholder: str, text: str, repeatable: bool) -> inspect.Parameter:
    text += " Several: separate with commas." if repeatable and name != "transform" else ""
    option = typer.Option(
        None, f"--{name.replace('_', '-')}", metavar=placeholder, help=text, rich_help_panel=panel
    )
    kind = list[str] | None if repeatable else str | None
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option, annotation=kind)


def _request(flags: dict[str, Any]) -> Request:
    priors, horizons = (
        listed(value) if isinstance(value, list) else [value] for value in (flags["prior"], flags["horizon"])
    )
    every = [
        Settings.from_text(flags | {"prior": prior, "horizon": horizon})
        for horizon in horizons
        for prior in priors
    ]
    reading = {name: flags[name] for name in _FLAGS["Reading your own file"]}
    transforms = tuple(map(_transform, reading.pop("transform") or ()))
    panel = load_panel(flags["data"], ReadOptions(target=flags["target"], transforms=transforms, **reading))
    return Request([build_sample(panel, settings) for settings in every])


def _transform(text: str) -> tuple[str, int]:
    name, _, code = text.rpartition("=")
    if not name or not code.strip().isdecimal():
        raise InputError(
            f"Cannot read --transform '{text}'. Write NAME=CODE with a code from 1 to 7, such as CPI=5."
        )
    return name, int(code)
