"""Every published data set. The order is that of the data menu, of a pull and of `hsbqr data list`."""

from hsbqr_core.sources.publishers import (
    bundled,
    euro_area,
    fred_md,
    fred_qd,
    fred_series,
    gdp_vintages,
    nfci,
    spf,
)

PUBLISHERS = (
    fred_qd.PUBLISHER,
    bundled.PUBLISHER,
    fred_md.PUBLISHER,
    gdp_vintages.PUBLISHER,
    spf.PUBLISHER,
    nfci.PUBLISHER,
    fred_series.PUBLISHER,
    euro_area.PUBLISHER,
)

ADDRESSES = {address.variable: address.default for each in PUBLISHERS for address in each.addresses}
DOWNLOADS = {download.name: download for each in PUBLISHERS for download in each.downloads}
SHELVES = tuple(dict.fromkeys(shelf for each in PUBLISHERS for shelf in each.shelves))
