"""The combination is corrected by its backtest. A page shows a first result while that runs."""

from collections.abc import Callable

from hsbqr_core.forecasting.work import Result, Run
from pages.components.work import Work

PROVISIONAL = "Provisional: the figures will shift a little once the past forecasts are in."


def first_ready(work: Work, run: Callable[[bool], Run[Result]]) -> tuple[Result | None, bool]:
    """The result that has learned if it is ready, else the one that has not; and whether it is provisional.

    `run` takes `uses_backtest`.
    """
    first, final = work.get(run(False)), work.get(run(True))
    return (first, first is not None) if final is None else (final, False)
