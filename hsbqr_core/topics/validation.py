"""The validation report: the record's topics, with the model's assumptions and the sampler's convergence."""

import textwrap
from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from hsbqr_core.check import warnings_among
from hsbqr_core.checks import backtest_checks, forecast_checks
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import BLEND, COMBINED, FACTOR, JOINT, MODEL_NAMES, PRIORS
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.section import Report, Section, Table
from hsbqr_core.topics import calibration, priors, recessions, record, reproduce, sensitivity, survey
from hsbqr_core.topics.briefing import Briefing, when_ready
from hsbqr_core.wording.headline import decimals, headline, listing, named_risk, number, opening, risk_name
from hsbqr_core.wording.news import seen
from hsbqr_core.wording.notes import data_note, diagnostics, source_line
from hsbqr_core.wording.real_time import record_basis

_REGRESSION = (
    "Bayesian quantile regression of the outcome on the standardised predictors, with an asymmetric Laplace "
    "likelihood and the {} prior. Each quantile is linear in the predictors, with constant coefficients."
)
_MODELS = {
    **{key: _REGRESSION.format(name.lower()) for key, name in PRIORS.items()},
    BLEND.key: "The plain average of the quantiles of three Bayesian models: a horseshoe quantile "
    "regression, and two regressions whose trend and volatility drift, one on the predictors and one on "
    "their principal components.",
    JOINT.key: "A Bayesian regression on the predictors, with a drifting trend and volatility.",
    FACTOR.key: "A Bayesian regression on principal components, with a drifting trend and volatility.",
    COMBINED.key: "The horseshoe quantile regression, averaged with benchmarks and corrected for its errors.",
}
_LIMITS = {
    "Few tail events": "A record holds few downturns, so passing a test is weak evidence. The tests are not "
    "adjusted for how many are made.",
    "Hindsight": "The default models and settings were chosen on US and other public series, so a record on "
    "those series is flattered.",
    "Scope": "The model assumes that past relations hold. It cannot foresee a shock that its predictors do "
    "not show, and it finds associations, not causes.",
}
_SETTLED_R_HAT = 1.1
_DIAGNOSTICS = (
    "Monte Carlo error: the noise that simulation leaves in the figure at risk, in the target's units. It "
    "says nothing about whether the model is right.",
    "Effective size and split R-hat are the worst over the quantities watched. R-hat should be near 1.",
    "A backtest's row holds medians over its origins. By default its chains are short, so a past figure is "
    "rougher than the latest. More effort (--effort standard) lengthens them.",
)


def validation_run(briefing: Briefing) -> Run[Briefing]:
    """All that `validation_of` reads."""
    runs = [
        run for topic in (record, calibration, priors, recessions, survey) for run in topic.needs(briefing)
    ]
    runs += [*sensitivity.needs(briefing), *sensitivity.record_needs(briefing)]
    return when_ready(briefing, runs, "Forecasts and backtests for the validation report")


def validation_of(briefing: Briefing, extension: str) -> Report:
    """The findings and then the evidence, for a briefing from `validation_run`."""
    sample = briefing.sample
    flags = {**briefing.flags, "validation": True, "out": f"validation{extension}"}
    if briefing.is_horizon_chosen:
        flags["horizon"] = sample.settings.horizon
    briefing = replace(briefing, flags=flags)
    (choices,) = sensitivity.sections(briefing, with_record=True)
    evidence = [
        *record.evidence(briefing),
        *_part("Calibration", lambda: calibration.sections(briefing)),
        *record.of_the_year(briefing),
        *_part("At the worst", lambda: recessions.sections(briefing)),
        *_part("Priors", lambda: priors.sections(briefing)),
        *_part("SPF", lambda: survey.sections(briefing)),
        replace(choices, title="Sensitivity: The figure and the record under other choices", charts=()),
    ]
    sections = [
        replace(record.finding(briefing), checks=(), sheet="Summary"),
        replace(choices, tables=(), is_finding=True, sheet="Summary"),
        _data_and_settings(briefing),
        _assumptions(briefing),
        *(replace(section, checks=()) for section in evidence),  # the warnings stand once, among the limits
        _convergence(briefing),
        *reproduce.sections(briefing),
    ]
    footer = textwrap.shorten(sample.target.title, 45, placeholder="…")
    return Report(
        f"{risk_name(sample)} validation",
        footer,
        source_line(sample),
        _cover(briefing),
        sections,
        sample.panel.credit,
    )


