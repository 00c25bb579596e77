"""Keeping an outlook, and why the figure at risk has moved since one was kept."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from hsbqr_core.charts.blocks import signed_bars
from hsbqr_core.check import warnings_among
from hsbqr_core.checks import forecast_checks
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.settings import Settings
from hsbqr_core.kept.comparison import Comparison, Pair, Part
from hsbqr_core.kept.keeping import forecasts_to_keep, kept_outlook
from hsbqr_core.kept.matching import is_much_revised
from hsbqr_core.kept.outlook import Kept, Labels
from hsbqr_core.kept.record import judged
from hsbqr_core.report.chart import Chart
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.outlook import Get, as_one_run
from hsbqr_core.topics import house_view
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.wording.headline import (
    amount,
    decimals,
    difference,
    headline,
    listing,
    number,
    outcome_dates,
    percent,
    plain_unit,
    risk_name,
)
from hsbqr_core.wording.kept import kept_provenance, outcome_sentence
from hsbqr_core.wording.news import seen

REVISIONS, NEW_DATA, MODEL = "Revisions to old data", "New data", "Model or settings"
HOUSE_VIEW, WHOLE_MOVE = "House view", "Whole move"
_NAMED = 0.2  # the least share of a part for which a group is named
_SETTINGS: dict[str, Callable[[Settings], object]] = {
    "the first quarter used": lambda settings: settings.start,
    "the length of history used": lambda settings: settings.window,
    "the choice of series": lambda settings: {name.casefold() for name in settings.predictors},
    "the use of monthly news": lambda settings: settings.news == "none",
    "the treatment of 2020": lambda settings: settings.pandemic,
    "the treatment of extreme values": lambda settings: settings.outliers,
    "how the range is built": lambda settings: (settings.recipe, settings.quantiles, settings.uses_paths),
    "the simulation": lambda settings: (settings.forecast_effort, settings.seed, settings.sampler),
}


def needs(briefing: Briefing) -> list[Run | None]:
    return [briefing.comparing] if briefing.kept else []


def sections(briefing: Briefing) -> list[Section]:
    if (comparison := briefing.comparison) is None:
        return []
    sample, notes, kept = briefing.sample, since_notes(comparison), kept_provenance(comparison.kept)
    title, numbers = _title(comparison), _parts_table(comparison)
    digits = decimals(sample) + 1
    shown = numbers.set_index("part").map(number, digits=digits).reset_index()
    shown.columns = ["Part", "Size", "Simulation error"]
    table = Table(f"{sample.target.label} ({sample.target.unit})", numbers, shown, digits=digits)
    return [
        Section(
            title,
            part_sentences(comparison, largest_first=True),
            charts=[move_chart(comparison)],
            notes=[
                *notes,
                "The series that are named went with the move, and need not have caused it.",
                kept,
            ],
            is_finding=True,
        ),
        Section(
            title,
            [*part_sentences(comparison), *notes],
            tables=[table],
            notes=[kept],
            sheet="Since last time",
        ),
    ]


def keeping_run(name: str, briefing: Briefing) -> Run[Kept]:
    """The outlook as it is reported, house view and all, for `store.save`."""
    if briefing.scenario and briefing.leads_with_scenario:
        raise InputError("A scenario is not kept as an outlook. Leave out the scenario (--scenario).")
    sample, origin, view = briefing.sample, briefing.model.origin, briefing.house_view
    forecasts = forecasts_to_keep(sample, briefing.data, origin, view)

    def finish(get: Get) -> Kept:
        return kept_outlook(
            name, sample, origin, _labels(replace(briefing, get=get)), get(forecasts) or [], view
        )

    return as_one_run(f"Forecasts from {origin} to keep", lambda get: get(forecasts), finish)


def change_sentence(briefing: Briefing) -> str:
    """To follow the headline. Empty without a kept outlook."""
    if (pair := briefing.pair) is None:
        return ""
    before, dates = amount(pair.kept_gar, pair.sample), outcome_dates(pair.sample, pair.now.origin)
    basis = ""
    if bool(pair.kept.house_view) != bool(briefing.house_view):
        basis = " around a house view" if pair.kept.house_view else " without a house view"
    return f"Risk is {direction(pair)}, which put this figure for {dates} at {before}{basis}."


def explanation(briefing: Briefing) -> list[str]:
    """The move, its parts and the notes on them. Empty until the comparison is ready."""
    found = briefing.comparison
    return [change_sentence(briefing), *part_sentences(found), *since_notes(found)] if found else []


def columns(briefing: Briefing) -> dict[str, float]:
    """For CSV: `kept_gar`, and the parts that lead from it to `gar`, in the target's units."""
    return briefing.comparison.columns() if briefing.comparison else {}


