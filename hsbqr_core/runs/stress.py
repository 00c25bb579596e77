"""The runs behind stress paths: eight quarters from a scenario's own start, and their backtest."""

from contextlib import suppress

import pandas as pd

from hsbqr_core.analysis.downturns import QUARTERS, FallRecord, fall_record, growth_meaning
from hsbqr_core.analysis.episodes import as_of
from hsbqr_core.analysis.stress import Downside, Judgement, StressPath
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting import spans
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.forecasting.results import Paths
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.record import months_by_origin
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.plans import paths_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.real_time import has_archive, load_archive


def judgement_run(path: StressPath, sample: Sample, data: BenchmarkData, now: pd.Period) -> Run[Judgement]:
    """Its fits depend on the path's origin alone, and it waits for no backtest."""
    origin, last = path.origin(now), sample.quarters[-1]
    way_out = "judge it as if it began now (--as-if-now)"
    if origin > last:
        raise InputError(
            f"'{path.name}' starts in {origin + 1}, after a gap: the data end in {last}. Add the quarters "
            f"between to the scenario, use newer data, or {way_out}."
        )
    first = _eight_ahead(sample).origins[0]
    if origin < first and origin != now:
        raise InputError(
            f"'{path.name}' starts in {origin + 1}, and the first quarter with enough data before it is "
            f"{first + 1}. Use longer data, or {way_out}."
        )
    return downside_run(sample, data, origin).then(lambda downside: Judgement(path, downside))


def downside_run(sample: Sample, data: BenchmarkData, origin: pd.Period) -> Run[Downside]:
    """The next eight quarters' paths from `origin`, by what was known there."""
    known = known_at(sample, origin)
    _eight_ahead(known).check_origin(origin)
    run = paths_run(known, data, origin, QUARTERS, uses_backtest=False)
    return run.then(lambda paths: Downside(known, paths)).remembered(("downside", known))


def known_at(sample: Sample, origin: pd.Period) -> Sample:
    """For a past origin: the first stored vintage that ends there, or else today's data without news."""
    single = sample.single(1)
    growth_meaning(single)
    if origin == single.origins[-1] and not single.settings.real_time:
        return single
    if single.target.is_us_gdp and has_archive():
        with suppress(InputError, KeyError):  # it lacks that quarter, a chosen series or enough of the past
            archive = load_archive()
            month = months_by_origin(archive, archive.history(single.target.column), "none")[origin]
            then = as_of(single, month)
            _eight_ahead(then).check_origin(origin)
            return then
    return single if single.settings.news == "none" else single.replace(months="none")


def past_paths_run(sample: Sample, data: BenchmarkData, length: int = QUARTERS) -> Run[list[Paths]]:
    """From every origin that has so many quarters. The fits are those of each horizon's backtest."""
    model = model_of(sample.settings)
    request = model.record_request(sample, data, sample.single(length).origins)
    return spans.paths_run(model, request.replace(uses_backtest=False), length)


def fall_record_run(sample: Sample, data: BenchmarkData) -> Run[FallRecord]:
    """The backtest of the deepest fall, which needs one at each of eight horizons."""
    single = sample.single(1)
    run = past_paths_run(single, data).then(lambda paths: fall_record(single, paths), "Record of past falls")
    return run.remembered(("falls", single))


def _eight_ahead(sample: Sample) -> Sample:
    try:
        return sample.single(QUARTERS)
    except InputError as error:
        raise InputError(f"A stress path is judged over eight quarters. {error}") from None
