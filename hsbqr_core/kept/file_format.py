"""A kept outlook as one file, in format 3. Its names are the format's own, and never follow the code's.

outlook.json has all that is shown, and `data_format` has the rest. Format 1 had no house view, and its
warnings were plain sentences. In format 2, a view's rates were compounded, quarter or log.
"""

import json
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from hsbqr_core.analysis.house_view import HouseView
from hsbqr_core.check import Check, Severity
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.distribution import LEVELS, LOG_ODDS, Distribution
from hsbqr_core.forecasting.logistic import logit
from hsbqr_core.kept.container import pack, unpack
from hsbqr_core.kept.data_format import read_data, write_data
from hsbqr_core.kept.fields import DamagedError, Field
from hsbqr_core.kept.names import checked_name
from hsbqr_core.kept.outlook import Kept, KeptForecast, Labels
from hsbqr_core.sources.paths.conventions import SPELLINGS
from hsbqr_core.sources.paths.typed import figures_of, pairs_in
from hsbqr_core.sources.quarters import parse_quarter

_OUTLOOK = "outlook.json"
_DATA = "data.json"
_OUTCOMES = ("quarter", "average", "level")


def encode(kept: Kept) -> bytes:
    labels = kept.labels
    view = kept.house_view
    data, tables = write_data(kept.panel)
    outlook = {
        "name": kept.name,
        "kept_at": kept.kept_at.isoformat(),
        "release": kept.release,
        "origin": str(kept.origin),
        "level": kept.level,
        "outcome": kept.outcome,
        "flags": dict(kept.flags),
        "words": {
            "headline": labels.headline,
            "title": labels.title,
            "risk": labels.risk,
            "model": labels.model,
            "seen": labels.seen,
            "unit": labels.unit,
            "suffix": labels.suffix,
            "decimals": labels.decimals,
            "checks": [check.as_dict() for check in labels.checks],
            "basis": labels.basis,
        },
        "house_view": view and {"figures": view.text, "rates": view.rates, "survey": view.is_survey},
        "history": [None if np.isnan(value) else value for value in kept.history.tolist()],
        "probabilities": LEVELS.tolist(),
        "forecasts": [
            {
                "outcome": forecast.outcome,
                "horizon": forecast.horizon,
                "quantiles": forecast.distribution.knots.tolist(),
                "monte_carlo_error": forecast.error,
                "row": dict(forecast.row),
                "house_view_shift": forecast.shift,
            }
            for forecast in kept.forecasts
        ],
    }
    return pack({_OUTLOOK: _as_json(outlook), _DATA: _as_json(data), **tables})


def _as_json(record: dict[str, Any]) -> bytes:
    return json.dumps(record, indent=1).encode()


def decode(content: bytes) -> Kept:
    """An InputError speaks of the file as "It"."""
    try:
        members = unpack(content)
        outlook, data = (Field.parse(members.get(name, b""), name) for name in (_OUTLOOK, _DATA))
        origin = outlook["origin"].spelling(parse_quarter, "a quarter")
        history = [value.optional(Field.number) for value in outlook["history"].items()]
        kept = Kept(
            name=outlook["name"].spelling(checked_name, "a short line of text"),
            kept_at=outlook["kept_at"].spelling(_moment, "a date and time with its zone"),
            release=outlook["release"].text(),
            origin=origin,
            level=outlook["level"].number(0, 1),
            outcome=outlook["outcome"].one_of(_OUTCOMES),
            flags={name: value.text() for name, value in outlook["flags"].entries().items()},
            labels=_labels(outlook["words"]),
            history=pd.Series(history, pd.period_range(end=origin, periods=len(history)), dtype=float),
            forecasts=_forecasts(outlook["forecasts"], _rising(outlook["probabilities"], 0, 1)),
            panel=read_data(data, members),
            house_view=outlook.added("house_view").optional(_house_view),
        )
        outlook["forecasts"].require(kept.own and kept.quarters, "of the outlook's outcome")
        outlook["history"].require(len(history) <= len(kept.panel.values), "no longer than the data")
        return kept
    except DamagedError as error:
        raise InputError(f"It is damaged: {error}.") from None


def _moment(text: str) -> datetime:
    moment = datetime.fromisoformat(text)
    if moment.tzinfo is None:
        raise ValueError(text)
    return moment


def _labels(words: Field) -> Labels:
    return Labels(
        headline=words["headline"].text(),
        title=words["title"].text(),
        risk=words["risk"].text(),
        model=words["model"].text(),
        seen=words["seen"].text(),
        unit=words["unit"].text(),
        suffix=words["suffix"].one_of(["%", ""]),
        decimals=words["decimals"].whole(0, 30),
        checks=(
            *(Check("kept-warning", Severity.WARNING, "", line, line) for line in _lines(words, "warnings")),
            *map(_check, words.added("checks", []).items(least=0)),
        ),
        basis=_lines(words, "basis"),
    )


def _lines(words: Field, key: str) -> tuple[str, ...]:
    return tuple(line.text() for line in words.added(key, []).items(least=0))


def _check(record: Field) -> Check:
    texts = {key: record[key].text() for key in ("code", "subject", "detail", "plain", "remedy")}
    return Check(severity=Severity(record["severity"].one_of(list(Severity))), **texts)


def _house_view(record: Field) -> HouseView:
    figures = record["figures"].spelling(
        lambda text: figures_of(pairs_in(text)), "quarters or years with their figures"
    )
    view = HouseView.of(figures, record["rates"].one_of(SPELLINGS))
    return replace(view, is_survey=record["survey"].switch())


def _forecasts(listed: Field, probabilities: np.ndarray) -> tuple[KeptForecast, ...]:
    forecasts = tuple(
        KeptForecast(
            outcome=entry["outcome"].one_of(_OUTCOMES),
            horizon=entry["horizon"].whole(1, 8),
            distribution=_distribution(entry["quantiles"], probabilities),
            error=entry["monte_carlo_error"].number(),
            row={column: _cell(cell) for column, cell in entry["row"].entries().items()},
            shift=entry.added("house_view_shift", 0.0).number(),
        )
        for entry in listed.items()
    )
    outcomes = {(forecast.outcome, forecast.horizon) for forecast in forecasts}
    listed.require(len(outcomes) == len(forecasts), "distinct")
    return tuple(sorted(forecasts, key=lambda forecast: forecast.horizon))


def _distribution(quantiles: Field, probabilities: np.ndarray) -> Distribution:
    """The file brings its own probabilities, so that a release with other `LEVELS` reads the same curve."""
    values = _rising(quantiles)
    quantiles.require(len(values) == len(probabilities), "as many as the probabilities")
    knots = np.interp(LOG_ODDS, logit(probabilities), values)
    quantiles.require((np.diff(knots) > 0).all(), "a whole distribution")
    return Distribution(knots)


def _rising(listed: Field, *bounds: float) -> np.ndarray:
    values = np.array([item.number(*bounds) for item in listed.items(least=2)], dtype=float)
    listed.require((np.diff(values) > 0).all(), "rising")
    return values


def _cell(cell: Field) -> float | str | None:
    return cell.text() if isinstance(cell.value, str) else cell.optional(Field.number)
