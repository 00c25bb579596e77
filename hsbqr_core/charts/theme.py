"""Colours. Each model keeps its own everywhere."""

import zlib

CATEGORY_COLOURS = ("#4477AA", "#EE6677", "#228833", "#CCBB44", "#66CCEE", "#AA3377")
EASES = "#1F7FC1"  # the opposite of RISK
KEPT = "#E07B00"  # a kept outlook beside today's
# From Okabe and Ito's colour-blind-safe set, extended. Dashes tell near colours apart.
_STYLES = {
    "horseshoe": ("#1F7FC1", "solid"),
    "lasso": ("#E69F00", "solid"),
    "elastic-net": ("#009E73", "solid"),
    "adaptive-lasso": ("#CC79A7", "solid"),
    "historical": ("#8C8C8C", "dot"),
    "abg": ("#56B4E9", "dash"),
    "ar-garch": ("#999933", "dashdot"),
    "spf": ("#D55E00", "solid"),
    "spf-errors": ("#B03A74", "longdash"),
    "joint": ("#A6761D", "dash"),
    "factor": ("#44AA99", "dash"),
    "blend": ("#4A55C8", "solid"),
    "combined": ("#8064D8", "solid"),
}


def model_style(model: str) -> tuple[str, str]:
    """Its colour and dash. A model that is not listed gets them from its key, so they never change."""
    spare = CATEGORY_COLOURS[zlib.crc32(model.encode()) % len(CATEGORY_COLOURS)]
    return _STYLES.get(model, (spare, "longdash"))


def model_colour(model: str) -> str:
    """As a hex code. A model that is not listed gets one too."""
    return model_style(model)[0]