def move_chart(comparison: Comparison) -> Chart:
    sample, sizes = comparison.sample, pd.Series(_as_shown(comparison))
    unit = "percentage points" if sample.target.suffix else plain_unit(sample.target.unit)
    unit += ", annualised" * bool(sample.target.suffix and sample.target.is_annualised)
    title, numbers = f"Why it moved since '{comparison.kept.name}'", _parts_table(comparison)
    digits, is_upper = decimals(sample) + 1, sample.settings.is_upper
    return signed_bars(title, sizes, unit, digits, numbers, is_upper=is_upper, has_total=True)


def _labels(briefing: Briefing) -> Labels:
    sample, latest, own = briefing.sample, briefing.outlook.latest, briefing.model.latest
    assert latest and own
    return Labels(
        headline=headline(sample, latest.origin, latest.distribution),
        title=sample.target.title,
        risk=risk_name(sample),
        model=MODEL_NAMES[sample.settings.prior],
        seen=seen(sample, latest.origin),
        unit=sample.target.unit,
        suffix=sample.target.suffix,
        decimals=decimals(sample),
        checks=tuple(warnings_among([*forecast_checks(own, sample), *house_view.checks(briefing)])),
        basis=tuple(house_view.basis(briefing)),
    )


def parts(comparison: Comparison) -> dict[str, Part]:
    found = {REVISIONS: comparison.revisions, NEW_DATA: comparison.new_data, MODEL: comparison.model}
    return found | ({HOUSE_VIEW: comparison.house_view} if comparison.house_view else {})


def _as_shown(comparison: Comparison) -> dict[str, float]:
    """The parts and the whole move, rounded. The largest takes up the difference, so they still add up."""
    digits = decimals(comparison.sample) + 1
    sizes = {name: round(part.value, digits) for name, part in parts(comparison).items()}
    whole = round(comparison.gar - comparison.kept_gar, digits)
    largest = max(sizes, key=lambda name: abs(parts(comparison)[name].value))
    sizes[largest] = round(sizes[largest] + whole - sum(sizes.values()), digits)
    return sizes | {WHOLE_MOVE: whole}


def direction(pair: Pair) -> str:
    """As in "higher than in 'March'". A move within rounding or simulation noise is none."""
    sample, name = pair.sample, pair.kept.name
    if pair.is_noise or amount(pair.gar, sample) == amount(pair.kept_gar, sample):
        return f"about the same as in '{name}'"
    return (
        f"{'higher' if (pair.gar > pair.kept_gar) == sample.settings.is_upper else 'lower'} than in '{name}'"
    )


def _title(pair: Pair) -> str:
    before, now = (amount(gar, pair.sample) for gar in (pair.kept_gar, pair.gar))
    figure = (
        f"{risk_name(pair.sample, opens_sentence=False)} for {outcome_dates(pair.sample, pair.now.origin)}"
    )
    went = f"stayed at {now}" if before == now else f"went from {before} to {now}"
    return f"Since last time ('{pair.kept.name}'): {figure} {went}"


def part_sentences(comparison: Comparison, largest_first: bool = False) -> list[str]:
    """One for each part, opening with its name."""
    sizes, causes, sentences = _as_shown(comparison), _causes(comparison), []
    for name, part in sorted(parts(comparison).items(), key=lambda each: -abs(each[1].value) * largest_first):
        is_noise = part.is_noise or (comparison.is_unchanged and name != HOUSE_VIEW)
        noise = " (within the simulation's noise)" if is_noise else ""
        size = difference(sizes[name], comparison.sample, finer=1) + noise + causes[name]
        sentences.append(f"{name}: {size if part.value else 'none'}.")
    return sentences


def _parts_table(comparison: Comparison) -> pd.DataFrame:
    """From the kept figure to today's, in numbers."""
    rows = [
        (f"Kept: {comparison.kept.name}", comparison.kept_gar, comparison.then.error),
        *((name, part.value, part.error) for name, part in parts(comparison).items()),
        ("Today", comparison.gar, comparison.error),
    ]
    return pd.DataFrame(rows, columns=["part", "size", "simulation_error"])


