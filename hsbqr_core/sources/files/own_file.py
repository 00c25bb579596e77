"""A user's file as a panel, with every guess written into its notes."""

from pathlib import PureWindowsPath

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.catalogue import describe, recessions
from hsbqr_core.sources.files import guesses, targets, vocabulary
from hsbqr_core.sources.files.cells import choose, listing, tidy
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.frequency import side_by_side, trimmed
from hsbqr_core.sources.files.layout import first_table
from hsbqr_core.sources.files.series import FileSeries, quarterly_series, stated_code
from hsbqr_core.sources.files.us_check import has_fred_names, moves_like_us_gdp
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.panel import TRANSFORMS, US_GDP, Monthly, Panel
from hsbqr_core.sources.publishers.us_panel import US_START

OWN_GROUP = "Your series"
QUARTERS_TO_KEEP = 40
_FORM_NOTES = {
    "level": "a level, so its annualised growth is forecast",
    "growth": "a growth rate, so it is forecast as it is",
    "change": "a rate or ratio, so its quarterly change is forecast",
    "year-on-year": "a level, so its growth over four quarters is forecast",
}


def preview_file(content: bytes, filename: str, options: ReadOptions = DETECT) -> Findings:
    """Read as far as possible. Bad input ends up in `problem` and is never raised."""
    found = Findings()
    try:
        series = quarterly_series(first_table(content, options, found), options, found)
        found.panel = _panel(series, tidy(PureWindowsPath(filename).name), options, found)
    except InputError as error:
        found.problem = str(error)
    return found


def _panel(series: FileSeries, filename: str, options: ReadOptions, found: Findings) -> Panel:
    values, columns = series.values, list(series.values.columns)
    # Set before anything can fail, so that a page can offer the series to choose from.
    found.codes = {name: guesses.guess_code(name, values[name]) for name in columns}
    target = found.target = _target(series, options, found)
    chosen = {choose(name, columns, "series"): code for name, code in options.transforms}
    stated = {
        name: stated_code(name, cell) for name, cell in series.stated_codes.items() if name not in chosen
    }
    found.target_form = options.target_form or _form(values[target], stated.get(target), found)
    scales = {
        name: scale
        for name in columns
        if (stated | chosen).get(name, 2) < 4 and (scale := guesses.log_scale(name, values[name]))
    }
    found.notes += [f"'{name}' is taken to be in logs already." for name in scales]
    own_code = 2 if target in scales else guesses.CODE_OF_FORM[found.target_form]
    found.codes |= {target: own_code} | stated | chosen
    _note_codes([name for name in columns if name not in stated | chosen], found)
    _check_logs(values, found.codes, target, found.target_form)

    uses_fred_names = has_fred_names(columns)
    is_fred_qd = bool(stated) and uses_fred_names
    is_us = _is_us(values, US_GDP if is_fred_qd else target, found)
    listed = [name for name in columns if is_us and (uses_fred_names or name.upper() == US_GDP)]
    entries = {name: describe(name) for name in listed}
    spelling = {name: entries[name].series if name in entries else name for name in columns}
    units = {
        name: guesses.guess_unit(name, values[name], name in series.in_percent, found.codes[name] == 1)
        for name in columns
    }
    names = {name: entries[name].name if name in entries else name for name in columns}
    if is_us and vocabulary.is_us_gdp_name(target) and target.upper() != US_GDP and units[target]:
        names[target] = "Real GDP growth"
    gdp = targets.guess_target(values, {n: n for n in columns}, dict.fromkeys(columns, ""), set())[0]
    gdp = target if targets.is_real_gdp(target, target) else gdp
    risks = targets.guess_risks(values, names, found.codes, gdp if targets.is_real_gdp(gdp, gdp) else None)
    months = {spelling[name]: each for name, each in series.monthly.items()}
    codes = {spelling[name]: code for name, code in found.codes.items()}
    return Panel(
        monthly=Monthly(trimmed(side_by_side(months)), {name: codes[name] for name in months})
        if months
        else None,
        risks={risk: spelling[name] for risk, name in risks.items()},
        log_scales={spelling[name]: scale for name, scale in scales.items()},
        is_form_guessed=not options.target_form and target not in stated,
        flags=("--data", filename, *options.to_flags()),
        values=values.set_axis(list(spelling.values()), axis="columns"),
        codes={spelling[name]: code for name, code in found.codes.items()},
        names={spelling[name]: title for name, title in names.items()},
        groups={spelling[name]: entries[name].group if name in entries else OWN_GROUP for name in columns},
        label=f"{filename}, {found.country}" if found.country else filename,
        default_target=spelling[target],
        default_start=_start(values, found, US_START if is_us and is_fred_qd else None),
        is_us=is_us,
        recessions=tuple(recessions()) if is_us else (),
        target_form=found.target_form,
        percent_units={spelling[name]: unit for name, unit in units.items() if unit},
        notes=tuple(found.notes),
    )


