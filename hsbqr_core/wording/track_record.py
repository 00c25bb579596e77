"""A model's own record, for the Outlook page and the briefing."""

from dataclasses import dataclass

from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.records import Period, Record, align
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.wording.verdict import poor_record, scope, verdict

_FEWEST_TO_JUDGE = 30


@dataclass(frozen=True)
class TrackRecord:
    records: list[Record]  # the model's and the historical quantiles'; empty with no outcome to score
    summary: str
    warning: str | None


def track_record(backtest: Backtest, historical: Backtest) -> TrackRecord:
    period = Period(include_2020=False)
    try:
        records = align([backtest, historical], period)
    except InputError:
        untested = "This model has no past forecast to be judged on."
        return TrackRecord([], untested, f"Treat this forecast with care. {untested}")
    count = len(records[0].actual)
    too_few = (
        f"Treat this forecast with care. Its record holds only {count} forecasts, too few to judge a tail."
    )
    warning = poor_record(*records) or (too_few if count < _FEWEST_TO_JUDGE else None)
    return TrackRecord(records, f"{verdict(records)} {scope(records[0], period)}", warning)
