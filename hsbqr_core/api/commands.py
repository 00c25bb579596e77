"""The commands as Python functions. Each returns its command's CSV as a frame, and shares its cache."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from hsbqr_core.analysis.risk import forecast_table
from hsbqr_core.api.reporter import Reporter
from hsbqr_core.api.request import Request, as_flag
from hsbqr_core.api.steps import answer_forecast, make_backtest, make_records, scoring_period
from hsbqr_core.evaluation.summary import summarise

Data: TypeAlias = str | Path | pd.DataFrame | Sequence[str | Path] | None
Quarter: TypeAlias = str | pd.Period | None


def forecast(
    data: Data = None,
    origin: Quarter = None,
    *,
    keep: str | None = None,
    since: str | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Forecast from one origin, as `hsbqr forecast` does.

    Parameters
    ----------
    data : path, stored id or DataFrame, optional
        A frame is indexed by dates or periods, and read as its CSV would be. A list of paths is joined
        by date. By default, the newest stored FRED-QD or else the bundled panel.
    origin : quarter, optional
        The last quarter that the forecast sees, such as "2008Q3". By default, the latest.
    keep : str, optional
        Store this outlook under a name, with the data behind it.
    since : str, optional
        A kept outlook to compare with. It adds `kept_gar`, `move_revisions`, `move_new_data` and
        `move_model`, which add up to `gar`.
    **settings
        The command's flags, with underscores for hyphens: `horizon=4`, `target_form="level"`.
        `quantiles` and `predictors` take lists, and `transform` a dict of codes by series.

    Returns
    -------
    pandas.DataFrame
        One row: the quantiles, `gar`, `shortfall`, `chance_of_fall`, `median` and diagnostics. The
        command's messages are printed, and kept in `attrs["notes"]` and `attrs["warnings"]`.

    Raises
    ------
    ValueError
        For bad data or settings, with the command's message.

    Examples
    --------
    >>> import hsbqr_core
    >>> row = hsbqr_core.forecast("bundled", origin="2008Q3", effort="quick").iloc[0]
    >>> row["target_date"], bool(row["gar"] < 0)
    ('2008Q4', True)
    """
    sample, reporter = Request.from_keywords(data, settings).sample, Reporter()
    result, moves, explanation = answer_forecast(sample, _text(origin), keep, since, reporter)
    reporter.note(*explanation)
    return _with_messages(forecast_table([result], sample).assign(**moves), reporter)


def backtest(data: Data = None, **settings: Any) -> pd.DataFrame:
    """Forecast from every origin, as `hsbqr backtest` does. An interrupted backtest resumes.

    Parameters
    ----------
    data, **settings
        As for `forecast`.

    Returns
    -------
    pandas.DataFrame
        The columns and `attrs` of `forecast`, with one row per origin. `actual` is the outcome.

    Examples
    --------
    >>> import hsbqr_core
    >>> rows = hsbqr_core.backtest("bundled", start="1995Q1", end="2010Q4", predictors=["Housing"])
    >>> rows["origin"].iloc[-1]
    '2010Q4'
    """
    sample, reporter = Request.from_keywords(data, settings).sample, Reporter()
    return _with_messages(forecast_table(make_backtest(sample, reporter).forecasts, sample), reporter)


def evaluate(
    data: Data = None,
    *,
    benchmarks: str | Sequence[str] | None = None,
    score_from: Quarter = None,
    score_to: Quarter = None,
    score_2020: bool = False,
    **settings: Any,
) -> pd.DataFrame:
    """Score backtests on their common dates, as `hsbqr evaluate` does.

    Parameters
    ----------
    data, **settings
        As for `forecast`. Here `prior` and `horizon` may be lists.
    benchmarks : list of str, optional
        Benchmarks to score too, or "none". By default, all whose data are stored.
    score_from, score_to : quarter, optional
        The first and last outcome to score.
    score_2020 : bool
        Whether the outcomes of 2020 count.

    Returns
    -------
    pandas.DataFrame
        One row per model and horizon, with its scores and tests, and the `attrs` of `forecast`.

    Examples
    --------
    >>> import hsbqr_core
    >>> scores = hsbqr_core.evaluate(
    ...     "bundled", benchmarks=["historical"], start="1995Q1", end="2010Q4", predictors=["Housing"]
    ... )
    >>> list(scores["model"])
    ['horseshoe', 'historical']
    """
    request, reporter = Request.from_keywords(data, settings, several=True), Reporter()
    period = scoring_period(_text(score_from), _text(score_to), score_2020)
    names = None if benchmarks is None else as_flag("benchmarks", benchmarks)
    return _with_messages(summarise(make_records(request, names, period, reporter)), reporter)


def _text(quarter: Quarter) -> str | None:
    return None if quarter is None else str(quarter)


def _with_messages(table: pd.DataFrame, reporter: Reporter) -> pd.DataFrame:
    table.attrs.update(notes=reporter.notes, warnings=reporter.warnings)
    return table
