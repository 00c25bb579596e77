"""Series of FRED-MD that another took over from. A choice of either follows it through the vintages."""

from collections.abc import Collection

# The same series under a new id: every vintage has it under today's.
NEW_IDS = {"PPIFGS": "WPSFD49207", "PPIFCG": "WPSFD49502", "PPIITM": "WPSID61", "PPICRM": "WPSID62"}
# A near relative in the same column: a vintage keeps the id and the description of the one that it has.
_SUCCESSORS = {
    "VXOCLSx": "VIXCLSx",
    "AMBSL": "BOGMBASE",
    "TWEXMMTH": "TWEXAFEGSMTHx",
    "CUUR0000SAD": "CUSR0000SAD",
    "CUUR0000SA0L2": "CUSR0000SA0L2",
}
_OTHER_ID = {
    one.casefold(): other.casefold()
    for pair in (NEW_IDS | _SUCCESSORS).items()
    for one, other in (pair, pair[::-1])
}


def id_among(name: str, offered: Collection[str]) -> str | None:
    """What a vintage that has the series `offered` calls `name`, in any letter case."""
    spelled, wanted = {each.casefold(): each for each in offered}, name.strip().casefold()
    return spelled.get(wanted) or spelled.get(_OTHER_ID.get(wanted, ""))
