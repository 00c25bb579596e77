"""A user's series as a panel: what to forecast, in which form, and how to transform the rest."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from hsbqr_core.check import Check
from hsbqr_core.errors import InputError
from hsbqr_core.sources.catalogue import OTHER, OWN_GROUP, describe, driver_group
from hsbqr_core.sources.files import vocabulary
from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.interpret import guesses, targets
from hsbqr_core.sources.files.interpret.economy import economy_in, economy_of
from hsbqr_core.sources.files.join.join import FileSeries, side_by_side, stated_code, trimmed
from hsbqr_core.sources.files.numbers import is_missing, parse_number
from hsbqr_core.sources.meaning import Meaning
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.panel import FORM_OF_CODE, LOG_CODES, TRANSFORMS, Monthly, Panel, positive_log
from hsbqr_core.sources.unit_words import growth_period

_LONG_TITLE = 40  # characters; more would swamp a headline
STATED = "the file says so"
_CHOSEN = "your choice"
_FORM_NOTES = {
    "level": "a level, so its annualised growth is forecast",
    "growth": "a growth rate, so it is forecast as it is",
    "change": "a rate or ratio, so its quarterly change is forecast",
}


@dataclass(frozen=True)
class Interpretation:
    """Exactly one of `panel` and `problem` is set. The rest is what a page needs to offer corrections."""

    codes: Mapping[str, int]  # of every series, so also the possible targets
    reasons: Mapping[str, str] = field(default_factory=dict)  # for each code
    target: str | None = None
    form: str | None = None
    notes: tuple[str, ...] = ()  # of this stage alone, as in the panel
    target_notes: tuple[str, ...] = ()
    warnings: tuple[Check, ...] = ()
    stated: frozenset[str] = frozenset()  # the series whose codes the file gives
    panel: Panel | None = None
    problem: str | None = None


def interpret(series: FileSeries, label: str, options: ReadOptions) -> Interpretation:
    """Bad input ends up in `problem`, and is never raised."""
    interpretation = Interpretation(dict.fromkeys(series.sources, 1))
    try:
        likeliest, why, rivals = targets.guess_target(series.values, series.sources, set(series.monthly))
        target = targets.called(options.target, series) if options.target else likeliest
        interpretation = replace(interpretation, target=target)
        if not options.target and len(series.sources) > 1:
            title = "" if series.sources[target].text == target else f" ({series.sources[target].title})"
            note = f"The target is taken to be '{target}'{title}: {why}. Another can be set (--target)."
            interpretation = replace(interpretation, notes=(note,), target_notes=(note,))
        if rivals and not options.target:
            interpretation = replace(interpretation, warnings=(targets.rivals_check(series, target, rivals),))
        given = _given_codes(series, options)
        series, interpretation = _without_bases(series, interpretation, given, options)
        interpretation = _coded(series, interpretation, given, options)
        interpretation = _checked(series, interpretation, options)
        panel = _panel(series, label, interpretation, likeliest, options)
    except InputError as error:
        return replace(interpretation, problem=str(error))
    return replace(interpretation, form=panel.target_form, notes=panel.notes, panel=panel)


def is_wanted(series: DatedSeries, options: ReadOptions) -> bool:
    """Whether it may be the target or a chosen predictor."""
    if not options.predictors or (not options.target and vocabulary.is_gdp_itself(series.text)):
        return True
    groups = [group for name, group in options.groups if name.casefold() == series.name.casefold()]
    known_as = (
        series.name,
        series.title,
        *(groups or (series.group or OWN_GROUP, describe(series.name).group, _driver_group(series))),
    )
    asked = (options.target or "", *options.predictors)
    return bool({name.casefold() for name in known_as if name} & {name.strip().casefold() for name in asked})


def _driver_group(series: DatedSeries) -> str:
    """The series' group, by its words, else by its id in the catalogue, else by its labels."""
    labels = " ".join(label.text for label in series.having("subject", "title", ""))
    candidates = (driver_group(series.text), driver_group(*describe(series.name)[1:]), driver_group(labels))
    return next((group for group in candidates if group != OTHER), OTHER)


def _given_codes(series: FileSeries, options: ReadOptions) -> dict[str, guesses.Guess]:
    chosen = {targets.called(name, series): guesses.Guess(code, _CHOSEN) for name, code in options.transforms}
    return {
        name: guesses.Guess(stated_code(name, cell), STATED)
        for name, cell in series.stated_codes.items()
        if name not in chosen
        and (parse_number(cell, "point") in TRANSFORMS or is_wanted(series.sources[name], options))
    } | chosen


