"""The user's house view and stress paths, from whatever they gave, for one sample."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from hsbqr_core.analysis.downturns import past_changes
from hsbqr_core.analysis.house_view import SURVEY, HouseView, suited, survey_view
from hsbqr_core.analysis.stress import StressPath
from hsbqr_core.analysis.stress_quarters import stress_path
from hsbqr_core.checks.paths import history_only, stress_checks
from hsbqr_core.errors import InputError
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.files import vocabulary
from hsbqr_core.sources.files.cells import folded, listing, quoted
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.load import load_benchmark_data, read_file
from hsbqr_core.sources.paths.conventions import MEANINGS, QUARTER, VIEW_EXAMPLE, chosen_rates, is_year
from hsbqr_core.sources.paths.reading import about, contents
from hsbqr_core.sources.paths.request import Choices, Flags, Wanted
from hsbqr_core.sources.paths.result import PathReading
from hsbqr_core.sources.paths.scenarios import scenarios_of, typed_scenario
from hsbqr_core.sources.paths.typed import as_file, pairs_in
from hsbqr_core.sources.paths.views import view_in_file, view_in_pairs

GivenView: TypeAlias = str | os.PathLike | File | list[tuple] | Mapping | pd.Series | pd.DataFrame
VIEW_FLAGS = Flags(column="--view-column")


def wanted_of(sample: Sample, origin: pd.Period) -> Wanted:
    """The target as the reader needs to know it, by what was known at `origin`."""
    stated = sample if sample.adds_known_quarters else sample.single(1)
    target = stated.view(origin).target
    values, raw = target.values.loc[:origin], sample.view(origin).panel.values[target.column].loc[:origin]
    is_rate = target.form == "change" or target.meaning.kind == "rate"
    # A user's own target may have any name, and is then most likely GDP.
    is_own_output = target.column == sample.panel.default_target and not is_rate
    risk = target.risk or ("growth" if is_own_output or vocabulary.is_gdp_itself(target.label) else "")
    wanted = Wanted(
        target.column, target.label, target.economy, risk, "rate" if is_rate else "unknown", origin
    )
    if is_rate or not target.meaning.period:
        return wanted
    wanted = replace(wanted, form="quarter" if target.span == 1 else "year")
    if target.form != "growth":
        level = float(raw.iloc[-1]) if target.raw_meaning.kind != "log" else None
        return replace(wanted, log_level=target.raw_meaning.log_of(raw), level=level)
    if target.span == 1:
        return replace(wanted, log_level=_chained(target.meaning.to_logs(values)))
    return wanted


def read_house_view(
    given: GivenView,
    rates: str | None,
    sample: Sample,
    data: BenchmarkData,
    origin: pd.Period | None,
    column: str | None = None,
) -> HouseView:
    """From pairs such as `VIEW_EXAMPLE`, "spf", a file or its path, pasted text, a mapping or a pandas table.

    A table may hold history, which is left out. Raises if the view does not suit a forecast from `origin`.
    """
    origin = origin or sample.origins[-1]
    chosen_rates(rates)
    wanted, choices = wanted_of(sample, origin), Choices(rates, column, flags=VIEW_FLAGS)
    is_survey = isinstance(given, str) and given.strip().lower() == SURVEY
    pairs = None if is_survey else _typed_pairs(given)
    if column and (is_survey or pairs is not None):
        raise InputError(
            "The house view is no table, so it has no column to choose. Leave that out (--view-column)."
        )
    if is_survey:
        has_survey = data.spf_median is not None or data.spf_levels is not None
        return suited(
            survey_view(sample, data if has_survey else load_benchmark_data(), origin), sample, origin
        )
    if pairs is not None:
        reading = view_in_pairs(pairs, wanted, choices)
    else:
        reading = _on_the_quarter(view_in_file(_view_file(given), wanted, choices), wanted)
    return suited(replace(HouseView.of(reading.figures, reading.rates.text), reading=reading), sample, origin)


def open_scenario_file(given: File | str | os.PathLike | pd.DataFrame) -> File:
    """The file's name and content. One over the limit of size is refused when it is decoded."""
    if isinstance(given, File):
        return given
    if isinstance(given, pd.DataFrame):
        return as_file(given, "Scenario")
    return File(Path(given).name, read_file(Path(given), what="the scenario file", advice=""))


def sheet_names(file: File) -> Sequence[str]:
    with about(file.bare_name):
        return contents(file).sheets


