"""Cache keys: the settings, the data up to an origin, and the code that turns them into a forecast."""

from collections.abc import Sequence, Set

import pandas as pd

from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.forecasting.work import make_key
from hsbqr_core.version import source_digest

# Every setting is part of a key unless it is named here. These show in the data's digest, or apply later.
_NOT_IN_ANY_KEY = frozenset(
    {"target", "target_form", "start", "end", "predictors", "months", "as_of", "real_time"}
    | {"recipe", "level", "threshold", "release", "averaging"}
)
SAMPLER_SETTINGS = frozenset({"prior", "quantiles", "effort", "seed", "sampler"})


def origin_keys(
    kind: object, sample: Sample, origins: Sequence[pd.Period], ignored: Set[str] = frozenset()
) -> list[str]:
    left_out = _NOT_IN_ANY_KEY | ignored
    settings = {name: text for name, text in sample.settings.to_text().items() if name not in left_out}
    common = make_key(
        kind, settings, source_digest("sampling"), source_digest("forecasting"), sample.target.span
    )
    return [make_key(common, sample.fingerprint(origin)) for origin in origins]
