"""The move since a kept outlook, in words."""

from collections.abc import Callable

import pandas as pd

from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.information.settings import Settings
from hsbqr_core.kept.comparison import Comparison, Pair, Part
from hsbqr_core.kept.matching import is_much_revised
from hsbqr_core.kept.record import judged
from hsbqr_core.wording.headline import (
    amount,
    decimals,
    difference,
    listing,
    outcome_dates,
    percent,
    risk_name,
)
from hsbqr_core.wording.kept import outcome_sentence

REVISIONS, NEW_DATA, MODEL = "Revisions to old data", "New data", "Model or settings"
WHOLE_MOVE = "Whole move"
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


def parts(comparison: Comparison) -> dict[str, Part]:
    return {REVISIONS: comparison.revisions, NEW_DATA: comparison.new_data, MODEL: comparison.model}


def as_shown(comparison: Comparison) -> dict[str, float]:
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


def move_sentence(pair: Pair) -> str:
    """To follow the headline."""
    before, dates = amount(pair.kept_gar, pair.sample), outcome_dates(pair.sample, pair.now.origin)
    return f"Risk is {direction(pair)}, which put this figure for {dates} at {before}."


def title(pair: Pair) -> str:
    """Of a slide."""
    before, now = (amount(gar, pair.sample) for gar in (pair.kept_gar, pair.gar))
    figure = (
        f"{risk_name(pair.sample, opens_sentence=False)} for {outcome_dates(pair.sample, pair.now.origin)}"
    )
    went = f"stayed at {now}" if before == now else f"went from {before} to {now}"
    return f"Since last time ('{pair.kept.name}'): {figure} {went}"


def part_sentences(comparison: Comparison, largest_first: bool = False) -> list[str]:
    """One for each part, opening with its name."""
    sizes, causes, sentences = as_shown(comparison), _causes(comparison), []
    for name, part in sorted(parts(comparison).items(), key=lambda each: -abs(each[1].value) * largest_first):
        noise = " (within the simulation's noise)" if part.is_noise or comparison.is_unchanged else ""
        size = difference(sizes[name], comparison.sample, finer=1) + noise + causes[name]
        sentences.append(f"{name}: {size if part.value else 'none'}.")
    return sentences


def explanation(comparison: Comparison) -> list[str]:
    return [move_sentence(comparison), *part_sentences(comparison), *since_notes(comparison)]


def parts_table(comparison: Comparison) -> pd.DataFrame:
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
    if part.is_noise or not part.value:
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
