"""Every published data set. The order is that of the data menu, of a pull and of `hsbqr data list`."""

from hsbqr_core.sources.publishers import bundled, euro_area, fred_md, fred_qd, fred_series, gdp_vintages, spf
from hsbqr_core.sources.publishers.base import Publisher
from hsbqr_core.sources.publishers.world import publisher as world

_MODULES = (fred_qd, bundled, fred_md, gdp_vintages, spf, fred_series, euro_area, world)
PUBLISHERS: tuple[Publisher, ...] = tuple(module.PUBLISHER for module in _MODULES)

# The World Bank's ZIP holds thirty workbooks that are not used, and only its reader can tell without parsing.
READERS = tuple(dict.fromkeys(publisher.read for publisher in (world.PUBLISHER, *PUBLISHERS)))
ADDRESSES = {address.variable: address.default for publisher in PUBLISHERS for address in publisher.addresses}
DOWNLOADS = {download.name: download for publisher in PUBLISHERS for download in publisher.downloads}
SHELVES = tuple(dict.fromkeys(shelf for publisher in PUBLISHERS for shelf in publisher.shelves))
