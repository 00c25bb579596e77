"""Finished panels joined by date, and changed by what a user states about them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from hsbqr_core.check import Check
from hsbqr_core.errors import InputError
from hsbqr_core.sources.credits import OWN_DATA
from hsbqr_core.sources.files.cells import listing, tidy
from hsbqr_core.sources.files.interpret import guesses
from hsbqr_core.sources.files.interpret.economy import split_title
from hsbqr_core.sources.files.join.join import Column, join, side_by_side
from hsbqr_core.sources.files.notes import sentences, warning
from hsbqr_core.sources.meaning import LEVEL_FORMS, PERCENT, parse_unit
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.panel import JOINED_ECONOMIES, Monthly, Panel, usual_form


def join_panels(panels: Sequence[Panel]) -> Panel:
    """The first with GDP says whose economy it is, and keeps any series whose name another repeats."""
    main = next((panel for panel in panels if "growth" in panel.risks), panels[0])
    others = [panel for panel in panels if panel is not main]
    every = (
        Column(name, one.label, one, one.values.get(name), one.monthly and one.monthly.values.get(name))
        for one in (main, *others)
        for name in one.series
    )
    columns, notes = join(every, renames=False)
    owners = {name: column.source for name, column in columns.items()}
    months = {
        name: monthly
        for name, panel in owners.items()
        if (monthly := panel.monthly) and name in monthly.values
    }

    lapsed = {text for panel in others for text in panel.target_notes} - set(main.target_notes)
    added = {name for name, panel in owners.items() if panel is not main}
    return replace(
        main,
        values=side_by_side(
            {name: column.quarters for name, column in columns.items() if column.quarters is not None}
        ),
        codes={name: panel.codes[name] for name, panel in owners.items() if name in panel.codes},
        names={name: panel.names[name] for name, panel in owners.items()},
        groups={name: panel.groups[name] for name, panel in owners.items()},
        chosen_groups={
            name: one.chosen_groups[name] for name, one in owners.items() if name in one.chosen_groups
        },
        meanings={name: panel.meaning(name) for name, panel in owners.items()},
        label=" + ".join(panel.label for panel in panels),
        notes=(
            *(text for panel in panels for text in panel.notes if text not in lapsed),
            *sentences(notes),
            f"{main.label} gives the economy, and the target '{main.default_target}'.",
        ),
        warnings=(
            *_other_economies(main, others),
            *main.warnings,
            *(check for one in others for check in one.unsettled(one.default_target, True)),
        ),
        monthly=Monthly(
            side_by_side({name: columns[name].months for name in months}),
            {name: table.codes[name] for name, table in months.items()},
            all(table.makes_quarters for table in months.values()),
            {name: table.usual_lags[name] for name, table in months.items() if name in table.usual_lags},
        )
        if months
        else None,
        foreign=main.foreign | (added - {main.default_target}),
        added=main.added | added,
        credits=tuple(credit for panel in (main, *others) for credit in panel.credits or [OWN_DATA]),
    )


def _other_economies(main: Panel, others: Sequence[Panel]) -> list[Check]:
    rivals = listing(
        other.label
        for other in others
        if "growth" in other.risks and (other.economy != main.economy or main.is_world)
    )
    detail = f"{rivals} has a GDP of its own, but only lends predictors to the forecast for {main.label}."
    remedy = "Forecast each economy apart (--compare), or name the target (--target) if that is meant."
    return [warning(JOINED_ECONOMIES, detail, remedy)] if rivals else []


@lru_cache(maxsize=16)
def adjusted(panel: Panel, options: ReadOptions) -> Panel:
    """A finished panel under the user's options. Those on reading a file are refused."""
    if options.for_reading != DETECT:
        raise InputError(
            "The sheet, country, filters, encoding and options on dates and decimals describe your "
            f"own file, not {panel.label}. Leave them out, or give the file (--data FILE)."
        )
    if options == DETECT:
        return panel
    target = panel.column(options.target or panel.default_target)
    codes = {panel.column(name, monthly_too=True): code for name, code in options.transforms}
    monthly = panel.monthly
    is_same_target = target == panel.default_target
    panel = replace(
        panel,
        title=panel.title if is_same_target else None,
        warnings=panel.unsettled(options.target and target, bool(options.target_form or options.target_unit)),
        codes={name: codes.get(name, code) for name, code in panel.codes.items()},
        monthly=monthly
        and replace(monthly, codes={name: codes.get(name, code) for name, code in monthly.codes.items()}),
        default_target=target,
        target_form=options.target_form or ((panel.target_form or "level") if is_same_target else None),
        is_form_guessed=panel.is_form_guessed and not options.target_form,
        flags=(*panel.flags, *options.to_flags()) if panel.flags else (),
    )
    return as_stated(panel, options)


def as_stated(panel: Panel, options: ReadOptions) -> Panel:
    """The panel with the groups, unit and title that the user stated."""
    groups = {panel.column(name, monthly_too=True): group for name, group in options.groups}
    panel = replace(panel, groups={**panel.groups, **groups}, chosen_groups={**panel.chosen_groups, **groups})
    if options.target_unit:
        panel = _with_unit(panel, options.target_unit, options.target_form)
    if title := tidy(options.title or ""):
        panel = _with_title(panel, title)
    return _over_quarters(panel)


def _with_unit(panel: Panel, text: str, given_form: str | None) -> Panel:
    target = panel.default_target
    unit, qualifiers = parse_unit(text)
    series = panel.values[target]
    meaning = panel.meaning(target)
    form = usual_form(panel, target)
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
    target = panel.default_target
    economy, name = split_title(title)
    before = panel.meaning(target).economy
    alike = [column for column in panel.series if economy and panel.meaning(column).economy == before]
    name = name[0].upper() + name[1:] if name.split()[0].islower() else name
    meanings = {
        **panel.meanings,
        **{column: replace(panel.meaning(column), economy=economy) for column in alike},
    }
    return replace(panel, title=title, names={**panel.names, target: name}, meanings=meanings)


def _over_quarters(panel: Panel) -> Panel:
    """A target of monthly growth rates becomes the growth of its quarterly average, as a level's would."""
    target = panel.default_target
    monthly = panel.monthly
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