def _target(series: FileSeries, options: ReadOptions, found: Findings) -> str:
    columns = list(series.values.columns)
    if options.target:
        return choose(options.target, columns, "series")
    target, reason = targets.guess_target(
        series.values, {n: n for n in columns}, dict.fromkeys(columns, ""), set(series.monthly)
    )
    if len(columns) > 1:
        found.notes.append(f"The target is taken to be '{target}': {reason}. Another can be set (--target).")
    return target


def _form(series: pd.Series, code: int | None, found: Findings) -> str:
    form = guesses.FORM_OF_CODE.get(code, "level") if code else guesses.guess_form(found.target or "", series)
    found.notes.append(
        f"'{series.name}' is taken to be {_FORM_NOTES[form]}. That can be set (--target-form)."
    )
    return form


def _note_codes(guessed: list[str], found: Findings) -> None:
    for code in sorted({found.codes[name] for name in guessed}):
        names = listing((name for name in guessed if found.codes[name] == code), 30)
        found.notes.append(f"Guessed transformation {code} ({TRANSFORMS[code]}): {names}.")


def _check_logs(values: pd.DataFrame, codes: dict[str, int], target: str, form: str) -> None:
    for name in values.columns[(values <= 0).any()]:
        if name == target and form in ("level", "year-on-year"):
            fix = "Correct the value, or set the target form (--target-form) to growth or change."
        elif codes[name] in (4, 5, 6):
            fix = f"Correct the value, or choose a transformation without a log (--transform '{name}=2')."
        else:
            continue
        bad = values[name][values[name] <= 0]
        raise InputError(
            f"Column '{name}' is {bad.iloc[0]:g} in {bad.index[0]}, and a log needs positive values. {fix}"
        )


def _is_us(values: pd.DataFrame, gdp: str, found: Findings) -> bool:
    column = next((name for name in values.columns if name.casefold() == gdp.casefold()), None)
    if column is None or not vocabulary.is_us_gdp_name(column):
        return False
    if moves_like_us_gdp(values[column]):
        return True
    found.notes.append(f"'{column}' does not move like US GDP, so US recessions and the SPF are not shown.")
    return False


def _start(values: pd.DataFrame, found: Findings, usual: pd.Period | None) -> pd.Period:
    """The model uses only predictors observed at the start, so wait for those that leave enough quarters."""
    lost = np.array([2 if code == 7 else (code - 1) % 3 for code in found.codes.values()])
    ready = pd.Series(values.notna().to_numpy().argmax(axis=0) + lost, index=values.columns)
    target = values[found.target]
    known = np.flatnonzero((target if found.target_form == "growth" else target.diff()).notna())
    if len(known) < 2 or np.diff(known).min() > 1:
        raise InputError(
            f"The target '{found.target}' has no run of consecutive quarters. "
            "Choose a quarterly series (--target)."
        )
    first, last = known[0], known[-1]
    # The two quarters that differencing costs are always given up, however short the file.
    start = max([first, *ready[ready <= min(last, max(first + 2, last + 1 - QUARTERS_TO_KEEP))]])
    if usual is not None and (usual_row := usual.ordinal - values.index[0].ordinal) in range(
        first, last - 40
    ):
        start = usual_row
    elif start > first + 2:
        found.notes.append(
            f"The sample starts in {values.index[start]} to include {listing(ready.index[ready == start])}. "
            f"An earlier start (--start), from {values.index[first]}, leaves out series that begin later."
        )
    if (ready > start).any():
        found.notes.append(
            f"Not predictors in a sample from {values.index[start]}, since they begin later: "
            f"{listing(ready.index[ready > start])}."
        )
    return values.index[start]
