"""One risk in several economies, side by side. Each has its own model."""

from collections.abc import Mapping
from dataclasses import replace

from hsbqr_core.analysis.drivers import at_risk
from hsbqr_core.charts.monitor import economies_chart
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.work import Run
from hsbqr_core.report.section import Section
from hsbqr_core.runs.monitor import are_of_the_world, economy_samples, outlooks_of
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.topics import world
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.monitor import checks_by_name, standings
from hsbqr_core.wording.headline import amount, risk_name


def outlooks(briefing: Briefing) -> tuple[dict[str, Outlook], list[str]]:
    """By economy, and a sentence on each that cannot be forecast. Empty for one, and for the world's."""
    if len(briefing.economies) < 2 or are_of_the_world(briefing.economies):
        return {}, []
    samples = economy_samples(briefing.sample, briefing.economies)
    faults = [
        f"{name} is left out. {fault}" for name, fault in samples.items() if isinstance(fault, InputError)
    ]
    return outlooks_of(samples, briefing.data, briefing.get), faults


def needs(briefing: Briefing) -> list[Run | None]:
    return [
        run
        for outlook in outlooks(briefing)[0].values()
        for run in (outlook.runs.latest, outlook.runs.previous)
    ]


def sections(briefing: Briefing) -> list[Section]:
    if (whole := side_by_side(*outlooks(briefing))) is None:
        return []
    finding = replace(whole, tables=(), checks=whole.checks[:1], is_finding=True)
    return [finding, replace(whole, title="The economies side by side", charts=(), sheet="Economies")]


def side_by_side(by_economy: Mapping[str, Outlook], faults: list[str]) -> Section | None:
    """One chart and one table of those that are ready, the worst first. None while none is."""
    if are_of_the_world({name: outlook.sample.panel for name, outlook in by_economy.items()}):
        ready = [
            world.Standing.of(name, outlook.sample, outlook.latest)
            for name, outlook in by_economy.items()
            if outlook.latest
        ]
        return world.ranking(ready, faults) if ready else None
    figures = {
        name: at_risk(outlook.latest, outlook.sample)
        for name, outlook in by_economy.items()
        if outlook.latest
    }
    if not figures:
        return None
    sample = next(iter(by_economy.values())).sample
    names = sorted(figures, key=figures.__getitem__, reverse=sample.settings.is_upper)
    ranked = {name: by_economy[name] for name in names}
    title = f"Forecasts are ready for {len(names)} of {len(by_economy) + len(faults)} economies."
    if len(names) == len(by_economy) > 1:
        worst, *_, mildest = (f"{name} ({amount(figures[name], sample)})" for name in names)
        title = f"{risk_name(sample)} ({sample.target.unit}) is worst for {worst} and mildest for {mildest}."
    table = standings(ranked, "economy")
    dates = "They are for different quarters, since the data end at different dates."
    return Section(
        title,
        [dates if table.frame["target_date"].nunique() > 1 else "", *faults],
        charts=[economies_chart(ranked, table.frame)],
        tables=[table],
        checks=checks_by_name(ranked),
        notes=["Each economy has its own model, fitted to its own data."],
    )
