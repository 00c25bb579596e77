"""Fetch economies from the World Bank, and their credit and house prices from the BIS."""

from collections.abc import Sequence

from hsbqr_core.errors import InputError
from hsbqr_core.sources.adding import Receipt, add_dataset
from hsbqr_core.sources.economies import Economy, economy_named
from hsbqr_core.sources.fetch import DownloadError, Progress, unreported
from hsbqr_core.sources.publishers.world import bank_api, bis
from hsbqr_core.sources.publishers.world.stored_economies import covered_economies, split_countries
from hsbqr_core.sources.pull import PullResult, pull

_FAILURES_IN_A_ROW = 3  # after so many, the server is taken to be down
_BY_HAND = f"Or download {bank_api.ZIP_ADDRESS} and add it on the Data page or with `hsbqr data add FILE`."


def economies_to_pull(names: Sequence[str]) -> list[Economy]:
    """The economies that a user names, each once. `all` stands for every one that is covered."""
    covered = covered_economies()
    economies = []
    for name in split_countries("|".join(names)) or [""]:
        economies += covered if name.strip().casefold() == "all" else [economy_named(name, covered)]
    return list(dict.fromkeys(economies))


def pull_economies(economies: Sequence[Economy], progress: Progress = unreported) -> list[PullResult]:
    """An economy is stored whole or not at all. A failure of the BIS is only a warning."""
    receipt, failures = _from_bank(economies, progress)
    outcomes = []
    if receipt.entries:
        outcomes.append(PullResult(True, " ".join([f"Stored {receipt.stored}.", *receipt.notices]), receipt))
        outcomes += _from_bis(progress)
    if failures:
        unchanged = (
            "What was stored for them is unchanged." if receipt.entries else "Stored data are unchanged."
        )
        outcomes.append(
            PullResult(False, " ".join([*failures, unchanged, "Try again.", _BY_HAND]), Receipt())
        )
    return outcomes


def _from_bank(economies: Sequence[Economy], progress: Progress) -> tuple[Receipt, list[str]]:
    """What was stored, and a sentence on each failure."""
    receipt = Receipt()
    steps = len(economies) + 1
    progress("Fetching the US and the world from the World Bank", 0, steps)
    try:
        abroad = bank_api.fetch_abroad()
    except InputError as error:
        return receipt, [f"Nothing was fetched from the World Bank. {error}"]
    failures = []
    in_a_row = 0
    for done, economy in enumerate(economies, 1):
        if in_a_row == _FAILURES_IN_A_ROW:
            failures.append(f"The rest, from {economy.name} on, were not tried.")
            break
        progress(f"Fetching {economy.name} from the World Bank", done, steps)
        try:
            receipt.extend(add_dataset(bank_api.fetch_economy(economy, abroad)))
            in_a_row = 0
        except InputError as error:
            failures.append(f"{economy.name} was not fetched. {error}")
            in_a_row = in_a_row + 1 if isinstance(error, DownloadError) else 0
    return receipt, failures


def _from_bis(progress: Progress) -> list[PullResult]:
    """A file that fails gives a warning, since the forecast can do without it."""
    outcomes = []
    for download in bis.DOWNLOADS:
        (outcome,) = pull([download.name], progress=progress)
        if not outcome.ok:
            warning = (
                f"{download.label} was not fetched. {' '.join(outcome.receipt.problems)} Only its "
                "predictors are missing, unless an earlier copy is stored. Pull again, or download "
                f"{download.address()} and add it."
            )
            outcome = PullResult(True, "", outcome.receipt, warning)
        outcomes.append(outcome)
    return outcomes