def _without_bases(
    series: FileSeries,
    interpretation: Interpretation,
    given: Mapping[str, guesses.Guess],
    options: ReadOptions,
) -> tuple[FileSeries, Interpretation]:
    """An index whose base is the year or the period before is a growth rate plus that base."""
    is_level = {name for name, guess in given.items() if guess.code in LOG_CODES}
    is_level |= {interpretation.target or ""} if options.target_form not in (None, "growth") else set()
    bases = {
        name: base
        for name, source in series.sources.items()
        if name not in is_level and (base := guesses.moving_base(source.full_text, series.values[name]))
    }
    if not bases:
        return series, interpretation
    values = series.values - [bases.get(name, 0) for name in series.values]
    monthly = {name: monthly - bases.get(name, 0) for name, monthly in series.monthly.items()}
    note = f"Read as growth, being an index whose base is an earlier period: {listing(bases)}."
    return replace(series, values=values, monthly=monthly), replace(
        interpretation, notes=(*interpretation.notes, note)
    )


def _coded(
    series: FileSeries,
    interpretation: Interpretation,
    given: Mapping[str, guesses.Guess],
    options: ReadOptions,
) -> Interpretation:
    """The interpretation with the codes and the target's form, and a warning if that form is in doubt."""
    columns = dict(series.values.items())
    target = interpretation.target or ""
    notes = list(interpretation.notes)
    stated = frozenset(name for name, guess in given.items() if guess.reason is STATED)
    unstated = [name for name in series.sources if name not in given]
    if are_transformed := guesses.are_transformed([columns[name] for name in unstated]):
        notes.append("Most series cross zero, so the data are taken to be transformed already.")
    texts = {name: source.full_text for name, source in series.sources.items()}
    every = {
        name: given.get(name) or guesses.explained_code(texts[name], columns[name], are_transformed)
        for name in series.sources
    }
    is_log = every[target].code < 4 and guesses.log_scale(texts[target], columns[target])
    form = options.target_form
    doubt = None
    if not form and is_log:
        form = "level"
    elif not form and target in stated:
        form = FORM_OF_CODE.get(every[target].code, "level")
    elif not form:
        form, doubt = guesses.guess_form(texts[target], columns[target], series.monthly.get(target))
    if options.target_unit and not options.target_form:
        form = guesses.form_in_unit(options.target_unit, form, columns[target], bool(is_log))
        doubt = None
    elif not options.target_form:
        notes.append(f"'{target}' is taken to be {_FORM_NOTES[form]}. That can be set (--target-form).")
        interpretation = replace(interpretation, target_notes=(*interpretation.target_notes, notes[-1]))
    code = 2 if is_log and form != "growth" else guesses.CODE_OF_FORM[form]
    if target not in given and code != every[target].code:
        every[target] = guesses.Guess(code, "the target's form")

    for code in sorted({every[name].code for name in unstated}):
        titles = [series.sources[name].title or name for name in unstated if every[name].code == code]
        is_long = titles[1:] and max(map(len, titles)) > _LONG_TITLE
        named = f"{len(titles)} series" if is_long else listing(titles, 12)
        notes.append(f"Guessed transformation {code} ({TRANSFORMS[code]}): {named}.")
    if late := [f"{name} ({why})" for name, (_, why, forgoes_log) in every.items() if forgoes_log]:
        notes.append(f"Not logged, though they begin like levels: {listing(late)}.")
    codes = {name: guess.code for name, guess in every.items()}
    reasons = {name: guess.reason for name, guess in every.items()}
    interpretation = replace(
        interpretation, codes=codes, reasons=reasons, form=form, notes=tuple(notes), stated=stated
    )
    return replace(interpretation, warnings=(*interpretation.warnings, *filter(None, [doubt])))


def _checked(series: FileSeries, interpretation: Interpretation, options: ReadOptions) -> Interpretation:
    """Only a code that was given can be an impossible log, since a guess gives way."""
    known = series.values[interpretation.target].notna().to_numpy()
    if not (known[1:] & known[:-1]).any():
        raise InputError(
            f"The target '{interpretation.target}' has no run of consecutive quarters. "
            "Choose a quarterly series (--target)."
        )
    if guesses.CODE_OF_FORM[interpretation.form or ""] == 5:
        fix = "Correct the value, or set the target form (--target-form) to growth or change."
        positive_log(series.values[interpretation.target], fix)
    reach_zero = series.values.columns[(series.values <= 0).any()]
    unloggable = [name for name in reach_zero if interpretation.codes[name] in LOG_CODES]
    for name in unloggable:
        if is_wanted(series.sources[name], options):
            fix = f"Correct the value, or choose a transformation without a log (--transform '{name}=2')."
            positive_log(series.values[name], fix)
    return replace(interpretation, codes={**interpretation.codes, **dict.fromkeys(unloggable, 2)})


