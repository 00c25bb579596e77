"""What the analyst's audience, who never took econometrics, must not have to read."""

import re

STATISTICIANS_WORDS = (
    "origin",
    "quantile",
    "backtest",
    "out-of-sample",
    "posterior",
    "credible",
    "regression",
    "coefficient",
    "density",
    "copula",
    "Monte Carlo",
    "R-hat",
    "effective sample",
    "tail score",
    "log score",
    "CRPS",
    "RMSFE",
    "Brier",
    "Kupiec",
    "Christoffersen",
    "Diebold",
    "p-value",
    "GARCH",
    "own units",
)
_WORD = re.compile(rf"\b(?:{'|'.join(STATISTICIANS_WORDS)})s?\b", re.IGNORECASE)
_FLAG_OR_FILE = re.compile(r"(?<![\w-])--[a-z][a-z-]+|\S+\.(?:csv|tsv|xlsx?|json|gz|dta)\b")


def jargon(text, sample=None):
    """The statisticians' words, flags and file names in `text`, and the ids of series that have a name."""
    names = sample.panel.names if sample else {}
    spoken = set(re.findall(r"[\w&]+", " ".join(names.values())))
    ids = [code for code, name in names.items() if code != name and code not in spoken]
    found = [code for code in ids if re.search(rf"(?<!\w){re.escape(code)}(?!\w)", text)]
    return [*_WORD.findall(text), *_FLAG_OR_FILE.findall(text), *found]
