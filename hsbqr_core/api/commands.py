"""The commands as Python functions. Each returns its command's CSV as a frame, and shares its cache."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from hsbqr_core.api import steps
from hsbqr_core.api.reporter import Reporter
from hsbqr_core.api.request import Request
from hsbqr_core.evaluation.summary import summarise

Data: TypeAlias = str | Path | pd.DataFrame | Sequence[str | Path] | None
Quarter: TypeAlias = str | pd.Period | None


def forecast(
    data: Data = None,
    origin: Quarter = None,
    *,
    keep: str | None = None,
    since: str | None = None,
    house_view: Any = None,
    rates: str | None = None,
    view_column: str | None = None,
    scenario: Any = None,
    compare: bool = False,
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
    house_view : str, path, mapping, Series or DataFrame, optional
        Your own forecast by quarter or calendar year, such as {"2026Q2": 1.8, 2027: 2.1}, or "spf". The
        figures are then centred on it, and the model's own are in the columns `model_gar` and so on.
    rates : str, optional
        How the view is written: "compounded", "quarter", "log", "year", "q4", "level" or "cumulative".
        By default as its history or its heading shows. If those leave it open, the error asks.
    view_column : str, optional
        The series to take from the view's table. By default the target, in the data's economy.
    scenario : path, optional
        A scenario saved on the Scenarios page. The figures are then those under it.
    compare : bool
        Set the economies in `data` side by side, one row each, in place of joining them.
    **settings
        The command's flags, with underscores for hyphens: `horizon=4`, `target_form="level"`.
        `horizon`, `quantiles` and `predictors` take lists, and `transform` a dict of codes by series.

    Returns
    -------
    pandas.DataFrame
        One row for each horizon: the quantiles, `gar`, `shortfall`, `chance_of_fall`, `median` and
        diagnostics. The command's messages are printed, and kept in `attrs["notes"]` and
        `attrs["warnings"]`. `attrs["checks"]` has each finding with its code and severity.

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
    inputs = {
        "house_view": house_view,
        "rates": rates,
        "view_column": view_column,
        "scenario": scenario,
        "compare": compare,
    }
    request = Request.from_keywords(
        data, settings, ["horizon"], origin=origin, keep=keep, since=since, **inputs
    )
    answer = steps.forecast(request, reporter := Reporter())
    reporter.note(*answer.explanation)
    return reporter.attach(answer.numbers)


def year_ahead(
    data: Data = None,
    origin: Quarter = None,
    *,
    house_view: Any = None,
    rates: str | None = None,
    view_column: str | None = None,
    scenario: Any = None,
    compare: bool = False,
    **settings: Any,
) -> pd.DataFrame:
    """Growth over the next year and the calendar years, as `hsbqr year-ahead` gives it.

    Parameters
    ----------
    data, origin, house_view, rates, view_column, scenario, compare, **settings
        As for `forecast`.

    Returns
    -------
    pandas.DataFrame
        One row for each `measure`, with the chances of falling quarters, and the `attrs` of `forecast`.

    Examples
    --------
    >>> import hsbqr_core
    >>> rows = hsbqr_core.year_ahead("bundled", start="2000Q1", end="2007Q4", predictors=["HOUST"])
    >>> list(rows["measure"][:2])
    ['next_four_quarters', 'this_year']
    """
    inputs = {
        "house_view": house_view,
        "rates": rates,
        "view_column": view_column,
        "scenario": scenario,
        "compare": compare,
    }
    request, reporter = Request.from_keywords(data, settings, origin=origin, **inputs), Reporter()
    return reporter.attach(steps.topic("year_ahead", request, reporter).numbers)


def backtest(
    data: Data = None, *, drivers: bool = False, compare: bool = False, **settings: Any
) -> pd.DataFrame:
    """Forecast from every origin, as `hsbqr backtest` does. An interrupted backtest resumes.

    Parameters
    ----------
    data, compare, **settings
        As for `forecast`.
    drivers : bool
        Add a column `driver_<group>` for each group. They add up to `gar`.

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
    request = Request.from_keywords(data, settings, ["horizon"], drivers=drivers, compare=compare)
    reporter = Reporter()
    return reporter.attach(steps.backtest(request, reporter).numbers)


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
    scoring = {"score_from": score_from, "score_to": score_to, "score_2020": score_2020}
    request = Request.from_keywords(data, settings, ["prior", "horizon"], benchmarks=benchmarks, **scoring)
    reporter = Reporter()
    return reporter.attach(summarise(steps.evaluate(request, reporter)[1]))