def _part(name: str, sections: Callable[[], list[Section]]) -> list[Section]:
    """The sections, titled with their part's name. Where there is nothing to score, one that says why."""
    try:
        return [replace(section, title=f"{name}: {section.title}") for section in sections()]
    except InputError as error:
        return [Section(name, [str(error)])]


def _cover(briefing: Briefing) -> Section:
    sample = briefing.sample
    latest = briefing.model.latest
    assert latest
    model = MODEL_NAMES[sample.settings.prior]
    return Section(
        f"Validation of {named_risk(sample)}",
        (f"{model} model. {opening(seen(sample))}.", headline(sample, latest.origin, latest.distribution)),
        checks=warnings_among(forecast_checks(latest, sample))[:1],
        is_finding=True,
        sheet="Summary",
    )


def _data_and_settings(briefing: Briefing) -> Section:
    sample = briefing.sample
    named = reproduce.facts(briefing)
    facts = {
        "Data": named["Data"],
        "Target": f"{sample.target.title} ({sample.target.unit}). {sample.target.definition}",
        "Sample": data_note(sample, briefing.model.origin),
        "Settings": named["Settings"],
    }
    return Section(
        "Data and settings", facts=facts, notes=calibration.absent_benchmarks(briefing), sheet="Model"
    )


def _assumptions(briefing: Briefing) -> Section:
    sample = briefing.sample
    model = briefing.model
    assert model.latest and model.backtest
    facts = {
        "Model": _MODELS.get(sample.settings.prior, MODEL_NAMES[sample.settings.prior]),
        "Training": _training(sample),
        "The record": " ".join(record_basis(sample)),
        **_LIMITS,
    }
    checks = forecast_checks(model.latest, sample)
    codes = {check.code for check in checks} | {"simulation-error"}  # the backtest's is under convergence
    checks += [
        check for check in backtest_checks(model.backtest.forecasts, sample) if check.code not in codes
    ]
    return Section("Assumptions and limits", facts=facts, checks=checks, sheet="Model")


def _training(sample: Sample) -> str:
    settings = sample.settings
    window = f"the last {settings.window} quarters" if settings.window else "all earlier quarters"
    pandemic = "with" if settings.pandemic == "include" else "without"
    outliers = "clipped" if settings.outliers == "clip" else "kept"
    paths = " The outcome is read from joined forecasts of single quarters." if settings.uses_paths else ""
    return (
        f"Each fit learns from {window}, {pandemic} 2020. Predictors beyond five standard deviations are "
        f"{outliers}. The scores leave out 2020.{paths}"
    )


def _convergence(briefing: Briefing) -> Section:
    sample = briefing.sample
    digits = decimals(sample) + 1
    rows = []
    for model, outlook in priors.outlooks(briefing, [sample.settings.prior, *priors.USUAL]).items():
        assert outlook.latest and outlook.backtest
        for fits, forecasts in (
            ("Latest forecast", [outlook.latest]),
            ("Backtest", outlook.backtest.forecasts),
        ):
            size, r_hat, error, _ = diagnostics(forecasts)
            rows.append((MODEL_NAMES[model], fits, error, size, r_hat))
    frame = pd.DataFrame(rows, columns=["Model", "Fits", "Monte Carlo error", "Effective size", "R-hat"])
    text = frame.copy()
    text["Monte Carlo error"] = [f"±{number(error, digits)}" for error in frame["Monte Carlo error"]]
    text["Effective size"] = frame["Effective size"].map("{:,.0f}".format)
    text["R-hat"] = frame["R-hat"].map("{:.2f}".format)
    said = f"Simulation leaves an error of {text['Monte Carlo error'][0]} in the latest figure at risk."
    unsettled = frame[frame["R-hat"] > _SETTLED_R_HAT]
    for fits, models in unsettled.groupby("Fits", sort=False)["Model"]:
        said += f" R-hat is above {_SETTLED_R_HAT} in the {str(fits).lower()} of {listing(list(models))}."
    table = Table("Convergence", frame, text, _DIAGNOSTICS, digits=digits + 1)
    return Section(table.title, [said], tables=[table], sheet="Convergence")
