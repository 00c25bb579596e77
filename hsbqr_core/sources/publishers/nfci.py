"""The Chicago Fed's National Financial Conditions Index, as FRED serves it without a key."""

from dataclasses import replace

from hsbqr_core.sources.files.numbers import is_number
from hsbqr_core.sources.publishers.base import BENCHMARKS, Address, Candidate, Publisher, one_file
from hsbqr_core.sources.store import StoredData

GRAPH = Address("HSBQR_FRED_GRAPH_URL", "https://fred.stlouisfed.org/graph/fredgraph.csv")


def _read(file: Candidate) -> StoredData | None:
    rows = file.sheet(lambda names: "nfci" in names)
    # A table of the NFCI beside other series is someone's own file.
    if rows is None or any(sum(map(is_number, row.cells[1:])) > 1 for row in rows[:300]):
        return None
    only = [
        replace(each, name="NFCI") for name, each in file.table(rows).series.items() if name.upper() == "NFCI"
    ]
    return StoredData(BENCHMARKS, "nfci", "NFCI", file.quarters(only).values) if only else None


PUBLISHER = Publisher(
    shelves=(BENCHMARKS,),
    addresses=(GRAPH,),
    read=_read,
    downloads=(one_file("nfci", "NFCI", lambda: f"{GRAPH.url}?id=NFCI"),),
)
