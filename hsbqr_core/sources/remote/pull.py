"""Fetch FRED-QD, the SPF files and the NFCI, check them and store them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.published import LABELS, recognise
from hsbqr_core.sources.remote.addresses import FRED_GRAPH, FRED_QD_PAGE, SPF_FILES, address
from hsbqr_core.sources.remote.fetch import Deadline, fetch_file
from hsbqr_core.sources.remote.fred_qd import download_fred_qd
from hsbqr_core.sources.vintages import parse_vintage

SOURCES = {store.FRED_QD: "FRED-QD", **LABELS}
_SPF_PATHS = {
    "spf-levels": "data-files/files/Individual_RGDP.xlsx",
    "spf-median": "historical-data/medianGrowth.xlsx",
    "spf-recess": "historical-data/prob.xlsx",
}

Progress = Callable[[int, int, str], None]  # sources finished, sources in all, the one now starting


@dataclass(frozen=True)
class Outcome:
    source: str
    ok: bool
    message: str  # after a failure it includes `address`
    address: str  # where to download the file by hand


def pull(
    sources: Sequence[str] = tuple(SOURCES), vintage: str | None = None, progress: Progress | None = None
) -> list[Outcome]:
    """A source that fails keeps what was stored and does not stop the others."""
    vintage = None if vintage is None else parse_vintage(vintage)
    outcomes = []
    for done, source in enumerate(sources):
        if progress:
            progress(done, len(sources), SOURCES[source])
        by_hand = _address(source)
        try:
            dataset = _download(source, vintage)
            store.save(dataset)
        except InputError as error:
            name = f"{SOURCES[source]} {vintage}" if vintage and source == store.FRED_QD else SOURCES[source]
            message = (
                f"{name} was not fetched. {error} Stored data are unchanged. Download it from {by_hand} "
                "and add it on the Data page or with `hsbqr data add FILE`."
            )
            outcomes.append(Outcome(source, False, message, by_hand))
        else:
            outcomes.append(Outcome(source, True, f"Stored {dataset.label}, {dataset.span}.", by_hand))
    return outcomes


def _address(source: str) -> str:
    if source in _SPF_PATHS:
        return f"{address(SPF_FILES)}/{_SPF_PATHS[source]}"
    return address(FRED_QD_PAGE) if source == store.FRED_QD else f"{address(FRED_GRAPH)}?id=NFCI"


def _download(source: str, vintage: str | None) -> store.Dataset:
    if source == store.FRED_QD:
        content, filename = download_fred_qd(vintage)
    else:
        content, filename = fetch_file(_address(source), Deadline.starting_now()), ""
    try:
        dataset = recognise(content, filename)
    except InputError as error:
        raise InputError(f"The server's file is not usable: {error}") from None
    if source not in (dataset.kind, dataset.id):
        raise InputError(f"The server sent {dataset.label} instead.")
    return dataset
