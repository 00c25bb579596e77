"""Which of a file's series are the target's, in the data's economy, and what their scenarios are called."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import folded, listing, quoted
from hsbqr_core.sources.files.interpret.economy import short_name
from hsbqr_core.sources.paths.headings import Heading, says_scenario, scenario_words
from hsbqr_core.sources.paths.request import Choices, QuestionError, Wanted
from hsbqr_core.sources.paths.tables import TableSeries

Headings = list[Heading]


class Selection(NamedTuple):
    taken: Headings
    passed_over: Headings  # like the target but for a word that is not understood


def headings_of(every: Sequence[TableSeries], wanted: Wanted) -> Headings:
    with_scenarios = {
        series.sheet for series in every if any(says_scenario(text) for text, _ in series.labels)
    }
    return [Heading(series, wanted, series.sheet in with_scenarios) for series in every]


def select(every: Headings, choices: Choices) -> Selection:
    """Another economy, a nominal series or a revision is taken only if it was chosen."""
    offered = _asked_for(every, choices) if choices.column else every
    likely = _like_the_target(offered) or (offered if choices.column else [])
    likely = _without_deviations(likely, every)
    fitting = [heading for heading in likely if not heading.objection]
    if not fitting and not choices.column:
        label = every[0].wanted.label
        cause = f": {quoted(likely[0].text or 'its series')} {likely[0].objection}" if likely else ""
        raise which_series(f"No column holds a path of {label}{cause}.", menu(every), choices)
    fitting = _of_one_economy(fitting or likely, choices)
    fitting = _preferring(fitting, lambda heading: heading.realness > 0, by=_scenario_labels)
    taken = _preferring(fitting, _is_plainly_the_target, by=_scenario_labels)
    return Selection(taken, [heading for heading in fitting if heading not in taken])


def menu(every: Headings) -> list[str]:
    """What may be chosen as a file's column: the series that are like the target first."""
    likely = _like_the_target(every)
    ranked = [*(heading for heading in likely if not heading.objection), *likely, *every]
    return list(dict.fromkeys(filter(None, (heading.text or _in_full(heading) for heading in ranked))))


def which_series(problem: str, names: Iterable[str], choices: Choices) -> InputError:
    names = list(dict.fromkeys(names))
    if not names:
        return InputError(f"{problem} Give each series a heading, or keep only the one that you mean.")
    how = (
        f"Choose one ({choices.flags.column})" if choices.flags.column else "Keep only the one that you mean,"
    )
    remedy = f"{how} from {listing(map(quoted, names), 12)}."
    return QuestionError(problem, remedy, "column", {name: name for name in names})


def which_of(several: Headings, choices: Choices) -> InputError:
    """The question where several series fit equally well."""
    names = [", ".join(text for text, _ in heading.series.labels) for heading in several]
    if len(set(names)) < len(names):
        names = list(map(_in_full, several))
    problem = f"It has several series, and their names do not single one out as {several[0].wanted.label}."
    return which_series(problem, names if len(set(names)) > 1 else (), choices)


def scenario_names(headings: Headings) -> dict[Heading, str]:
    """What tells each from the other scenarios, or else what calls it a scenario. It may be empty."""
    texts = {heading: _scenario_texts(heading) for heading in headings}
    shared = set.intersection(*map(set, texts.values()))
    names = {}
    for heading, own in texts.items():
        stated = [name for name in heading.series.having("scenario") if name in heading.scenario_names]
        telling = [text for text in own if text not in shared and text not in stated]
        if stated:
            parts = [*stated, *filter(says_scenario, telling)]
        else:
            parts = telling or [text for text in own if says_scenario(text) and len(text) < 50][:1]
        names[heading] = ", ".join(dict.fromkeys(parts))
    return names


def _scenario_texts(heading: Heading) -> list[str]:
    series = heading.series
    labels = [text if text in heading.scenario_names else scenario_words(text) for text, _ in series.labels]
    return list(filter(None, [*labels, *map(scenario_words, [*series.titles[::-1], series.sheet])]))


def _scenario_labels(heading: Heading) -> object:
    return tuple(filter(says_scenario, _scenario_texts(heading)))


def _in_full(heading: Heading) -> str:
    series = heading.series
    parts = [series.sheet.strip(), *series.titles, *(text for text, _ in series.labels)]
    return ", ".join(filter(None, parts))


def _asked_for(every: Headings, choices: Choices) -> Headings:
    """By a whole heading, by the economy, or else by a part of its words."""
    assert choices.column
    key, economy = folded(choices.column), short_name(choices.column.strip())

    def spellings(heading: Heading) -> list[str]:
        labels = [text for text, _ in heading.series.labels]
        return [*labels, ", ".join(labels), heading.text, _in_full(heading)]

    chosen = (
        [heading for heading in every if key in map(folded, spellings(heading))]
        or [heading for heading in every if heading.economy == economy]
        or [
            heading
            for heading in every
            if key in folded(" ".join([_in_full(heading), *heading.series.notes[:2]]))
        ]
    )
    if not chosen:
        raise which_series(f"There is no column {quoted(choices.column)}.", menu(every), choices)
    return chosen


def _like_the_target(every: Headings) -> Headings:
    """Those whose own words name it, else whose title does, else those that name nothing else."""
    named = [heading for heading in every if heading.is_named]
    titled = [heading for heading in every if heading.is_titled]
    unnamed = [
        heading
        for heading in every
        if not (heading.is_named or heading.is_titled or heading.is_under_other_title or heading.objection)
    ]
    if any(not heading.objection for heading in named):
        return named
    if any(not heading.objection for heading in titled):
        return titled
    # Beside a series that is nearly the target, one without a name is no better a guess.
    return named or titled or unnamed


def _without_deviations(likely: Headings, every: Headings) -> Headings:
    """Where some headings say "deviation", a title or footnote that does so is about them."""
    is_by_heading = any("deviation" in heading.own_units for heading in every)
    paths = [
        heading
        for heading in likely
        if "deviation" not in (heading.own_units if is_by_heading else heading.other_units)
    ]
    if likely and not paths:
        raise InputError(
            f"{quoted(likely[0].text)} holds deviations or differences from a baseline, which say nothing "
            "of the path without that baseline. Add the two, and give the path itself."
        )
    return paths


def _of_one_economy(headings: Headings, choices: Choices) -> Headings:
    """The data's own, else those of the publisher's home, which go unnamed, else the one that was chosen."""
    economy = headings[0].wanted.economy
    own = [heading for heading in headings if economy and heading.economy == economy]
    unnamed = [heading for heading in headings if not heading.economy]
    theirs = list(dict.fromkeys(heading.economy for heading in headings))
    if own or unnamed:
        return own or unnamed
    if len(theirs) == 1 and (choices.column or not economy):
        return headings
    if len(theirs) == 1:
        problem = f"It is for {theirs[0]}, and the data are for {economy}."
    elif economy:
        problem = f"It has several economies, and none is that of the data, {economy}."
    else:
        problem = "It has several economies, and the data do not name theirs."
    names = [heading.text or _in_full(heading) for heading in headings]
    is_by_text = len(set(names)) >= len(theirs)
    raise which_series(problem, names if is_by_text else map(str, theirs), choices)


def _is_plainly_the_target(heading: Heading) -> bool:
    return (heading.is_named or heading.is_titled) and not heading.unknown


def _preferring(
    headings: Headings, test: Callable[[Heading], bool], by: Callable[[Heading], object]
) -> Headings:
    """Within each group, those that pass the test if any does."""
    served = {by(heading) for heading in headings if test(heading)}
    return [heading for heading in headings if test(heading) or by(heading) not in served]
