"""What past forecasts were allowed to see, and what a real-time record had to do without."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby

import pandas as pd

from hsbqr_core.forecasting.models import survey
from hsbqr_core.information.record import RealTimeRecord
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.publishers.release_dates import FIRST_LIVE_VINTAGE
from hsbqr_core.wording.headline import listing
from hsbqr_core.wording.news import month_name

_EARLY = (
    "GDP is as known in the middle of the next month, so a rare release in those two weeks comes in early."
)


def record_basis(sample: Sample) -> list[str]:
    """Sentences on which data the past forecasts saw."""
    settings = sample.settings
    if isinstance(sample, RealTimeRecord):
        basis = (
            f"Real time: each forecast uses its own vintage alone, and is judged against the "
            f"{settings.release} release."
        )
        rest = [*_left_out(sample), *_renamed(sample)]
    elif settings.as_of is not None:
        basis, rest = f"Only data published by the end of {month_name(settings.as_of)} are used.", []
    else:
        return [
            "The backtest is pseudo out-of-sample: each forecast sees only earlier data, as revised today."
        ]
    surveys = () if survey.mismatch(sample) else survey.withheld(sample)
    late = [survey.not_out(sample, origin) for origin in surveys]
    return [f"{basis} {_EARLY}", *filter(None, [reconstructed(sample)]), *rest, *late]


def reconstructed(sample: Sample) -> str | None:
    """A caveat, if the record starts on vintages that were rebuilt later."""
    first = sample.vintage(sample.origins[0])
    if first is None or first >= FIRST_LIVE_VINTAGE:
        return None
    return (
        f"FRED-MD's vintages before {FIRST_LIVE_VINTAGE.year} are reconstructions, which its publisher made "
        "later from archived releases."
    )


def _left_out(record: RealTimeRecord) -> list[str]:
    by_reason = defaultdict(list)
    for origin, reason in record.left_out.items():
        by_reason[reason].append(origin)
    return [f"Left out, as {reason}: {in_runs(origins)}." for reason, origins in by_reason.items()]


def _renamed(record: RealTimeRecord) -> list[str]:
    return [
        f"'{name}' is followed under the id '{id}' in {origins_with(record, ids, id)}."
        for name, ids in record.chosen_ids.items()
        for id in dict.fromkeys(ids)
        if id not in (name, None)
    ]


def origins_with(record: RealTimeRecord, ids: list[str | None], wanted: str | None) -> str:
    """The origins at which a series has that id, in runs."""
    return in_runs(origin for origin, id in zip(record.origins, ids, strict=True) if id == wanted)


def in_runs(quarters: Iterable[pd.Period]) -> str:
    """As in "1999Q3 to 2001Q1 and 2003Q3"."""
    runs = groupby(enumerate(quarters), key=lambda pair: pair[1].ordinal - pair[0])
    spans = [[str(quarter) for _, quarter in run] for _, run in runs]
    return listing([" to ".join(dict.fromkeys((span[0], span[-1]))) for span in spans])
