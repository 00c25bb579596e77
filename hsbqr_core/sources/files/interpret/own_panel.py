"""A user's series as a panel: what to forecast, in which form, and how to transform the rest."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.catalogue import describe
from hsbqr_core.sources.files.cells import choose, listing
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.frequency import side_by_side, trimmed
from hsbqr_core.sources.files.interpret import guesses, targets, vocabulary
from hsbqr_core.sources.files.interpret.us_check import with_us_facts
from hsbqr_core.sources.files.numbers import parse_number
from hsbqr_core.sources.files.series import FileSeries, stated_code
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.panel import FORM_OF_CODE, LOG_CODES, ON_THE_YEAR, TRANSFORMS, Monthly, Panel

OWN_GROUP = "Your series"
_LONG_TITLE = 40  # characters; more would swamp a headline
_FORM_NOTES = {
    "level": "a level, so its annualised growth is forecast",
    "growth": "a growth rate, so it is forecast as it is",
    "change": "a rate or ratio, so its quarterly change is forecast",
}


@dataclass(frozen=True)
class Interpretation:
    """Exactly one of `panel` and `problem` is set. The rest is what a page needs to offer corrections."""

    codes: Mapping[str, int]  # of every series, so also the possible targets
    reasons: Mapping[str, str]  # for each code
    target: str | None
    form: str | None
    notes: tuple[str, ...]  # of this stage alone, as in the panel
    panel: Panel | None = None
    problem: str | None = None


def interpret(series: FileSeries, label: str, options: ReadOptions) -> Interpretation:
    """Bad input ends up in `problem`, and is never raised."""
    found = _Draft()
    try:
        panel, problem = _panel(series, label, options, found), None
    except InputError as error:
        panel, problem = None, str(error)
    notes = panel.notes if panel else tuple(found.notes)
    return Interpretation(found.codes, found.reasons, found.target, found.target_form, notes, panel, problem)


class _Draft:
    def __init__(self) -> None:
        self.codes: dict[str, int] = {}
        self.reasons: dict[str, str] = {}
        self.target: str | None = None
        self.target_form: str | None = None
        self.notes: list[str] = []


def is_wanted(series: DatedSeries, options: ReadOptions) -> bool:
    """Whether it may be the target or a chosen predictor."""
    if not options.predictors or (not options.target and vocabulary.is_gdp_itself(series.text)):
        return True
    groups = [group for name, group in options.groups if name.casefold() == series.name.casefold()]
    known_as = (series.name, *(groups or (series.group or OWN_GROUP, describe(series.name).group)))
    asked = (options.target or "", *options.predictors)
    return bool({name.casefold() for name in known_as} & {name.strip().casefold() for name in asked})


def _panel(series: FileSeries, label: str, options: ReadOptions, found: _Draft) -> Panel:
    values, sources = series.values, series.sources
    texts = {name: f"{each.text} {each.detail}".strip() for name, each in sources.items()}
    columns = dict(values.items())
    stated_cells = {
        name: cell
        for name, cell in series.stated_codes.items()
        if parse_number(cell, "point") in TRANSFORMS or is_wanted(sources[name], options)
    }
    unstated = [name for name in sources if name not in stated_cells]
    are_transformed = guesses.are_transformed([columns[name] for name in unstated])
    # Set before anything can fail, so that a page can offer the series to choose from.
    guessed = {name: guesses.explained_code(texts[name], columns[name], are_transformed) for name in unstated}
    found.codes = {name: guessed[name].code if name in guessed else 1 for name in sources}
    likeliest, reason = targets.guess_target(values, sources, set(series.monthly))
    target = found.target = choose(options.target, list(sources), "series") if options.target else likeliest
    if not options.target and len(sources) > 1:
        title = f" ({sources[target].title})" * (sources[target].text != target)
        found.notes.append(
            f"The target is taken to be '{target}'{title}: {reason}. Another can be set (--target)."
        )
    chosen = {choose(name, list(sources), "series"): code for name, code in options.transforms}
    stated = {name: stated_code(name, cell) for name, cell in stated_cells.items() if name not in chosen}
    given = stated | chosen
    scales = {
        name: scale
        for name in sources
        if given.get(name, 2) < 4 and (scale := guesses.log_scale(texts[name], columns[name]))
    }
    form = options.target_form or _form(texts[target], values[target], stated.get(target), scales, found)
    found.target_form = form
    found.codes |= {
        target: 2 if target in scales and form != "growth" else guesses.CODE_OF_FORM[form]
    } | given
    found.reasons = {name: guess.reason for name, guess in guessed.items()}
    if target in guessed and found.codes[target] != guessed[target].code:
        found.reasons[target] = "the target's form"
    found.reasons |= dict.fromkeys(stated, "the file says so") | dict.fromkeys(chosen, "your choice")
    _check_target(values[target], form)
    _check_logs(series, options, found)

    units = {
        name: guesses.guess_unit(texts[name], columns[name], series.has_percent_signs(name), code == 1)
        for name, code in found.codes.items()
    }
    found.notes += _notes(series, found, given, scales, units[target], are_transformed)
    titles = {name: each.title or name for name, each in sources.items()}
    gdp = next((name for name in (target, likeliest) if targets.is_real_gdp(sources[name])), None)
    risks = targets.guess_risks(values, titles, found.codes, gdp)
    if (
        gdp
        and vocabulary.realness(texts[gdp]) > 0
        and (len(titles[gdp]) > _LONG_TITLE or titles[gdp] == "GDP" != gdp)
    ):
        titles[gdp] = "Real GDP growth" if found.codes[gdp] == 1 else "Real GDP"
    months = {name: found.codes[name] for name in sources if name in series.monthly}
    panel = Panel(
        values=values,
        codes=found.codes,
        names=titles,
        groups={name: each.group or OWN_GROUP for name, each in sources.items()},
        label=label,
        default_target=target,
        default_start=None,
        is_us=False,
        target_form=form,
        percent_units={name: unit for name, unit in units.items() if unit},
        monthly=Monthly(trimmed(side_by_side({name: series.monthly[name] for name in months})), months)
        if months
        else None,
        risks=risks,
        log_scales=scales,
        is_form_guessed=not options.target_form and target not in stated,
    )
    panel = with_us_facts(panel.noting(*found.notes), bool(stated))
    groups = {panel.column(name): group for name, group in options.groups}
    return replace(panel, groups={**panel.groups, **groups})


def _form(text: str, series: pd.Series, code: int | None, scales: dict[str, float], found: _Draft) -> str:
    form = FORM_OF_CODE.get(code, "level") if code else guesses.guess_form(text, series)
    form = "level" if series.name in scales else form
    found.notes.append(
        f"'{series.name}' is taken to be {_FORM_NOTES[form]}. That can be set (--target-form)."
    )
    return form


def _notes(
    series: FileSeries,
    found: _Draft,
    given: dict[str, int],
    scales: dict[str, float],
    unit: str | None,
    are_transformed: bool,
) -> list[str]:
    target, guessed = found.target, [name for name in found.codes if name not in given]
    notes = []
    if are_transformed and guessed:
        notes.append("Most series cross zero, so the data are taken to be transformed already.")
    for code in sorted({found.codes[name] for name in guessed}):
        names = listing((name for name in guessed if found.codes[name] == code), 12)
        notes.append(f"Guessed transformation {code} ({TRANSFORMS[code]}): {names}.")
    if late := [f"{name} ({why})" for name, why in found.reasons.items() if why.endswith(guesses.NO_LOG)]:
        notes.append(f"Not logged, though they begin like levels: {listing(late)}.")
    if scales:
        logs = (f"{name} (100 times logs)" if scale == 100 else name for name, scale in scales.items())
        notes.append(
            f"Taken to be in logs already: {listing(logs)}. If not, set transformation 5 (--transform)."
        )
    if unit == ON_THE_YEAR:
        notes.append(f"'{target}' is taken to be growth on the year, so successive quarters overlap.")
    elif found.target_form == "growth" and target in series.monthly:
        notes.append(f"'{target}' is the average of monthly rates, which is not growth over the quarter.")
    if trends := [name for name, each in series.sources.items() if vocabulary.adjustment(each.detail) == -2]:
        notes.append(
            f"Trend estimates are smoothed with later data, which flatters a backtest: {listing(trends, 3)}. "
            "They can be left out (--filter)."
        )
    return notes


def _check_target(series: pd.Series, form: str) -> None:
    known = series.notna().to_numpy()
    if not (known[1:] & known[:-1]).any():
        raise InputError(
            f"The target '{series.name}' has no run of consecutive quarters. "
            "Choose a quarterly series (--target)."
        )
    if guesses.CODE_OF_FORM[form] == 5:
        _check_positive(series, "or set the target form (--target-form) to growth or change")


def _check_logs(series: FileSeries, options: ReadOptions, found: _Draft) -> None:
    """Only a code that was given can be a log here, since a guess gives way."""
    for name in series.values.columns[(series.values <= 0).any()]:
        if found.codes[name] in LOG_CODES and is_wanted(series.sources[name], options):
            _check_positive(
                series.values[name], f"or choose a transformation without a log (--transform '{name}=2')"
            )
        elif found.codes[name] in LOG_CODES:
            found.codes[name] = 2


def _check_positive(series: pd.Series, other_fix: str) -> None:
    if len(bad := series[series <= 0]):
        raise InputError(
            f"Column '{series.name}' is {bad.iloc[0]:g} in {bad.index[0]}, and a log needs positive values. "
            f"Correct the value, {other_fix}."
        )
