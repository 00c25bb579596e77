"""What is said of one outlook, alike on the Outlook page, the Monitor and in a briefing."""

from dataclasses import replace

from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.kept.compared import Compared
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.wording.headline import Tile, rank_phrase, tiles
from hsbqr_core.wording.moves import A_QUARTER_AGO, comparison, pushes
from hsbqr_core.wording.news import already_ended, month_name, news_move, unused_news
from hsbqr_core.wording.notes import forecast_notes, forecast_warnings
from hsbqr_core.wording.score_tables import Table
from hsbqr_core.wording.since import move_sentence
from hsbqr_core.wording.track_record import TrackRecord, benchmark_sentence, track_record
from hsbqr_core.wording.year_ahead import (
    events_text,
    figures_text,
    year_ahead_notes,
    year_ahead_numbers,
    year_ahead_subject,
)

_UNCORRECTED = "Provisional: the combination is not yet corrected for its past errors."


def outlook_tiles(outlook: Outlook) -> list[Tile]:
    assert outlook.latest
    return tiles(outlook.sample, outlook.latest.distribution, earlier(outlook))


def earlier(outlook: Outlook) -> Distribution | None:
    """The forecast that the latest is compared with."""
    before = outlook.pair.then if isinstance(outlook, Compared) else outlook.previous
    return before.distribution if before else None


def versus(outlook: Outlook) -> str:
    return "vs the kept outlook" if isinstance(outlook, Compared) else f"vs {A_QUARTER_AGO}"


def change_sentence(outlook: Outlook) -> str:
    """The one answer to "did the risk rise or fall?". Empty without an earlier forecast."""
    if isinstance(outlook, Compared):
        return move_sentence(outlook.pair)
    latest, previous = outlook.latest, outlook.previous
    return comparison(outlook.sample, latest, previous) if latest and previous else ""


def record_of(outlook: Outlook) -> TrackRecord | None:
    backtest, historical = outlook.backtest, outlook.historical
    return track_record(backtest, historical) if backtest and historical else None


def record_sentence(outlook: Outlook) -> str:
    """How often the line was crossed, and whether a benchmark did better. Empty until that is known."""
    backtest, record = outlook.backtest, record_of(outlook)
    if backtest is None or record is None:
        return ""
    return f"{record.count} {benchmark_sentence(backtest, outlook.benchmarks or [])}".strip()


def trust(outlook: Outlook) -> str:
    """The verdict and the record. A poor verdict is left to the warnings."""
    if (record := record_of(outlook)) is None:
        return "Checking its record on past quarters…"
    return record_sentence(outlook) if record.warning else f"{record.verdict} {record_sentence(outlook)}"


def outlook_warnings(outlook: Outlook) -> list[str]:
    """The gravest first. A fault in the data comes before the poor record that it may have caused."""
    assert outlook.latest
    found, record = forecast_warnings(outlook.latest, outlook.sample), record_of(outlook)
    return [*found[:1], *filter(None, [record.warning if record else None]), *found[1:]]


def rank_sentence(outlook: Outlook) -> str:
    """Empty until the backtest is ready, and when it is too short."""
    return f"Risk is {rank_phrase(outlook.rank)}." if outlook.rank else ""


def timing(outlook: Outlook) -> str:
    """When it was made, if not today, and whether its quarter is over."""
    month = outlook.sample.vintage(outlook.origin)
    then = month and f"As it would have been in {month_name(month)}."
    return " ".join(filter(None, [then, already_ended(outlook.sample, outlook.origin)]))


def context(outlook: Outlook) -> str:
    """What follows the headline."""
    parts = [timing(outlook), _provisional(outlook), change_sentence(outlook), rank_sentence(outlook)]
    return " ".join(filter(None, parts))


def _provisional(outlook: Outlook) -> str | None:
    return _UNCORRECTED if outlook.is_provisional else None


def year_ahead_tables(outlook: Outlook) -> tuple[list[Table], list[str]]:
    """The tables and their notes. There are none until a year's paths are ready."""
    if (ahead := outlook.year_ahead) is None:
        return [], []
    sample, records = outlook.sample, outlook.events or {}
    numbers, count = year_ahead_numbers(ahead, records), len(ahead.figures)
    title = f"The year ahead: {year_ahead_subject(sample)}"
    tables = [Table(title, numbers.iloc[:count], figures_text(ahead), ())]
    if ahead.chances:
        text = events_text(ahead, records)
        if outlook.events is None:
            text[text.columns[-1]] = "Being scored"
        tables.append(Table("The chance of falling quarters", numbers.iloc[count:], text, ()))
    tables = [
        replace(each, frame=each.frame.dropna(axis="columns", how="all")) for each in tables if len(each.text)
    ]
    return tables, year_ahead_notes(ahead, records)


def news_summary(outlook: Outlook, step: int | None = None) -> str:
    """Of one step of the news, by default the last."""
    steps = outlook.news[: step and step + 1]
    split, provisional = steps[-1].split, _UNCORRECTED if outlook.is_provisional else ""
    return " ".join(filter(None, [news_move(steps), pushes(split) if split else "", provisional]))


def outlook_notes(outlook: Outlook) -> list[str]:
    assert outlook.latest
    return [*filter(None, [unused_news(outlook.sample)]), *forecast_notes(outlook.latest, outlook.sample)]
