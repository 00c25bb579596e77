"""Scenario files as their publishers issue them: which series are real GDP, whose, and in which scenario."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path, PurePath

import numpy as np
import pandas as pd

from hsbqr_core.analysis.house_view import rates_key, rates_meaning
from hsbqr_core.analysis.stress import StressPath
from hsbqr_core.analysis.stress_growth import Published, as_paths
from hsbqr_core.analysis.stress_tables import ScenarioColumn, dated_columns
from hsbqr_core.check import Check, Severity
from hsbqr_core.csv_export import to_csv
from hsbqr_core.errors import InputError
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.files import vocabulary
from hsbqr_core.sources.files.cells import folded, listing, quoted
from hsbqr_core.sources.files.countries import is_listed
from hsbqr_core.sources.files.decode.sheets import File, decode
from hsbqr_core.sources.files.interpret.economy import economy_in, short_name
from hsbqr_core.sources.files.reading import about
from hsbqr_core.sources.load import read_file
from hsbqr_core.sources.options import ReadOptions

Columns = list[ScenarioColumn]

_SCENARIO = re.compile(
    r"\bbase|adverse|severe|stress|scenario|shock|[pn]side|central|recession|downturn|mild|moderate|\bacs\b"
)
_MEASURE = re.compile(
    r"\b(real|r?gdp\w*|gross domestic product|output|growth|rates?|levels?|index|values?|path|change|saar|"
    r"annual\w*|percent|pct|[qy][/o-]+n?-?[qy]|(year|quarter).on.(year|quarter)|macroeconomic|variables)\b|"
    r"[%()\[\]]",
    re.IGNORECASE,
)
_OTHER_VARIABLE = re.compile(
    r"employ|inflation|cpi|hicp|(?<!constant )(?<!\d )price|yield|(interest|policy|bank|swap) rate|exchange|"
    r"spread|equity|stock|income|estate|credit|deflator"
)
_NOT_A_PATH = re.compile(
    r"deviation|cumulative|minimum|trough|difference|(from|to|vs\.?) (the )?base(line)?\b"
)
_REGION = re.compile(
    r"(developing|emerging|advanced|latin) \w+|european union|\b(asia|africa|world|global|eu\d*|oecd)\b", re.I
)
_FED_HEADINGS = {"compounded": "", "quarter": " (% on the quarter)", "log": " (annualised log change)"}


def open_file(path: str | os.PathLike) -> File:
    """The file's name and content. One over the limit of size is refused when it is decoded."""
    return File(Path(path).name, read_file(Path(path), what="the scenario file", advice=""))


def read_stress_paths(
    files: Sequence[File | str | os.PathLike],
    sample: Sample,
    rates: str | None = None,
    column: str | None = None,
    sheets: Sequence[str] = (),
    origin: pd.Period | None = None,
) -> tuple[StressPath, ...]:
    """Every scenario for real GDP in the files. With `origin`, whatever they give up to it is history."""
    rates_meaning(rates)
    opened = [each if isinstance(each, File) else open_file(each) for each in files]
    names = [name for file in opened for name in sheet_names(file)]
    for sheet in (each for each in sheets if folded(each) not in map(folded, names)):
        way_out = f"Choose from {listing(names, 12)}" if names else "Leave it out"
        raise InputError(f"No scenario file has a sheet {quoted(sheet)} (--sheet). {way_out}.")
    paths, histories = list[StressPath](), list[str]()
    for file in opened:
        with about(file.bare_name):
            found = as_paths(_scenarios(file, sample, column, sheets), sample, rates, origin)
        paths += found
        histories += [file.bare_name] * (not found)
    if histories:
        problem = f"{listing(histories)} holds only history, and no scenario."
        if not paths:
            raise InputError(f"{problem} Give the scenario's own file, or the quarter before it (--origin).")
        passed = Check("stress-history-only", Severity.NOTE, histories[0], problem, "A file was passed over.")
        paths[0] = replace(paths[0], checks=(*paths[0].checks, passed))
    return named_apart(paths)


def named_apart(paths: Sequence[StressPath]) -> tuple[StressPath, ...]:
    """Scenarios of one name get their year after it or, if that is the same too, a number."""
    names = [path.name for path in paths]
    for at, path in enumerate(paths):
        years = [each.start and each.start.year for each in paths if each.name == path.name]
        number = [each.name for each in paths[: at + 1]].count(path.name)
        is_dated = len(set(filter(None, years))) == len(years)
        names[at] += f" ({years[number - 1] if is_dated else number})" * (len(years) > 1)
    return tuple(replace(path, name=name) for path, name in zip(paths, names, strict=True))


