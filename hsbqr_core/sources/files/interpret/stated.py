"""What a user states about any finished panel: its groups, and its target's unit and title."""

from dataclasses import replace

import numpy as np

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import tidy
from hsbqr_core.sources.files.interpret import guesses
from hsbqr_core.sources.files.interpret.economy import split_title
from hsbqr_core.sources.meaning import LEVEL_FORMS, PERCENT, parse_unit
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.panel import Panel, usual_form


def as_stated(panel: Panel, options: ReadOptions) -> Panel:
    groups = {panel.column(name, monthly_too=True): group for name, group in options.groups}
    panel = replace(panel, groups={**panel.groups, **groups}, chosen_groups={**panel.chosen_groups, **groups})
    if options.target_unit:
        panel = _with_unit(panel, options.target_unit, options.target_form)
    if title := tidy(options.title or ""):
        panel = _with_title(panel, title)
    return _over_quarters(panel)


def _with_unit(panel: Panel, text: str, given_form: str | None) -> Panel:
    target, (unit, qualifiers) = panel.default_target, parse_unit(text)
    series, meaning, form = panel.values[target], panel.meaning(target), usual_form(panel, target)
    form = given_form or guesses.form_in_unit(text, form, series, meaning.kind == "log")
    is_level = form in LEVEL_FORMS
    if is_level and unit == ("annualised" if form == "level" else "year"):
        return panel
    if is_level:
        raise InputError(
            f"'{target}' is read as a level, and a unit (--target-unit) describes a rate. Leave the unit "
            "out, or set the target form (--target-form): growth if it is a growth rate, or year-on-year "
            "for a level's growth on the year."
        )
    if unit == "percent":
        kind = "growth" if meaning.kind == "growth" else "rate"
        meaning = replace(meaning, kind=kind, scale=PERCENT)
    else:
        is_fraction = "fraction" in qualifiers or (
            "percent" not in text and "%" not in text and guesses.is_fraction(series, unit)
        )
        is_compounded = "log" not in qualifiers and (meaning.is_compounded or meaning.kind != "growth")
        meaning = meaning.as_growth(unit, 1.0 if is_fraction else PERCENT, is_compounded)
    meanings = {**panel.meanings, target: meaning}
    return replace(panel, meanings=meanings, target_form=form, is_form_guessed=False)


def _with_title(panel: Panel, title: str) -> Panel:
    target, (economy, name) = panel.default_target, split_title(title)
    before = panel.meaning(target).economy
    alike = [each for each in panel.series if economy and panel.meaning(each).economy == before]
    return replace(
        panel,
        title=title,
        names={**panel.names, target: name[0].upper() + name[1:] if name.split()[0].islower() else name},
        meanings={
            **panel.meanings,
            **{each: replace(panel.meaning(each), economy=economy) for each in alike},
        },
    )


def _over_quarters(panel: Panel) -> Panel:
    """A target of monthly growth rates becomes the growth of its quarterly average, as a level's would."""
    target, monthly = panel.default_target, panel.monthly
    meaning = panel.meaning(target)
    if meaning.period != "month" or monthly is None or target not in monthly.values:
        return panel
    steps = meaning.to_logs(monthly.values[target]) / 3
    level = np.exp(steps.fillna(0).cumsum()).rolling(3).mean()
    change = np.log(level).diff(3).where(steps.rolling(5).count() == 5)
    change = change[change.index.month % 3 == 0]
    meaning = replace(meaning, period="quarter")
    growth = meaning.from_logs(change.set_axis(change.index.asfreq("Q")))
    values = panel.values.assign(**{target: growth})
    panel = replace(panel, values=values, meanings={**panel.meanings, target: meaning})
    return panel.noting(
        f"The monthly changes of '{target}' were chained to give its growth over each quarter."
    )
