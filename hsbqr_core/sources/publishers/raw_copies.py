"""Recognise EA-MD-QD's unadjusted workbooks by their figures.

Only their folder, raw/, marks them. Earlier releases stored them in place of the adjusted ones, and kept no
record of the folder.
"""

from functools import lru_cache

from hsbqr_core.check import Check
from hsbqr_core.sources import store
from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.files.notes import warning
from hsbqr_core.sources.publishers.base import EURO_AREA
from hsbqr_core.sources.store import StoredData, StoredFile

_PRICES = ("HICP", "PPI")  # consumer and producer prices, which differ between a workbook's two copies
_SEASONAL_SHARE = 0.15  # in five adjusted workbooks of 2026-02, no price index passes 0.07
_SEASONAL_CHI_SQUARE = 37.37  # with 11 degrees of freedom, chance exceeds it once in 10,000


@lru_cache(maxsize=16)
def has_seasonal_prices(dataset: StoredData) -> bool:
    """Whether the calendar month explains much of some price index's changes (Kruskal and Wallis's test)."""
    prices = dataset.values[[name for name in dataset.values.columns if name.startswith(_PRICES)]]
    ranks = prices.diff().round(9).rank()
    by_month = ranks.groupby(ranks.index.month).transform("mean").where(ranks.notna())
    share = by_month.var() / ranks.var()
    return bool(((share >= _SEASONAL_SHARE) & (share * (ranks.count() - 1) > _SEASONAL_CHI_SQUARE)).any())


def is_raw_copy(file: StoredFile) -> bool:
    """Whether the stored data are the unadjusted copy.

    The euro area's own consumer prices are adjusted in both copies. So its file is also judged by the
    members that an earlier release stored with it.
    """
    dataset = store.read(file)
    if has_seasonal_prices(dataset):
        return True
    if file.id != EURO_AREA or dataset.file_name:
        return False
    members = [store.read(other) for other in store.stored_files(file.shelf) if store.is_whole(other)]
    return any(
        has_seasonal_prices(member)
        for member in members
        if not member.file_name and member.stored_on == dataset.stored_on
    )


def unadjusted(labels: list[str]) -> Check:
    """The warning on the data sets with these labels."""
    detail = (
        f"Not seasonally adjusted: {listing(labels, 3)}. The figures look like the publisher's copies under "
        "raw/, which earlier releases of hsbqr stored by mistake."
    )
    remedy = (
        'Pull the data again ("Get the euro area" on the Data page, or `hsbqr data pull --euro-area`), or '
        "use the workbooks from outside raw/."
    )
    return warning("unadjusted-copy", detail, remedy)