def fed_layout(path: StressPath, rates: str | None = None) -> str:
    """A dated path as the Federal Reserve writes one: CSV, by default in compounded annual rates."""
    quarters = pd.period_range(path.start, periods=len(path.changes))
    growth = np.round(rates_meaning(rates).from_logs(path.changes), 2)
    heading = "Real GDP growth" + _FED_HEADINGS[rates_key(rates)]
    return to_csv(
        pd.DataFrame({"Scenario Name": path.name, "Date": quarters.strftime("%Y Q%q"), heading: growth})
    )


def sheet_names(file: File) -> Sequence[str]:
    return _contents(file)[1]


def column_names(file: File) -> list[str]:
    """What may be chosen as its column: real GDP's headings or economies, or else every heading."""
    every = _contents(file)[0]
    gdp = _real_gdp(every)
    return list(
        dict.fromkeys(map(_heading, gdp) if gdp else (label for each in every for label in each.labels))
    )


@lru_cache(maxsize=8)
def _contents(file: File) -> tuple[Columns, Sequence[str]]:
    """A page reads its files on every pass."""
    with about(file.bare_name):
        sheets, names = decode(file.content, ReadOptions())
    return [column for sheet in sheets for column in dated_columns(sheet)], names


def _scenarios(file: File, sample: Sample, wanted: str | None, sheets: Sequence[str]) -> list[Published]:
    every, names = _contents(file)
    chosen = {*map(folded, sheets)} & {*map(folded, names)}
    every = [each for each in every if not chosen or folded(each.sheet) in chosen]
    if not every:
        raise InputError(
            "No table of dated figures was found. A scenario needs two or more quarters, such as 2026Q1, "
            "down a column or across a row. A path without dates can be typed (--path)."
        )
    offered = _asked_for(every, wanted) if wanted else every
    columns = _real_gdp(offered) or (offered if wanted else [])
    if not columns:
        headings = dict.fromkeys(quoted(", ".join(each.labels)) for each in every if each.labels)
        raise InputError(
            f"No column holds a path of real GDP. Choose one (--column) from {listing(headings)}."
        )
    columns = _of_one_economy(columns, sample.target.economy)
    found: dict[str, Published] = {}
    # Where a scenario is given in several ways, growth on the year says least about its quarters.
    for each in sorted(columns, key=lambda each: vocabulary.growth_period(" ".join(each.labels)) == "year"):
        name = _name(each, columns, file)
        sheet = f" on the sheet {quoted(each.sheet.strip())}" * (len(names) > 1)
        heading = quoted(", ".join(label for label in each.labels if label != each.name) or "without a name")
        checks = _doubts(each, file, sample, is_gdp=bool(_real_gdp([each])))
        found.setdefault(name, Published(name, each, f"{heading}{sheet} of {file.bare_name}", checks))
    return list(found.values())


def _asked_for(columns: Columns, wanted: str) -> Columns:
    """By a whole heading, or else by a part of one."""
    key = folded(wanted)
    found = (
        [each for each in columns if key in map(folded, [*each.labels, ", ".join(each.labels)])]
        or [each for each in columns if _economy(each) == short_name(wanted.strip())]
        or [each for each in columns if key in folded(" ".join([*each.titles, *each.labels]))]
    )
    if not found:
        choices = dict.fromkeys(quoted(_heading(each)) for each in _real_gdp(columns) or columns)
        raise InputError(
            f"There is no column {quoted(wanted)} (--column). Choose from {listing(choices, 12)}."
        )
    return found


def _real_gdp(columns: Columns) -> Columns:
    """Those whose own words say so, else whose title or sheet does, else those named only by a scenario."""
    paths = _unless(columns, lambda each: _says(_NOT_A_PATH, each.labels))
    if len(paths) == len(columns):
        paths = _unless(paths, lambda each: _says(_NOT_A_PATH, _context(each)))
    plain = _unless(paths, lambda each: _is_other(each.labels))
    named = [each for each in paths if _is_gdp(each.labels)]
    titled = [each for each in plain if _is_gdp(_context(each))]
    bare = [
        each
        for each in plain
        if (each.labels or each.figures[0].is_past is not None or len(columns) == 1)
        and not _is_other(_context(each))
        and all(_says(_SCENARIO, [label]) or not _bare(label) or label == each.name for label in each.labels)
    ]
    found = [each for each in named if each in plain] or named or titled or bare
    realness = [
        vocabulary.realness(" ".join(each.labels)) or vocabulary.realness(" ".join(_context(each)))
        for each in found
    ]
    return [each for each, own in zip(found, realness, strict=True) if own == max([0, *realness])]


