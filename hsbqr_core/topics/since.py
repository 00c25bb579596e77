"""Today's outlook beside a kept one, and why the figure at risk has moved."""

from collections.abc import Callable

import pandas as pd

from hsbqr_core.charts.blocks import shortened, signed_bars
from hsbqr_core.charts.densities import Curve, density_chart
from hsbqr_core.charts.fans import with_broken_lines
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.settings import Settings
from hsbqr_core.kept.comparison import Comparison, Pair, Part
from hsbqr_core.kept.matching import is_much_revised
from hsbqr_core.kept.outlook import Kept
from hsbqr_core.kept.record import judged
from hsbqr_core.report.chart import Chart
from hsbqr_core.report.section import Section, Table
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.kept import kept_provenance, kept_quantiles, outcome_sentence
from hsbqr_core.wording.headline import (
    amount,
    decimals,
    difference,
    listing,
    number,
    outcome_dates,
    percent,
    plain_unit,
    risk_name,
)

REVISIONS = "Revisions to old data"
NEW_DATA = "New data"
MODEL = "Model or settings"
HOUSE_VIEW = "House view"
WHOLE_MOVE = "Whole move"
_NAMED = 0.2  # the least share of a part for which a group is named
_LEGEND_ROOM = 18  # letters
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
    """The finding, which the Outlook page shows too, and its part of the appendix."""
    if (comparison := briefing.comparison) is None:
        return []
    sample = briefing.sample
    title = _title(comparison)
    notes = _notes(comparison)
    provenance = kept_provenance(comparison.kept)
    no_cause = "The series that are named went with the move, and need not have caused it."
    finding = Section(
        title,
        _part_sentences(comparison, largest_first=True),
        charts=[_move_chart(comparison)],
        notes=[*notes, no_cause, provenance],
        is_finding=True,
    )
    numbers = _parts_table(comparison)
    digits = decimals(sample) + 1
    shown = numbers.set_index("part").map(number, digits=digits).reset_index()
    shown.columns = ["Part", "Size", "Simulation error"]
    appendix = Section(
        title,
        [*_part_sentences(comparison), *notes],
        tables=[Table(f"{sample.target.label} ({sample.target.unit})", numbers, shown, digits=digits)],
        notes=[provenance],
        sheet="Since last time",
    )
    return [finding, appendix]


def change_sentence(briefing: Briefing) -> str:
    """The sentence that follows the headline. It is empty without a kept outlook."""
    if (pair := briefing.pair) is None:
        return ""
    before = amount(pair.kept_gar, pair.sample)
    dates = outcome_dates(pair.sample, pair.now.origin)
    basis = ""
    if bool(pair.kept.house_view) != bool(briefing.house_view):
        basis = " around a house view" if pair.kept.house_view else " without a house view"
    return f"Risk is {direction(pair)}, which put this figure for {dates} at {before}{basis}."


def explanation(briefing: Briefing) -> list[str]:
    """The move, its parts and the notes on them. Empty until the comparison is ready."""
    if (comparison := briefing.comparison) is None:
        return []
    return [change_sentence(briefing), *_part_sentences(comparison), *_notes(comparison)]


def columns(briefing: Briefing) -> dict[str, float]:
    """The CSV's `kept_gar`, and the parts that lead from it to `gar`, in the target's units."""
    return briefing.comparison.columns() if briefing.comparison else {}


def with_kept_fan(chart: Chart, kept: Kept) -> Chart:
    """Today's fan of single quarters, with the kept median and 90% range drawn over it."""
    quantiles = kept_quantiles(kept)[[0.05, 0.5, 0.95]]
    name = shortened(kept.name, _LEGEND_ROOM)
    return with_broken_lines(chart, quantiles, name, "kept", "the kept median and 90% range")


def both_densities(pair: Pair, height: int = 290) -> Chart:
    sample = pair.sample
    curves = [
        Curve.of_model(sample.settings.prior, pair.now.distribution, "Today"),
        Curve(pair.then.distribution, shortened(pair.kept.name, _LEGEND_ROOM), dash="dash", size=1.6),
    ]
    title = f"{outcome_dates(sample, pair.now.origin)}: today and then"
    chart = density_chart(title, sample, curves, mark_gar=True, height=height)
    chart.numbers.columns = ["value", "Today", "Kept"]
    return chart


def _move_chart(comparison: Comparison) -> Chart:
    sample = comparison.sample
    sizes = pd.Series(_as_shown(comparison))
    unit = "percentage points" if sample.target.suffix else plain_unit(sample.target.unit)
    if sample.target.suffix and sample.target.is_annualised:
        unit += ", annualised"
    title = f"Why it moved since '{comparison.kept.name}'"
    numbers = _parts_table(comparison)
    digits = decimals(sample) + 1
    is_upper = sample.settings.is_upper
    return signed_bars(title, sizes, unit, digits, numbers, is_upper=is_upper, has_total=True)


