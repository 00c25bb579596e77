"""`hsbqr sensitivity`, for the shell and for Python."""

from dataclasses import replace
from typing import Any

import pandas as pd

from hsbqr_core.api import steps
from hsbqr_core.api.commands import Data, Quarter
from hsbqr_core.api.reporter import Reporter
from hsbqr_core.api.request import Request
from hsbqr_core.checks import forecast_checks
from hsbqr_core.topics import house_view, outlook
from hsbqr_core.topics import sensitivity as topic


def sensitivity(
    data: Data = None,
    origin: Quarter = None,
    *,
    record: bool = False,
    house_view: Any = None,
    view_column: str | None = None,
    rates: str | None = None,
    scenario: Any = None,
    compare: bool = False,
    **settings: Any,
) -> pd.DataFrame:
    """The figure at risk under other defensible choices, as `hsbqr sensitivity` gives it.

    Parameters
    ----------
    data, origin, house_view, view_column, rates, scenario, compare, **settings
        As for `forecast`.
    record : bool
        Backtest each choice too, and score them on their common dates, without 2020.

    Returns
    -------
    pandas.DataFrame
        One row for each `variant`, your own settings first, with `flags`, `gar`, `median` and
        `chance_of_fall`, and the `attrs` of `forecast`. `record` adds `n`, `breach_rate`, `quantile_score`
        and `dm_quantile_score_p`.

    Examples
    --------
    >>> import hsbqr_core
    >>> rows = hsbqr_core.sensitivity("bundled", start="1990Q1", end="2007Q4", predictors=["HOUST"])
    >>> list(rows["flags"][:3])
    ['', '--start 1995Q1', '--window 32']
    """
    inputs = {"house_view": house_view, "rates": rates, "scenario": scenario, "compare": compare}
    request = Request.from_keywords(
        data, settings, ["horizon"], origin=origin, view_column=view_column, **inputs
    )
    reporter = Reporter()
    return reporter.attach(answer(request, reporter, record).numbers)


def answer(request: Request, reporter: Reporter, with_record: bool) -> steps.Answer:
    """The rows of each horizon and economy that is asked for."""
    tables = []
    sections = []
    for labels, sample in request.cases:
        reporter.subject = str(labels.get("economy", ""))
        briefing = steps.briefing_of(request, sample, request.origin_of(sample))
        reporter.describe(sample)
        runs = [briefing.model.runs.latest, *topic.needs(briefing), *house_view.needs(briefing)]
        if with_record:
            runs += topic.record_needs(briefing)
        briefing = steps.ready(briefing, runs, "Other choices")
        rows = topic.numbers(briefing, with_record)
        assert rows is not None and briefing.model.latest
        reporter.check(*forecast_checks(briefing.model.latest, sample), *house_view.checks(briefing))
        tables.append(rows.assign(**labels))
        for section in topic.sections(briefing, with_record):
            sections.append(replace(section, title=outlook.around(briefing, section.title)))
    reporter.subject = ""
    return steps.Answer(pd.concat(tables, ignore_index=True), sections)
