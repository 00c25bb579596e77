"""A user's own GDP in the place of the World Bank's, which may lag the national release."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from hsbqr_core.sources.panel import Panel, usual_form

# Growth on the year in two releases of one series. Nominal GDP, or a neighbour's, fails one test or both.
_LEAST_CORRELATION = 0.8
_LARGEST_TYPICAL_GAP = 0.01
_FEWEST_IN_COMMON = 8


def with_own_gdp(panels: Sequence[Panel], target: str | None) -> list[Panel]:
    """The panels to join. If another has the same GDP as the World Bank's, that becomes the target.

    The Bank's is dropped, since as a predictor it would only repeat it. Naming it as the `target` keeps it.
    """
    world = next((panel for panel in panels if panel.is_world), None)
    own = next((panel for panel in panels if world and _has_same_gdp(panel, world)), None)
    if world is None or own is None:
        return list(panels)
    column = own.default_target
    banks = world.default_target
    if (target or "").strip().casefold() == banks.casefold() != column.casefold():
        return list(panels)
    meaning = replace(own.meaning(column), economy=world.economy)
    main = replace(
        world,
        values=world.values.drop(columns=banks),
        default_target=column,
        target_form=own.target_form,
        is_form_guessed=own.is_form_guessed,
        target_notes=own.target_notes,
        warnings=(*world.warnings, *own.warnings),
        meanings={**world.meanings, column: meaning},
        risks={**world.risks, "growth": column},
    ).noting(f"'{column}' of {own.label} takes the place of the World Bank's GDP.")
    own_series = replace(own, meanings={**own.meanings, column: meaning}, risks={})
    return [main, own_series, *(panel for panel in panels if panel not in (world, own))]


def _has_same_gdp(panel: Panel, world: Panel) -> bool:
    if panel.is_world or panel.risks.get("growth") != panel.default_target:
        return False
    both = pd.concat([_yearly_growth(panel), _yearly_growth(world)], axis="columns").dropna()
    if panel.economy not in (None, world.economy) or len(both) < _FEWEST_IN_COMMON:
        return False
    own, banks = both.iloc[:, 0], both.iloc[:, 1]
    if not (own - banks).abs().median() < _LARGEST_TYPICAL_GAP or own.nunique() == 1:
        return False
    return bool(own.corr(banks) > _LEAST_CORRELATION)


def _yearly_growth(panel: Panel) -> pd.Series:
    """The change in the log of the panel's target over four quarters."""
    column = panel.default_target
    form = usual_form(panel, column)
    growth = panel.meaning(column).after(form)
    logs = growth.to_logs(panel.meaning(column).in_form(panel.values[column], form))
    return logs.rolling(4 // growth.span).sum()