def since_notes(comparison: Comparison) -> list[str]:
    """What a reader needs beside the parts: how the kept outlook fared, and what is not like for like."""
    kept, sample = comparison.kept, comparison.sample
    today = sample.view(comparison.now.origin)
    notes = [outcome_sentence(judged(kept, [today.panel])), _series_note(comparison)]
    if kept.level != sample.settings.level:
        notes.append(
            f"'{kept.name}' reported the {percent(kept.level)} line. Its {percent(sample.settings.level)} "
            "line is used here, as today."
        )
    if kept.house_view and any(
        each.value for each in (comparison.revisions, comparison.new_data, comparison.model)
    ):
        notes.append(
            f"The data's and the model's parts hold the house view of '{kept.name}' fixed. Where that view "
            "sets the central forecast, they show only how far the risk lies from it."
        )
    if comparison.now.origin < kept.origin:
        notes.append(f"'{kept.name}' had later data than this forecast, so 'new data' are data taken away.")
    if is_much_revised(kept, today.uncut.values[today.target.column]):
        notes.append(
            f"The target's past differs a lot from that in '{kept.name}'. Check that it is the same series."
        )
    return list(filter(None, notes))


def _causes(comparison: Comparison) -> dict[str, str]:
    """Each continues a sentence after the part's size."""
    revisions, new_data = comparison.revisions, comparison.new_data
    changed = _changed_settings(comparison)
    unchanged = ", though nothing has changed" if comparison.is_unchanged else ""
    return {
        REVISIONS: _led_by(revisions) or _most_revised(comparison),
        NEW_DATA: _led_by(new_data) or _otherwise(comparison),
        MODEL: f", from {listing(changed)}" if changed else unchanged,
        HOUSE_VIEW: "" if comparison.kept.house_view else f", as '{comparison.kept.name}' had none",
    }


def _led_by(part: Part) -> str:
    if part.is_noise or not part.value:
        return ""
    shares = (part.groups / part.value).nlargest(2)
    names = shares.index[shares >= _NAMED].tolist()
    if not names and part.groups.sum() / part.value >= 0.5:  # many small pushes
        names = shares.index.tolist()
    return f", led by {', then '.join(names)}" if names else ""


def _most_revised(comparison: Comparison) -> str:
    panel = comparison.kept.panel
    labels = panel.groups if len(set(panel.groups.values())) > 1 else panel.names
    names = list(dict.fromkeys(labels[series] for series in comparison.revised))[:2]
    return f", with the largest revisions in {', then '.join(names)}" if names else ""


def _otherwise(comparison: Comparison) -> str:
    part = comparison.new_data
    if part.is_noise or not part.value or comparison.kept.house_view:
        return ""
    ways = ["refitting"]
    if comparison.now.origin > comparison.kept.origin:
        ways += ["the rate's latest value"] * (comparison.then.outcome == "level") + [
            "looking less far ahead"
        ]
    shares = part.groups / part.value
    most = f", among which {shares.idxmax()} pushed most that way" if shares.max() > 0.05 else ""
    return f", more from {listing(ways)} than from the series{most}"


def _changed_settings(comparison: Comparison) -> list[str]:
    kept, origin = comparison.carried_on, comparison.now.origin
    today = comparison.sample.view(origin)
    then, now = kept.settings, today.settings
    changed = [name for name, read in _SETTINGS.items() if read(then) != read(now)]
    if any(
        code != today.uncut.codes[name] for name, code in kept.uncut.codes.items() if name in today.series
    ):
        changed.append("how a series is transformed")
    found = [f"a change in {listing(changed)}"] if changed else []
    if then.prior != now.prior:
        found.insert(0, f"{MODEL_NAMES[now.prior]} in place of {comparison.kept.labels.model}")
    if not comparison.is_reproduced:
        found.append("a difference between today's fit of the kept outlook and the original")
    return found


def _series_note(comparison: Comparison) -> str:
    then, now = (set(each.uncut.series) for each in (comparison.as_kept, comparison.carried_on))
    added, dropped = set(comparison.carried_on.series) - then, set(comparison.as_kept.series) - now
    counts = [
        f"{len(names)} series {verb}" for names, verb in ((added, "added"), (dropped, "dropped")) if names
    ]
    return f"New data include {listing(counts)}." if counts else ""
