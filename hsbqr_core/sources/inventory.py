"""What is stored: adding published files, listing and removing."""

from dataclasses import dataclass

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.load import stored_panels
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.published import recognise
from hsbqr_core.sources.publishers.bundled import BUNDLED, bundled_panel


@dataclass(frozen=True)
class Item:
    kind: str  # BUNDLED, or one of the store's kinds
    id: str
    label: str
    span: str = ""
    stored_on: str = ""
    is_default: bool = False
    problem: str | None = None


def add_file(content: bytes, filename: str, options: ReadOptions = DETECT) -> store.Dataset:
    """Store FRED-QD, an SPF file or the NFCI, in place of any earlier copy."""
    dataset = recognise(content, filename, options)
    store.save(dataset)
    return dataset


def stored_items() -> list[Item]:
    default, bundled = next(iter(stored_panels())), bundled_panel()
    span = f"{bundled.values.index[0]} to {bundled.values.index[-1]}"
    items = [Item(BUNDLED, BUNDLED, bundled.label, span, is_default=default == BUNDLED)]
    for file in (file for kind in store.ID_PATTERNS for file in store.stored_files(kind)):
        try:
            dataset = store.read(file)
        except InputError as error:
            items.append(Item(file.kind, file.id, "unreadable", problem=str(error)))
        else:
            items.append(
                Item(file.kind, file.id, dataset.label, dataset.span, dataset.stored_on, file.id == default)
            )
    return items


def remove_item(item: Item) -> None:
    if item.kind == BUNDLED:
        raise InputError("The bundled panel is part of hsbqr and cannot be removed.")
    store.remove(item.kind, item.id)