def _parts(comparison: Comparison) -> dict[str, Part]:
    parts = {REVISIONS: comparison.revisions, NEW_DATA: comparison.new_data, MODEL: comparison.model}
    return parts | ({HOUSE_VIEW: comparison.house_view} if comparison.house_view else {})


def _as_shown(comparison: Comparison) -> dict[str, float]:
    """The parts and the whole move, rounded. The largest takes up the difference, so they still add up."""
    digits = decimals(comparison.sample) + 1
    sizes = {name: round(part.value, digits) for name, part in _parts(comparison).items()}
    whole = round(comparison.gar - comparison.kept_gar, digits)
    largest = max(sizes, key=lambda name: abs(_parts(comparison)[name].value))
    sizes[largest] = round(sizes[largest] + whole - sum(sizes.values()), digits)
    return sizes | {WHOLE_MOVE: whole}


def direction(pair: Pair) -> str:
    """The move, as in "higher than in 'March'". One within rounding or simulation noise is none."""
    sample = pair.sample
    name = pair.kept.name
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


def _part_sentences(comparison: Comparison, largest_first: bool = False) -> list[str]:
    """A sentence for each part, opening with its name."""
    sizes = _as_shown(comparison)
    causes = _causes(comparison)
    parts = list(_parts(comparison).items())
    if largest_first:
        parts.sort(key=lambda named: -abs(named[1].value))
    sentences = []
    for name, part in parts:
        is_noise = part.is_noise or (comparison.is_unchanged and name != HOUSE_VIEW)
        noise = " (within the simulation's noise)" if is_noise else ""
        size = difference(sizes[name], comparison.sample, finer=1) + noise + causes[name]
        sentences.append(f"{name}: {size if part.value else 'none'}.")
    return sentences


def _parts_table(comparison: Comparison) -> pd.DataFrame:
    """The steps from the kept figure to today's, in numbers."""
    rows = [
        (f"Kept: {comparison.kept.name}", comparison.kept_gar, comparison.then.error),
        *((name, part.value, part.error) for name, part in _parts(comparison).items()),
        ("Today", comparison.gar, comparison.error),
    ]
    return pd.DataFrame(rows, columns=["part", "size", "simulation_error"])


def _notes(comparison: Comparison) -> list[str]:
    """What a reader needs beside the parts: how the kept outlook fared, and what is not like for like."""
    kept = comparison.kept
    sample = comparison.sample
    today = sample.view(comparison.now.origin)
    notes = [outcome_sentence(judged(kept, [today.panel])), _series_note(comparison)]
    if kept.level != sample.settings.level:
        notes.append(
            f"'{kept.name}' reported the {percent(kept.level)} line. Its {percent(sample.settings.level)} "
            "line is used here, as today."
        )
    if kept.house_view and any(
        part.value for part in (comparison.revisions, comparison.new_data, comparison.model)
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
    """Each part's cause, which continues a sentence after its size."""
    revisions = comparison.revisions
    new_data = comparison.new_data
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
        if comparison.then.outcome == "level":
            ways.append("the rate's latest value")
        ways.append("looking less far ahead")
    shares = part.groups / part.value
    most = f", among which {shares.idxmax()} pushed most that way" if shares.max() > 0.05 else ""
    return f", more from {listing(ways)} than from the series{most}"


def _changed_settings(comparison: Comparison) -> list[str]:
    kept = comparison.carried_on
    origin = comparison.now.origin
    today = comparison.sample.view(origin)
    then = kept.settings
    now = today.settings
    changed = [name for name, read in _SETTINGS.items() if read(then) != read(now)]
    if kept.adds_known_quarters != comparison.sample.adds_known_quarters:
        changed.append("how growth on the year is built")
    if any(
        code != today.uncut.codes[name] for name, code in kept.uncut.codes.items() if name in today.series
    ):
        changed.append("how a series is transformed")
    causes = [f"a change in {listing(changed)}"] if changed else []
    if then.prior != now.prior:
        causes.insert(0, f"{MODEL_NAMES[now.prior]} in place of {comparison.kept.labels.model}")
    if not comparison.is_reproduced:
        causes.append("a difference between today's fit of the kept outlook and the original")
    return causes


def _series_note(comparison: Comparison) -> str:
    then, now = (set(sample.uncut.series) for sample in (comparison.as_kept, comparison.carried_on))
    added = set(comparison.carried_on.series) - then
    dropped = set(comparison.as_kept.series) - now
    counts = [
        f"{len(names)} series {verb}" for names, verb in ((added, "added"), (dropped, "dropped")) if names
    ]
    return f"New data include {listing(counts)}." if counts else ""
