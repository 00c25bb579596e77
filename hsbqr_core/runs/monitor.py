"""What the Monitor sets side by side: one economy's risks, or one risk in several economies."""

from collections.abc import Mapping

from hsbqr_core.analysis.watched import watched_risks
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.outlook import FAN_QUARTERS, Get, Outlook, outlook_runs
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.panel import Panel

MONITORED = ("growth", "inflation", "unemployment")

Samples = dict[str, Sample | InputError]  # one that cannot be forecast must not hide the others


def monitored_samples(sample: Sample) -> Samples:
    """A sample for each risk. Where the data name no series as growth, their own target stands in."""
    settings = sample.settings
    panel = sample.panel
    watched = {
        risk: risk_settings
        for risk, risk_settings in watched_risks(panel, settings).items()
        if risk in MONITORED
    }
    if "growth" not in watched and panel.default_target not in panel.risks.values():
        usual = settings.replace(
            target=None, target_form=None, level=settings.tail_chance, outcome="quarter", threshold=None
        )
        watched = {"growth": settings if sample.target.column == panel.default_target else usual} | watched
    elif sample.target.risk in watched:
        # A seasonal series that is read year on year must stay so.
        risk = sample.target.risk
        if settings.target_form and risk != "unemployment":
            watched[risk] = watched[risk].replace(target_form=settings.target_form, outcome=settings.outcome)
    if not watched:
        return {"growth": sample}
    return {risk: _sample(sample.source, risk_settings) for risk, risk_settings in watched.items()}


def economy_samples(sample: Sample, economies: Mapping[str, Panel]) -> Samples:
    """The sample's target in each economy, which may have its own name for it."""
    samples: Samples = {}
    for name, panel in economies.items():
        target = panel.risks.get(sample.target.risk or "", sample.settings.target)
        names = (*panel.values.columns, *panel.groups.values(), *panel.driver_groups.values())
        has = {label.casefold() for label in names}
        predictors = tuple(
            predictor for predictor in sample.settings.predictors if predictor.casefold() in has
        )
        economy = _sample(panel, sample.settings.replace(target=target, predictors=predictors))
        if sample.settings.predictors and not predictors:
            economy = InputError("It has none of the chosen predictors.")
        elif isinstance(economy, Sample) and economy.target.unit != sample.target.unit:
            economy = InputError(
                f"Its target is in other units ({economy.target.unit}), so it cannot be ranked."
            )
        samples[name] = economy
    return samples


def are_of_the_world(economies: Mapping[str, Panel]) -> bool:
    """Whether they are the World Bank's economies, and more than one."""
    return len(economies) > 1 and all(panel.is_world for panel in economies.values())


def outlooks_of(samples: Samples, data: BenchmarkData, get: Get) -> dict[str, Outlook]:
    """An outlook for each sample that can be forecast."""
    return {
        name: Outlook(sample, data, get) for name, sample in samples.items() if isinstance(sample, Sample)
    }


def backtests_by_horizon(outlook: Outlook) -> dict[int, Backtest | None]:
    """The backtests at every horizon up to a year, and the chosen one. Each is None until it is ready."""
    samples = outlook.sample.at_horizons(
        sorted({*range(1, FAN_QUARTERS + 1), outlook.sample.settings.horizon})
    )
    return {
        horizon: outlook.get(outlook_runs(sample, outlook.data, True).backtest)
        for horizon, sample in samples.items()
    }


def _sample(panel: Panel, settings: Settings) -> Sample | InputError:
    try:
        return build_sample(panel, settings)
    except InputError as error:
        return error
