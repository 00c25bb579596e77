"""Every published data set. The order is that of the data menu, of a pull and of `hsbqr data list`."""

from hsbqr_core.sources.publishers import bundled, euro_area, fred_md, fred_qd, fred_series, gdp_vintages, spf
from hsbqr_core.sources.publishers.base import Publisher

_MODULES = (fred_qd, bundled, fred_md, gdp_vintages, spf, fred_series, euro_area)
PUBLISHERS: tuple[Publisher, ...] = tuple(module.PUBLISHER for module in _MODULES)

ADDRESSES = {address.variable: address.default for each in PUBLISHERS for address in each.addresses}
DOWNLOADS = {download.name: download for each in PUBLISHERS for download in each.downloads}
SHELVES = tuple(dict.fromkeys(shelf for each in PUBLISHERS for shelf in each.shelves))
