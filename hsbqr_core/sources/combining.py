"""Finished panels joined by date, and changed by a user's choices."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from hsbqr_core.check import Check
from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.files.interpret.stated import as_stated
from hsbqr_core.sources.files.join.join import Column, join, side_by_side
from hsbqr_core.sources.files.notes import sentences, warning
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.panel import Monthly, Panel


def join_panels(panels: Sequence[Panel]) -> Panel:
    """The first with GDP says whose economy it is, and keeps any series whose name another repeats."""
    main = next((panel for panel in panels if "growth" in panel.risks), panels[0])
    columns, notes = join(
        (
            Column(
                name,
                each.label,
                each,
                each.values.get(name),
                each.monthly.values.get(name) if each.monthly else None,
            )
            for each in sorted(panels, key=lambda panel: panel is not main)
            for name in each.series
        ),
        renames=False,
    )
    owners = {name: each.source for name, each in columns.items()}
    months = {name: own for name, panel in owners.items() if (own := panel.monthly) and name in own.values}

    others = [panel for panel in panels if panel is not main]
    lapsed = {text for panel in others for text in panel.target_notes} - set(main.target_notes)
    return replace(
        main,
        values=side_by_side(
            {name: each.quarters for name, each in columns.items() if each.quarters is not None}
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
            *(each for one in others for each in one.unsettled(one.default_target, True)),
        ),
        monthly=Monthly(
            side_by_side({name: columns[name].months for name in months}),
            {name: each.codes[name] for name, each in months.items()},
            all(each.makes_quarters for each in months.values()),
            {name: each.usual_lags[name] for name, each in months.items() if name in each.usual_lags},
        )
        if months
        else None,
        foreign=main.foreign | {name for name, panel in owners.items() if panel is not main},
    )


def _other_economies(main: Panel, others: Sequence[Panel]) -> list[Check]:
    rivals = [each for each in others if "growth" in each.risks and each.economy != main.economy]
    detail = (
        f"{listing(each.label for each in rivals)} has a GDP of its own, but only lends predictors to the "
        f"forecast for {main.label}."
    )
    remedy = "To see the economies side by side, add --compare."
    return [warning("joined-economies", detail, remedy)] * bool(rivals)


@lru_cache(maxsize=16)
def adjusted(panel: Panel, options: ReadOptions) -> Panel:
    if options.for_reading != DETECT:
        raise InputError(
            "The sheet, country, filters, encoding and options on dates and decimals describe your "
            f"own file, not {panel.label}. Leave them out, or give the file (--data FILE)."
        )
    if options == DETECT:
        return panel
    target = panel.column(options.target or panel.default_target)
    codes = {panel.column(name, monthly_too=True): code for name, code in options.transforms}
    monthly, is_same_target = panel.monthly, target == panel.default_target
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
