"""Every model that the product can show, by its key, with its name on screen."""

from hsbqr_core.sampling.priors import PRIORS

COMBINED = "combined"
SELECTABLE = PRIORS | {COMBINED: "Combined"}
BENCHMARKS = {
    "historical": "Historical quantiles",
    "abg": "Growth and NFCI",
    "ar-garch": "AR-GARCH",
    "spf": "SPF respondents",
    "spf-errors": "SPF plus past errors",
}
MODEL_NAMES = SELECTABLE | BENCHMARKS


def regression_prior(model: str) -> str:
    """The prior of the Bayesian regression inside a selectable model."""
    return "horseshoe" if model == COMBINED else model
