"""What a briefing tells its audience before the appendix: at most seven findings, in order."""

import textwrap

from hsbqr_core.analysis.drivers import RE_ESTIMATION
from hsbqr_core.analysis.scenario import ScenarioResult
from hsbqr_core.briefing.content import Briefing
from hsbqr_core.briefing.finding import Finding, word_count
from hsbqr_core.briefing.story_charts import move_bars, plain_fan, record_chart
from hsbqr_core.charts.kept import move_chart
from hsbqr_core.information.sample import Sample
from hsbqr_core.kept.comparison import Comparison
from hsbqr_core.wording import findings, since
from hsbqr_core.wording.cautions import is_grave, plain_cautions, together
from hsbqr_core.wording.drivers import ASSOCIATIONS, glossary
from hsbqr_core.wording.headline import opening
from hsbqr_core.wording.kept import kept_provenance
from hsbqr_core.wording.moves import direction
from hsbqr_core.wording.news import seen
from hsbqr_core.wording.outlook import change_sentence, record_sentence, timing
from hsbqr_core.wording.scenario import caveats, explain, why_it_eases
from hsbqr_core.wording.states import trend_sentence, volatility_sentence

MOST_WORDS = 50  # under a title, with the footer and the slide's number
_FOOTER_WORDS = 6


def story(briefing: Briefing) -> list[Finding]:
    cautions = plain_cautions([each for each in briefing.warnings if each != briefing.record.warning])
    gravest = next(filter(None, [*filter(is_grave, cautions), briefing.record.warning, *cautions]), "")
    found = [
        _cover(briefing, cautions),
        _answer(briefing, gravest),
        _fan(briefing),
        _since(briefing.since) if briefing.since else _move(briefing),
        _year_ahead(briefing),
        _trust(briefing, [each for each in cautions if each != gravest or is_grave(each)]),
        _scenario(briefing),
    ]
    room = MOST_WORDS - word_count(footer(briefing.sample)) - 1
    return [each.within(room) for each in found if each]


def footer(sample: Sample) -> str:
    words = textwrap.shorten(sample.target.title, 100, placeholder="…").split()
    return " ".join(words[:_FOOTER_WORDS]) + "…" * (len(words) > _FOOTER_WORDS)


def _cover(briefing: Briefing, cautions: list[str]) -> Finding:
    """It gives a verdict, so a doubt that could overturn it stands here too."""
    title, reason = findings.standing(briefing.outlook)
    about = f"{briefing.title}. {opening(seen(briefing.sample))}."
    notes = (briefing.headline, change_sentence(briefing.outlook), briefing.record.verdict)
    warning = next(filter(is_grave, cautions), "")
    return Finding(title, (reason, about, timing(briefing.outlook)), notes, warning=warning)


def _answer(briefing: Briefing, warning: str) -> Finding:
    sample, outlook, forecast = briefing.sample, briefing.outlook, briefing.latest.distribution
    moved = f"{direction(sample, briefing.latest, briefing.previous)}." if briefing.previous else ""
    moved = f"Risk is {since.direction(briefing.since)}." if briefing.since else moved
    return Finding(
        briefing.headline,
        (moved, findings.against_history(outlook)),
        (change_sentence(outlook), *findings.key_meanings(sample, forecast)),
        tiles=findings.key_figures(sample, forecast),
        warning=warning,
    )


def _fan(briefing: Briefing) -> Finding:
    chart = plain_fan(briefing.outlook)
    title, span, dots = findings.fan_sentences(briefing.sample, chart.numbers)
    states = [say(*briefing.states) for say in (trend_sentence, volatility_sentence) if briefing.states]
    return Finding(title, (span, chart.caption), (dots, *states), chart)


def _move(briefing: Briefing) -> Finding | None:
    _, *changes = briefing.splits.values()
    if not changes:
        return None
    terms = [line for line in glossary(briefing.sample) if line.startswith(RE_ESTIMATION)]
    notes = ("Red bars add to the risk, and blue bars ease it.", *terms)
    return Finding(briefing.why, (briefing.pushes, ASSOCIATIONS), notes, move_bars(changes[0]))


def _since(comparison: Comparison) -> Finding:
    notes = (*since.since_notes(comparison), ASSOCIATIONS, kept_provenance(comparison.kept))
    words = tuple(since.part_sentences(comparison, largest_first=True))
    return Finding(since.title(comparison), words, notes, move_chart(comparison))


def _year_ahead(briefing: Briefing) -> Finding | None:
    ahead = briefing.outlook.year_ahead
    if ahead is None or not ahead.figures:
        return None
    return Finding(
        findings.year_title(ahead),
        tuple(findings.falls_sentences(ahead, briefing.outlook.events or {})),
        tuple(findings.year_notes(ahead)),
        table=findings.year_table(ahead),
    )


def _trust(briefing: Briefing, cautions: list[str]) -> Finding:
    record = briefing.record
    more = f" The appendix has {len(cautions) - 2} more." if len(cautions) > 2 else ""
    return Finding(
        record.verdict,
        (record_sentence(briefing.outlook), record.caveats),
        (findings.HOW_IT_IS_TESTED, *cautions[2:]),
        record_chart(briefing.backtest, record.records[0]) if record.records else None,
        warning=together(cautions[:2]) + more,
    )


def _scenario(briefing: Briefing) -> Finding | None:
    ready, outcome, sample = briefing.scenario, briefing.played, briefing.sample
    if ready is None or not isinstance(outcome, ScenarioResult) or not outcome.moves["move"].any():
        return None
    sounds_adverse = ready.name != findings.OWN_SCENARIO and ready.scenario.shocks
    surprise, result = why_it_eases(outcome, sample) if sounds_adverse else "", explain(outcome, sample)
    association = caveats(outcome, briefing.posteriors[0].design)[0]
    assumed = findings.assumptions(ready.scenario, sample)
    return Finding(
        f"{ready.name}. {surprise}" if surprise else result.replace("In this scenario,", f"{ready.name}:", 1),
        tuple(assumed) if surprise else (*assumed, association),
        (result, association),
        table=findings.scenario_table(sample, {"Baseline": outcome.baseline, "Scenario": outcome.scenario}),
    )