def _unless(columns: Columns, test: Callable[[ScenarioColumn], bool]) -> Columns:
    return [each for each in columns if not test(each)]


def _context(column: ScenarioColumn) -> list[str]:
    return [*column.titles[::-1], column.sheet]


def _says(pattern: re.Pattern[str], texts: Sequence[str]) -> bool:
    return any(pattern.search(text.casefold().replace("_", " ")) for text in texts)


def _is_gdp(texts: Sequence[str]) -> bool:
    return any(vocabulary.is_gdp_itself(re.sub("(?i)forecast", "", text)) for text in texts)


def _is_other(texts: Sequence[str]) -> bool:
    """An "oil price shock" is a scenario, and not a price."""
    return _says(_OTHER_VARIABLE, [text for text in texts if not re.search("(?i)shock|scenario", text)])


def _bare(text: str) -> str:
    """Without the words for GDP and its units."""
    return " ".join(_MEASURE.sub(" ", text.replace("_", " ")).split()).strip(" ,:;-–")


def _economy_in(text: str) -> str | None:
    text = re.sub(r"\b([A-Z])\.([A-Z])\.?", r"\1\2", text)
    region = _REGION.search(text)
    return short_name(text) if is_listed(text) else economy_in(text) or (region and region[0])


def _economy(column: ScenarioColumn) -> str | None:
    own = (label for label in column.labels if label != column.name)
    return next(filter(None, map(_economy_in, [*own, *_context(column)])), None)


def _heading(column: ScenarioColumn) -> str:
    """The label that tells it from the file's other series."""
    telling = [label for label in column.labels if label != column.name and _economy_in(label)]
    return next(iter([*telling, *(each for each in column.labels if _is_gdp([each])), *column.labels]), "")


def _of_one_economy(columns: Columns, economy: str | None) -> Columns:
    """The data's own, else those of the publisher's home, which go unnamed, else the only one."""
    economies = [_economy(each) for each in columns]
    own = [each for each, its in zip(columns, economies, strict=True) if its and its == economy]
    home = [each for each, its in zip(columns, economies, strict=True) if not its and _is_gdp(each.labels)]
    if own or home or len(set(economies)) == 1:
        return own or home or columns
    whose = f"none is the data's ({economy})" if economy else "the data do not name theirs"
    choices = listing(dict.fromkeys(quoted(_heading(each)) for each in columns), 12)
    raise InputError(f"It has several economies, and {whose}. Choose a column (--column) from {choices}.")


def _name(column: ScenarioColumn, columns: Columns, file: File) -> str:
    """What tells it from the file's other scenarios, or else what calls it a scenario, or else the file's."""
    texts, *others = (
        [_bare(text) for text in (*each.labels, *_context(each))] for each in (column, *columns)
    )
    telling = [text for text in texts if text and not all(text in other for other in others)]
    named = [text for text in texts if _says(_SCENARIO, [text]) and len(text) < 50]
    rest = [text for text in telling if text != _bare(column.name)]
    words = [column.name, *filter(named.__contains__, rest)] if column.name else telling or named[:1]
    words = words or [text for text in map(_bare, column.labels) if not _is_gdp(column.labels)][:1]
    return ", ".join(dict.fromkeys(filter(None, words))) or PurePath(file.bare_name).stem


def _doubts(column: ScenarioColumn, file: File, sample: Sample, is_gdp: bool) -> tuple[Check, ...]:
    """Where the file may be about something other than the data."""
    is_fed = folded(column.name).startswith(("supervisory", "exploratory"))  # these name no economy
    theirs = _economy(column) or ("US" if is_fed else economy_in(PurePath(file.bare_name).stem))
    target, checks = sample.target, list[Check]()
    if not theirs or theirs != target.economy:
        of_file = f"The scenario is for {theirs}" if theirs else "The file does not name its economy"
        of_data = f"are for {target.economy}" if target.economy else "do not name their economy"
        sentence = f"{of_file}, and the data {of_data}."
        severity = Severity.WARNING if theirs else Severity.NOTE
        remedy = "Its chance holds only if they are the same economy."
        checks.append(Check("stress-economy", severity, file.bare_name, sentence, sentence, remedy))
    if not is_gdp or not (target.risk == "growth" or target.column == sample.panel.default_target):
        sentence = f"The scenario's {quoted(_heading(column))} is judged against {quoted(target.label)}."
        remedy = "Make sure that they measure the same thing."
        checks.append(Check("stress-variable", Severity.WARNING, file.bare_name, sentence, sentence, remedy))
    return tuple(checks)
