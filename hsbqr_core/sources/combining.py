"""Finished panels joined by date, and changed by a user's choices."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.files.frequency import side_by_side
from hsbqr_core.sources.files.interpret.stated import as_stated
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.panel import Monthly, Panel


def join_panels(panels: Sequence[Panel]) -> Panel:
    """The first with GDP says whose economy it is, and keeps any series whose name another repeats."""
    main = next((panel for panel in panels if "growth" in panel.risks), panels[0])
    owners: dict[str, tuple[str, Panel]] = {}
    repeated = []
    for panel in sorted(panels, key=lambda panel: panel is not main):
        for name in panel.series:
            if owners.setdefault(name.casefold(), (name, panel))[1] is not panel:
                repeated.append(f"{name} of {panel.label}")

    def gathered(field: str) -> dict[str, Any]:
        return {
            name: getattr(panel, field)[name]
            for name, panel in owners.values()
            if name in getattr(panel, field)
        }

    values = side_by_side(gathered("values"))
    months = {
        name: panel.monthly
        for name, panel in owners.values()
        if panel.monthly and name in panel.monthly.values
    }
    monthly = None
    if months:
        monthly = Monthly(
            side_by_side({name: each.values[name] for name, each in months.items()}),
            {name: each.codes[name] for name, each in months.items()},
            all(each.makes_quarters for each in months.values()),
            {name: each.usual_lags[name] for name, each in months.items() if name in each.usual_lags},
        )
    notes = [note for panel in panels for note in panel.notes if panel is main or "--target" not in note]
    notes.append(
        f"Joined by date, with {main.label} as the economy and '{main.default_target}' as its target."
    )
    if repeated:
        notes.append(f"Left out for repeating a name: {listing(repeated)}.")
    return replace(
        main,
        values=values,
        codes=gathered("codes"),
        names=gathered("names"),
        groups=gathered("groups"),
        meanings={name: panel.meaning(name) for name, panel in owners.values()},
        label=" + ".join(panel.label for panel in panels),
        notes=tuple(notes),
        warnings=tuple(
            each for panel in panels for each in panel.warnings if panel is main or "--target" not in each
        ),
        monthly=monthly,
        foreign=main.foreign | {name for name, panel in owners.values() if panel is not main},
    )


@lru_cache(maxsize=16)
def adjusted(panel: Panel, options: ReadOptions) -> Panel:
    if options.for_reading != DETECT:
        raise InputError(
            "The sheet, date column, country, filters, date order, decimal mark and encoding describe your "
            f"own file, not {panel.label}. Leave them out, or give the file (--data FILE)."
        )
    if options == DETECT:
        return panel
    target = panel.column(options.target or panel.default_target)
    codes = {panel.column(name, monthly_too=True): code for name, code in options.transforms}
    groups = {panel.column(name, monthly_too=True): group for name, group in options.groups}
    monthly, is_same_target = panel.monthly, target == panel.default_target
    is_settled = options.target_form or options.target_unit or not is_same_target
    panel = replace(
        panel,
        title=panel.title if is_same_target else None,
        warnings=tuple(each for each in panel.warnings if not (is_settled and "--target-form" in each)),
        codes={name: codes.get(name, code) for name, code in panel.codes.items()},
        groups={**panel.groups, **groups},
        monthly=monthly
        and replace(monthly, codes={name: codes.get(name, code) for name, code in monthly.codes.items()}),
        default_target=target,
        target_form=options.target_form or ((panel.target_form or "level") if is_same_target else None),
        is_form_guessed=panel.is_form_guessed and not options.target_form,
        flags=(*panel.flags, *options.to_flags()) if panel.flags else (),
    )
    return as_stated(panel, options)