def _panel(
    series: FileSeries, label: str, interpretation: Interpretation, likeliest: str, options: ReadOptions
) -> Panel:
    sources = series.sources
    target = interpretation.target or ""
    codes = dict(interpretation.codes)
    meanings = _meanings(series, interpretation, options)
    titles = {name: source.title or name for name, source in sources.items()}
    gdp = next((name for name in (target, likeliest) if targets.is_real_gdp(sources[name])), None)
    risks = targets.guess_risks(series.values, titles, codes, gdp)
    title = titles.get(gdp or "", "")
    is_unreadable = len(title) > _LONG_TITLE or " " not in title or title.isupper()
    if gdp and is_unreadable and vocabulary.realness(sources[gdp].full_text) > 0:
        titles[gdp] = "Real GDP growth" if meanings[gdp].kind == "growth" else "Real GDP"
    months = {name: series.monthly[name] for name in sources if name in series.monthly}
    of_target = [] if options.target_unit else _unit_notes(target, meanings[target], target in months)
    groups = {name: source.group or OWN_GROUP for name, source in sources.items()}
    unclear = [name for name, source in sources.items() if driver_group(source.text, groups[name]) == OTHER]
    coded = {name: codes[name] for name in months}
    return Panel(
        values=series.values,
        codes=codes,
        names=titles,
        groups=groups,
        chosen_groups={name: _driver_group(sources[name]) for name in unclear},
        label=label,
        default_target=target,
        default_start=None,
        is_us=False,
        target_form=interpretation.form,
        notes=(*interpretation.notes, *_notes(series, meanings), *of_target),
        target_notes=(*interpretation.target_notes, *of_target),
        warnings=interpretation.warnings,
        meanings=meanings,
        monthly=Monthly(trimmed(side_by_side(months)), coded) if months else None,
        added=frozenset(name for name in sources if series.origins[name] != series.origins[target]),
        risks=risks,
        is_form_guessed=not options.target_form and target not in interpretation.stated,
    )


def _meanings(series: FileSeries, interpretation: Interpretation, options: ReadOptions) -> dict[str, Meaning]:
    """A series that names no economy is taken to be of the target's."""
    economies = {name: economy_of(source) for name, source in series.sources.items()}
    in_name = economy_in(series.origins[interpretation.target or ""].rpartition(".")[0])
    usual = economies[interpretation.target or ""] or economy_in((options.country or "").upper()) or in_name
    meanings = {}
    for name, column in series.sources.items():
        values = series.values[name]
        text = column.full_text
        months = series.monthly.get(name)
        code = interpretation.codes[name]
        if name == interpretation.target and not (code == 2 and guesses.log_scale(text, values)):
            code = guesses.CODE_OF_FORM[interpretation.form or ""]
        step = "quarter" if months is None else "month"
        if months is not None and growth_period(text) == "step":
            step = "day" if sum(not is_missing(cell) for cell in column.cells) > 2 * months.count() else step
        vintage = next((label.text for label in column.having("vintage")), None)
        meaning = guesses.guess_meaning(text, values, code, series.has_percent_signs(name), step)
        meanings[name] = replace(
            meaning, economy=economies[name] or usual, vintage=vintage, level_unit=column.unit
        )
    return meanings


def _notes(series: FileSeries, meanings: Mapping[str, Meaning]) -> list[str]:
    notes = []
    scales = {name: meaning.scale for name, meaning in meanings.items() if meaning.kind == "log"}
    if logs := [f"{name} (100 times logs)" if scale == 100 else name for name, scale in scales.items()]:
        notes.append(
            f"Taken to be in logs already: {listing(logs)}. If not, set transformation 5 (--transform)."
        )
    if trends := [
        name for name, source in series.sources.items() if vocabulary.adjustment(source.detail) == -2
    ]:
        notes.append(
            f"Trend estimates are smoothed with later data, which flatters a backtest: {listing(trends, 3)}. "
            "They can be left out (--filter)."
        )
    return notes


def _unit_notes(target: str, meaning: Meaning, is_monthly: bool) -> list[str]:
    notes = []
    if meaning.period == "year":
        notes.append(f"'{target}' is taken to be growth on the year, so successive quarters overlap.")
    elif meaning.kind == "growth" and not meaning.period and is_monthly:
        notes.append(
            f"'{target}' is the average of monthly rates, which is not growth over the quarter. "
            "Say what they measure (--target-unit)."
        )
    if meaning.kind == "growth" and meaning.scale == 1:
        notes.append(f"'{target}' is taken to be a fraction, so 0.01 is 1%.")
    return notes
