"""Judging and designing stress paths, from Python and for the command."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from hsbqr_core.analysis.stress import Judgement, StressPath, stress_table
from hsbqr_core.analysis.stress_export import fed_layout, written_in
from hsbqr_core.api.own_paths import (
    named_apart,
    open_scenario_file,
    read_stress_paths,
    sheet_names,
    typed_path,
)
from hsbqr_core.api.reporter import Reporter, with_progress
from hsbqr_core.api.request import Request
from hsbqr_core.checks import forecast_checks
from hsbqr_core.checks.paths import unused_flag
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.work import joined
from hsbqr_core.information.settings import Settings
from hsbqr_core.locations import cannot_write, check_writable, write_atomically
from hsbqr_core.runs.plans import benchmark_data_for
from hsbqr_core.runs.stress import downside_run, judgement_run
from hsbqr_core.sources.files.cells import folded
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.paths.conventions import QUARTER_WORDS, chosen_rates
from hsbqr_core.sources.paths.request import Choices
from hsbqr_core.sources.paths.typed import PATH_EXAMPLE
from hsbqr_core.topics import stress as topic
from hsbqr_core.wording.notes import TRY_THE_BLEND

Source: TypeAlias = str | os.PathLike | pd.DataFrame


def stress(
    files: Source | Sequence[Source] = (),
    *,
    data: Any = None,
    path: str | Sequence[float] | None = None,
    one_in: float | None = None,
    out: str | os.PathLike | None = None,
    column: str | None = None,
    as_if_now: bool = False,
    rates: str | None = None,
    origin: str | pd.Period | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Say how severe stress scenarios are, or design one, as `hsbqr stress` does.

    Parameters
    ----------
    files : path, DataFrame or a list of them, optional
        Scenario files, as their publishers issue them. `column` and `sheet` choose within them.
    path : str or list of float, optional
        Growth in each quarter from now on.
    one_in : float, optional
        Design a downturn that is this rare. `out` is a CSV file to write it to.
    as_if_now : bool
        Move the files' scenarios to start now, and not at their own dates.
    rates : {"compounded", "quarter", "log", "year", "q4", "level", "cumulative"}, optional
        How the figures are written. By default as a file's history or heading shows.
    origin : quarter, optional
        The last quarter before the path. By default the scenario's own, or else the latest.
    data, **settings
        As for `forecast`.

    Returns
    -------
    pandas.DataFrame
        One row for each scenario. `trough` is the deepest fall of the level within eight quarters, in percent
        and negative. `chance` is the model's of a fall as deep, and only an upper bound if `chance_is_bound`.
        `past_share` is history's. It has the `attrs` of `forecast`, and `attrs["paths"]` holds each
        scenario's compounded annual rates by quarter.

    Examples
    --------
    >>> import hsbqr_core
    >>> rows = hsbqr_core.stress(path=[-8, -4], data="bundled", predictors=["Housing"], effort="quick")
    >>> round(float(rows["trough"].iloc[0]), 1)
    -3.1
    """
    inputs = {"path": path, "one_in": one_in, "out": out, "column": column, "as_if_now": as_if_now}
    request = Request.from_keywords(data, settings, origin=origin, rates=rates)
    several = [files] if isinstance(files, str | os.PathLike | pd.DataFrame) else files or ()
    reporter = Reporter()
    judgements = judge(request, several, reporter, **inputs)  # type: ignore[arg-type]
    table = reporter.attach(stress_table(judgements))
    by_quarter = {
        judged.path.name: topic.path_table(judged).frame.set_index("quarter") for judged in judgements
    }
    table.attrs["paths"] = {name: frame["growth"].to_dict() for name, frame in by_quarter.items()}
    return table


def judge(
    request: Request,
    files: Sequence[Source],
    reporter: Reporter,
    path: str | Sequence[float] | None,
    one_in: float | None,
    out: str | os.PathLike | None,
    column: str | None,
    as_if_now: bool,
) -> list[Judgement]:
    """The files' scenarios, then the typed path, then the designed one."""
    if not files and path is None and one_in is None:
        raise InputError(
            f'Give a scenario file, a path (--path "{PATH_EXAMPLE}"), or a downturn to design (--one-in 25).'
        )
    if out is not None and (one_in is None or Path(out).suffix.casefold() not in (".csv", ".txt", "")):
        raise InputError("--out takes the name of a CSV file for a designed path, and so needs --one-in.")
    if out is not None:
        check_writable(Path(out).expanduser())
    rates = request.flags.get("rates")
    chosen_rates(rates)
    opened = [open_scenario_file(file) for file in files]
    request, sheets = _share_out_sheets(request, opened)
    sample, data = request.sample, benchmark_data_for(request.sample)
    now = request.origin_of(sample)
    history_end = None if as_if_now or request.flags.get("origin") is None else now
    read = read_stress_paths(opened, sample, Choices(rates, column, history_end, tuple(sheets)))
    paths: list[StressPath] = [scenario.from_now() if as_if_now else scenario for scenario in read]
    if path is not None:
        paths.append(typed_path(path, rates, sample, now))
    for_files = {"--column": column, "--as-if-now": as_if_now, "--rates": rates and path is None and not out}
    for flag, is_given in for_files.items():
        if is_given and not files:
            reporter.check(unused_flag(flag, "no scenario file was given"))
    reporter.describe(sample)
    if one_in is not None:
        paths.append(with_progress(downside_run(sample, data, now)).design(one_in))
    runs = [judgement_run(scenario, sample, data, now) for scenario in named_apart(paths)]
    judgements = with_progress(joined(runs, "Paths of eight quarters"))
    for judgement in judgements:
        about = filter(None, [topic.taken(judgement.path), *topic.basis(judgement)])
        reporter.note(f"{judgement.path.name}: {' '.join(about)}")
        downside = judgement.downside
        reporter.check(
            *topic.checks(judgement), *forecast_checks(downside.paths.quarters[0], downside.sample)
        )
    reporter.note(topic.FAR_TAIL, TRY_THE_BLEND if sample.settings.prior == Settings.prior else None)
    if out is not None:
        try:
            write_atomically(Path(out).expanduser(), fed_layout(paths[-1], rates).encode())
        except OSError as error:
            raise cannot_write(Path(out), error) from None
        reporter.note(f"Wrote {out}, in {QUARTER_WORDS[written_in(rates)]}.")
    return judgements


def _share_out_sheets(request: Request, files: Sequence[File]) -> tuple[Request, list[str]]:
    """--sheet names a scenario's sheet or, if no scenario file has it, one of the data's."""
    given, data = (request.flags.get(flag) for flag in ("sheet", "data"))
    sheets = [given] if isinstance(given, str) else given or []
    known = {folded(name) for file in files for name in sheet_names(file)}
    sources = data if isinstance(data, list | tuple) else [data]
    has_own_file = any(isinstance(name, str | Path) and Path(name).expanduser().is_file() for name in sources)
    of_data = [name for name in sheets if has_own_file and folded(name) not in known]
    of_scenarios = [name for name in sheets if name not in of_data]
    return Request({**request.flags, "sheet": of_data or None}), of_scenarios