def file_paths(file: File, sample: Sample, choices: Choices) -> list[StressPath]:
    """Every scenario for the target in one file. Empty if it holds only history."""
    past = past_changes(sample)
    wanted = replace(wanted_of(sample, past.index[-1]), form="quarter")
    if wanted.log_level is None:  # the unit of the data's growth was guessed
        wanted = replace(wanted, log_level=_chained(past))
    scenarios = scenarios_of(file, wanted, choices)
    with about(file.bare_name):
        paths = [stress_path(scenario, past) for scenario in scenarios]
    return [_checked(path, sample, choices) for path in paths]


def read_stress_paths(files: Sequence[File], sample: Sample, choices: Choices) -> tuple[StressPath, ...]:
    """The scenarios of several files under the same choices. A file of history alone is passed over."""
    chosen_rates(choices.rates)
    sheets = [name for file in files for name in sheet_names(file)]
    for sheet in choices.sheets:
        if folded(sheet) not in map(folded, sheets):
            way_out = f"Choose from {listing(sheets, 12)}" if sheets else "Leave it out"
            raise InputError(f"No scenario file has a sheet {quoted(sheet)} (--sheet). {way_out}.")
    by_file = [(file.bare_name, file_paths(file, sample, choices)) for file in files]
    paths = [path for _, in_file in by_file for path in in_file]
    if histories := [name for name, in_file in by_file if not in_file]:
        passed_over = history_only(histories)
        if not paths:
            raise InputError(
                f"{passed_over.detail} Give the scenario's own file, or the quarter before it (--origin)."
            )
        paths[0] = replace(paths[0], checks=(*paths[0].checks, passed_over))
    return named_apart(paths)


def typed_path(
    given: str | Sequence[float], rates: str | None, sample: Sample, origin: pd.Period | None = None
) -> StressPath:
    """From figures for the quarters after `origin`, by default from now, as text or as numbers."""
    origin = origin or sample.origins[-1]
    path = stress_path(typed_scenario(given, rates, origin), past_changes(sample))
    return replace(_checked(path, sample, Choices()), start=None)


def named_apart(paths: Sequence[StressPath]) -> tuple[StressPath, ...]:
    """Scenarios of one name get their year after it or, if that is the same too, a number."""
    renamed = []
    for path in paths:
        namesakes = [other for other in paths if other.name == path.name]
        years = {other.start.year for other in namesakes if other.start}
        mark = path.start.year if path.start and len(years) == len(namesakes) else namesakes.index(path) + 1
        renamed.append(replace(path, name=f"{path.name} ({mark})") if namesakes[1:] else path)
    return tuple(renamed)


def _checked(path: StressPath, sample: Sample, choices: Choices) -> StressPath:
    return replace(path, checks=tuple(stress_checks(path, sample, choices.flags.rates, choices.origin)))


def _chained(changes: pd.Series) -> pd.Series:
    """The log level behind quarterly log changes, from the last gap in them on."""
    gaps = changes.index[changes.isna()]
    return changes.loc[gaps.max() :].fillna(0).cumsum() if len(gaps) else changes.cumsum()


def _typed_pairs(given: GivenView) -> list[tuple] | None:
    if isinstance(given, list):
        return given
    if isinstance(given, Mapping | pd.Series):
        return list(given.items())
    is_text = (
        isinstance(given, str) and "=" in given and not re.search(r"\t|\n.*[^\d\W]{4}|[^\d\W]{4}.*\n", given)
    )
    return pairs_in(str(given)) if is_text and not os.path.isfile(str(given)) else None  # noqa: PTH113 - never raises


def _view_file(given: GivenView) -> File:
    if isinstance(given, File):
        return given
    if isinstance(given, pd.DataFrame):
        return as_file(given)
    if isinstance(given, str) and re.search(r"[\n\t]", given):
        return File("", given.encode())
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"A house view is a mapping, a table, a file's path or text such as {VIEW_EXAMPLE}.")
    advice = f"Give a file, spf, or pairs such as {VIEW_EXAMPLE}."
    return File(Path(given).name, read_file(Path(given), what="the house view", advice=advice))


def _on_the_quarter(reading: PathReading, wanted: Wanted) -> PathReading:
    """Beside a target of growth on the year, "compounded" means that. So true annual rates are converted."""
    meaning = MEANINGS.get(reading.rates.quarters)
    if (
        wanted.form != "year"
        or not (meaning and meaning.is_annualised)
        or reading.grounds in ("choice", "default")
    ):
        return reading
    figures = {
        date: value if is_year(date) else round(float(MEANINGS[QUARTER].from_logs(meaning.to_logs(value))), 6)
        for date, value in reading.figures.items()
    }
    return replace(reading, figures=figures, rates=reading.rates._replace(quarters=QUARTER))
