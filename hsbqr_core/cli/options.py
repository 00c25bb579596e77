"""The flags that commands share, declared once and turned into a `Request`."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from hsbqr_core.api.request import Request
from hsbqr_core.cli.reading_flags import READING_FLAGS, REPEATABLE
from hsbqr_core.forecasting.models.registry import SELECTABLE
from hsbqr_core.information.settings import CHOICES, Settings

Command = Callable[..., None]
Origin = Annotated[
    str | None, typer.Option(metavar="QUARTER", help="Forecast from here. Default: the latest.")
]
Keep = Annotated[
    str | None, typer.Option(metavar="NAME", help="Store this outlook, with the data behind it.")
]
Since = Annotated[
    str | None, typer.Option(metavar="NAME", help="Compare with a kept outlook, and split the move.")
]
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
            "A file, or a name from `hsbqr data list`; repeat it to join files. "
            "Default: the newest FRED-QD, else bundled.",
        ),
        "target": ("SERIES", "What to forecast. Default: GDPC1, or the likeliest column of your file."),
        "horizon": ("1-8", "Quarters ahead. Default: 1."),
        "prior": ("NAME", f"{', '.join(SELECTABLE)}. Default: {Settings.prior}."),
        "recipe": _choice("recipe"),
        "outcome": _choice(
            "outcome", "level is the rate itself, where its change is forecast. Default: quarter."
        ),
        "quantiles": ("GRID", "A count, or levels such as 0.05,0.5,0.95. Default: 19."),
        "window": ("LENGTH", "expanding (default), or a number of quarters."),
        "start": ("QUARTER", "First quarter of the sample. Default: 1970Q1 for US panels."),
        "end": ("QUARTER", "Ignore all later data."),
        "effort": _choice(
            "effort", "Default: auto, which is standard for a forecast and quick for a backtest."
        ),
        "seed": ("N", "Default: 0."),
        "level": ("P", "The quantile reported as at risk; above 0.5, the upper tail. Default: 0.05."),
        "pandemic": _choice("pandemic", "Whether 2020 trains the model. Default: exclude."),
        "outliers": _choice("outliers", "Predictors beyond 5 standard deviations. Default: clip."),
        "sampler": _choice("sampler"),
        "predictors": ("NAMES", "Groups or series, separated by |. Default: all."),
        "averaging": _choice(
            "averaging", "For --outcome average. Default: paths; direct with the paper's recipe."
        ),
        "threshold": ("VALUE", "Also give the chance of passing this value, on the side of the risk."),
    },
    "News and vintages": {
        "months": _choice("months", "Monthly news of the quarter after the origin. Default: none."),
        "as_of": ("YYYY-MM", "Use the US data as published by the end of this month, with their news."),
        "real_time": ("", "Forecast each origin from its own vintage, by default with one month of news."),
        "release": _choice("release", "The outcomes of a real-time record. Default: third."),
    },
    "Reading your own file": READING_FLAGS,
}


def with_shared_flags(several: bool = False) -> Callable[[Command], Command]:
    """Give a command the shared flags in place of its first parameter, a `Request`.

    With `several`, --prior and --horizon may be repeated or hold a list.
    """
    repeatable = {"data", *REPEATABLE, *(("prior", "horizon") if several else ())}

    def decorate(command: Command) -> Command:
        own = list(inspect.signature(command).parameters.values())[1:]
        shared = [
            _parameter(name, panel, *text, name in repeatable)
            for panel, flags in _FLAGS.items()
            for name, text in flags.items()
        ]

        def run(**given: Any) -> None:
            flags = {parameter.name: given.pop(parameter.name) for parameter in shared}
            command(Request.from_flags(flags | {"real_time": str(flags["real_time"])}), **given)

        vars(run)["__signature__"] = inspect.Signature([*own, *shared])
        run.__name__, run.__doc__ = command.__name__, command.__doc__
        return run

    return decorate


def _parameter(name: str, panel: str, placeholder: str, text: str, repeatable: bool) -> inspect.Parameter:
    text += " Several: separate with commas." if repeatable and name in ("prior", "horizon") else ""
    flag, is_switch = f"--{name.replace('_', '-')}", not placeholder
    option = typer.Option(
        False if is_switch else None, flag, metavar=placeholder, help=text, rich_help_panel=panel
    )
    kind = bool if is_switch else list[str] | None if repeatable else str | None
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option, annotation=kind)
