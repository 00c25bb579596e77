"""The World Bank's Global Economic Monitor and the BIS, as one publisher of a panel for each economy."""

from hsbqr_core.sources.publishers.base import Candidate, Panels, Publisher
from hsbqr_core.sources.publishers.world import bank_api, bis, stored_economies, workbooks
from hsbqr_core.sources.publishers.world.tables import SHELF
from hsbqr_core.sources.store import StoredData

TERMS = (
    "From the World Bank's Global Economic Monitor (CC BY 4.0) and the BIS. Credit both when you pass "
    "figures on; neither endorses them."
)


def _read(file: Candidate) -> StoredData | None:
    return workbooks.read(file) or bis.read(file)


_PANELS = Panels(stored_economies.IDS, stored_economies.menu, stored_economies.load)
PUBLISHER = Publisher(
    (SHELF,), (bank_api.API, bis.BULK_FILES), _read, bis.DOWNLOADS, _PANELS, stored_economies.problems
)
