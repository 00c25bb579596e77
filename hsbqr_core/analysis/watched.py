"""The risks that a committee watches, as changes to the settings."""

import math
from typing import Any

from hsbqr_core.information.on_the_year import YEAR
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.panel import RISKS, Panel, usual_form

_INFLATION_THRESHOLD = 0.03  # a year
_HIGH_IS_BAD = ("inflation", "unemployment")


def watched_risks(panel: Panel, settings: Settings) -> dict[str, Settings]:
    """`settings` with the target, tail and threshold of each risk that the panel has, in RISKS' order."""
    return {
        risk: settings.replace(**_changes(risk, panel, settings)) for risk in RISKS if risk in panel.risks
    }


def _changes(risk: str, panel: Panel, settings: Settings) -> dict[str, Any]:
    column = panel.risks[risk]
    tail = settings.tail_chance
    meaning = panel.meaning(column).after(usual_form(panel, column))
    changes: dict[str, Any] = {
        "target": column,
        "target_form": None,
        "level": round(1 - tail, 12) if risk in _HIGH_IS_BAD else tail,
        "outcome": "quarter" if settings.outcome == "level" else settings.outcome,
        "threshold": None,
    }
    if _is_year_ahead(settings):
        changes["outcome"] = "average" if meaning.span == 1 else "quarter"
    # Central banks state inflation on the year. An average over another span is left as it was chosen.
    is_other_average = settings.outcome == "average" and settings.horizon not in (1, YEAR)
    if risk == "inflation" and usual_form(panel, column) == "level" and not is_other_average:
        changes |= {"target_form": "year-on-year", "outcome": "quarter"}
    if risk == "inflation" and meaning.scale:
        years = meaning.quoted_quarters / 4 if meaning.period else 1
        changes["threshold"] = round(_INFLATION_THRESHOLD * years * meaning.scale, 9)
    if risk == "unemployment":
        # The next whole number that is at least half a point away.
        rate = panel.values[column].loc[: settings.end].dropna()
        threshold = float(math.ceil(rate.iloc[-1] + 0.5)) if len(rate) and rate.max() > 1 else None
        form = None if usual_form(panel, column) == "change" else "change"
        changes |= {"target_form": form, "outcome": "level", "threshold": threshold}
    return changes


def _is_year_ahead(settings: Settings) -> bool:
    """Each kind of target spells the year ahead in its own way, and it must survive a change of risk."""
    spans_the_year = settings.outcome != "quarter" or settings.target_form == "year-on-year"
    return settings.horizon == YEAR and spans_the_year
