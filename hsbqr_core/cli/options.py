"""The flags that commands share, declared once and turned into a `Request`."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from hsbqr_core.api.request import Request
from hsbqr_core.api.steps import BENCHMARKS_HELP
from hsbqr_core.cli.reading_flags import READING_FLAGS, flag
from hsbqr_core.forecasting.models.registry import SELECTABLE
from hsbqr_core.information.settings import CHOICES, Settings
from hsbqr_core.sources.paths.conventions import RATES

RATES_HELP = f"How the figures are written: {', '.join(RATES)}. Default: as the file shows."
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
            "averaging",
            "For an outcome that spans quarters, and growth on the year. "
            "Default: paths; direct with the paper's recipe.",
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
# Each command takes some of these.
_INPUTS = {
    "origin": ("QUARTER", "Forecast from here. Default: the latest."),
    "keep": ("NAME", "Store this outlook, with the data behind it."),
    "since": ("NAME", "Compare with a kept outlook, and split the move."),
    "house_view": (
        "VIEW",
        'Centre on your own forecast: a file, spf, or pairs such as "2026Q2=1.8,2027=2.1".',
    ),
    "rates": ("NAME", RATES_HELP),
    "view_column": ("NAME", "The series to take from the view's file. Default: the target, in its economy."),
    "scenario": ("FILE", "A scenario saved on the Scenarios page."),
    "compare": ("", "Set several --data side by side, in place of joining them."),
    "drivers": ("", "Add a column for each group of drivers. They add up to gar."),
    "benchmarks": ("NAMES", BENCHMARKS_HELP),
    "score_from": ("QUARTER", "The first outcome to score."),
    "score_to": ("QUARTER", "The last outcome to score."),
    "score_2020": ("", "Score the outcomes of 2020 too."),
}
OWN_VIEW = ("house_view", "rates", "view_column", "scenario")
_SEVERAL = {"prior": " Several: separate with commas.", "horizon": " Several: 1,4,8 or 1-8."}


def with_shared_flags(*inputs: str, lists: tuple[str, ...] = ()) -> Callable[[Command], Command]:
    """Give a command the shared flags and those in `inputs`, in place of its first parameter, a `Request`.

    The settings in `lists` may be repeated or hold a list. A flag that the command declares stays its own.
    """
    panels = {"Options": {name: _INPUTS[name] for name in inputs}, **_FLAGS}

    def decorate(command: Command) -> Command:
        _, *own = inspect.signature(command).parameters.values()
        shared = [
            flag(name, placeholder, text + _SEVERAL[name] if name in lists else text, panel, name in lists)
            for panel, flags in panels.items()
            for name, (placeholder, text) in flags.items()
            if all(name != parameter.name for parameter in own)
        ]

        def run(**given: Any) -> None:
            flags = {parameter.name: given.pop(parameter.name) for parameter in shared}
            command(Request(flags | {"real_time": str(flags["real_time"])}), **given)

        vars(run)["__signature__"] = inspect.Signature([*own, *shared])
        run.__name__, run.__doc__ = command.__name__, command.__doc__
        return run

    return decorate
