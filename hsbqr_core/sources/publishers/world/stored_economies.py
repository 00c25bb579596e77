"""The ids of the world's panels: `world`, `world-mex`, and either with an edition, as `world-mex-2025-03`."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.economies import Economy, economy_named
from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.publishers.world.economy_panel import economy_panel
from hsbqr_core.sources.publishers.world.editions import Edition, stored_editions, stored_months
from hsbqr_core.sources.publishers.world.tables import API, SHELF, WORLD, table_of, values_of

IDS = rf"{WORLD}(?:-([a-z]{{3}}))?(?:-(\d{{4}}-\d\d))?"
# Those with quarterly GDP in the edition of March 2025. The API's own list is reported to time out.
_COVERED = """
ALB ARG AUS AUT BEL BGR BHR BIH BLR BOL BRA BWA CAN CHE CHL CHN CMR COL CRI CYP CZE DEU DNK ECU EGY ESP
EST FIN FRA GBR GEO GHA GRC GTM HKG HND HRV HUN IDN IND IRL ISL ISR ITA JOR JPN KAZ KEN KOR KWT LKA LTU
LUX LVA MAR MEX MKD MLT MNG MYS NGA NIC NLD NOR NZL PER PHL POL PRT PRY PSE ROU RUS SAU SGP SLV SRB SVK
SVN SWE THA TUN TUR TWN UKR URY USA ZAF
"""


def covered_economies() -> list[Economy]:
    """The economies that the World Bank is known to cover, and any others that are stored, by name."""
    return sorted({*map(economy_named, _COVERED.split()), *stored_editions()})


def is_world_id(id: object) -> bool:
    return isinstance(id, str) and bool(re.fullmatch(IDS, id, re.ASCII))


def id_of(economy: Economy) -> str:
    """The id of the economy's newest edition."""
    return f"{WORLD}-{economy.code.lower()}"


def economies_in(table_ids: Iterable[str]) -> list[Economy]:
    """The economies whose pulls are stored under these ids."""
    origins_and_subjects = (id.split("-")[:2] for id in table_ids)
    return [economy_named(subject) for origin, subject in origins_and_subjects if origin == API]


def menu() -> dict[str, str]:
    """The labels by id of the stored economies."""
    return {
        id_of(economy): f"{economy.name} (World Bank {edition.month})"
        for economy, edition in stored_editions().items()
    }


def load(id: str, country: str | None = None) -> Panel:
    """The panel of the economy that the id or `country` names."""
    code, month = _parts(id)
    editions = _editions(month)
    if country and len(split_countries(country)) > 1:
        raise InputError("Name one economy (--country), or set several side by side (--compare).")
    named = {economy_named(name, editions or covered_economies()) for name in (code, country) if name}
    if len(named) > 1:
        raise InputError(f"'{id}' is not about {country}. Give '{WORLD}' as the data (--data {WORLD}).")
    if not named:
        names = listing([economy.name for economy in editions], 6)
        choose = f"Name an economy (--country NAME), such as {names}."
        raise InputError(choose if editions else _not_stored(None, month))
    return economy_panel(_edition_of(named.pop(), month))


def economies(id: str, countries: str | None = None) -> dict[str, Panel]:
    """By name: those of `countries`, as in "MEX|BRA", or else every stored economy, the largest first."""
    code, month = _parts(id)
    if countries:
        names = [*filter(None, [code]), *split_countries(countries)]
        chosen = [economy_named(name, _editions(month)) for name in names]
        return {economy.name: economy_panel(_edition_of(economy, month)) for economy in chosen}
    panels = {}
    for economy, edition in _editions(month).items():
        with suppress(InputError):  # one damaged file does not hide the other economies
            panels[economy.name] = economy_panel(edition)
    if not panels:
        raise InputError(_not_stored(None, month))
    largest_first = sorted(panels, key=lambda name: -panels[name].values["GDP"].dropna().iloc[-1])
    first = [economy_named(code).name] if code else []
    return {name: panels[name] for name in [*first, *largest_first] if name in panels}


def split_countries(text: str) -> Sequence[str]:
    return [name for name in text.split("|") if name.strip()]


def problems() -> list[str]:
    """What is wrong with each table whose description can be read, but not its values."""
    faults = []
    for file in store.stored_files(SHELF):
        try:
            values_of(table_of(file))
        except InputError as error:
            faults.append(str(error))
    return faults


def _parts(id: str) -> tuple[str | None, str | None]:
    """The economy's code and the edition's month in an id."""
    match = re.fullmatch(IDS, id, re.ASCII)
    assert match
    return match[1], match[2]


def _editions(month: str | None) -> dict[Economy, Edition]:
    if month and month not in (months := stored_months()):
        choices = f"Choose {' or '.join(months)}." if months else _not_stored(None, None)
        raise InputError(f"The World Bank's edition of {month} is not stored. {choices}")
    return dict(stored_editions(month))


def _edition_of(economy: Economy, month: str | None) -> Edition:
    if edition := _editions(month).get(economy):
        return edition
    raise InputError(_not_stored(economy, month))


def _not_stored(economy: Economy | None, month: str | None) -> str:
    if faults := problems():
        return faults[0]
    if economy and economy not in covered_economies():
        return (
            f"The World Bank is not known to have quarterly GDP for {economy.name}. Forecast from your own "
            "file instead (--data FILE)."
        )
    whose = economy.name if economy else "any economy"
    edition = f" from {month} or earlier" if month else ""
    return (
        f"No GDP is stored for {whose}{edition}. Get it on the Data page or with `hsbqr data pull --economy "
        f"{economy.code if economy else 'NAME'}`, or add the World Bank's GemDataEXTR.zip."
    )
