"""What is stored, and removing it."""

from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.publishers.bundled import BUNDLED, bundled_panel
from hsbqr_core.sources.publishers.registry import PUBLISHERS, SHELVES
from hsbqr_core.sources.publishers.world.tables import BIS, WORLD, table_of
from hsbqr_core.sources.publishers.world.tables import SHELF as WORLD_SHELF
from hsbqr_core.sources.saved import saved_sets
from hsbqr_core.sources.stored import stored_panels


@dataclass(frozen=True)
class Item:
    """One data set, or all the vintages of an archive."""

    id: str
    label: str
    span: str = ""
    stored_on: str = ""
    files: tuple[Path, ...] = ()  # none for the bundled panel
    is_default: bool = False
    problem: str | None = None


def stored_items() -> list[Item]:
    """The bundled, published and saved data. A damaged file is listed too, with its `problem`."""
    menu = stored_panels()
    bundled = bundled_panel()
    default = next(iter(menu))
    span = f"{bundled.values.index[0]} to {bundled.values.index[-1]}"
    items = [Item(BUNDLED, bundled.label, span, is_default=default == BUNDLED)]
    for shelf in SHELVES:
        if shelf == WORLD_SHELF:
            items += _world_items()
            continue
        shelved = [_item(file, default) for file in store.stored_files(shelf)]
        archived = [item for item in shelved if shelf.collection and not item.problem and item.id not in menu]
        if len(archived) > 1:
            ids = {item.id for item in archived}
            shelved = [*(item for item in shelved if item.id not in ids), _together(shelf, archived)]
        items += shelved
    return items + [
        Item(saved.id, saved.label, saved.span, saved.stored_on, (saved.path,), problem=saved.problem)
        for saved in saved_sets().values()
    ]


def stored_problems() -> list[str]:
    """What is wrong with stored data: each damaged file, and published data that should be pulled again."""
    damaged = [item.problem for item in stored_items() if item.problem]
    stale = [problem for publisher in PUBLISHERS for problem in publisher.problems()]
    return list(dict.fromkeys(damaged + stale))


def remove_item(item: Item) -> None:
    """Delete its files, whether or not they can be read."""
    if not item.files:
        raise InputError("The bundled panel is part of hsbqr and cannot be removed.")
    for file in item.files:
        store.write(file, None)


def _item(file: store.StoredFile, default: str) -> Item:
    id = file.shelf.prefix + file.id
    try:
        about = store.summary(file)
    except InputError as error:
        return Item(id, "unreadable", files=(Path(file.path),), problem=str(error))
    is_default = id == default and not file.shelf.collection
    return Item(id, about.label, about.span, about.stored_on, (Path(file.path),), is_default)


def _world_items() -> list[Item]:
    """An item for each of the World Bank's editions, and for each file of the BIS or that is damaged."""
    items = []
    by_edition: dict[str, list[Item]] = defaultdict(list)
    for table in map(table_of, store.stored_files(WORLD_SHELF)):
        item = _item(table.file, "")
        if item.problem or table.origin == BIS:
            items.append(item if item.problem else replace(item, id=WORLD))
        else:
            by_edition[table.edition].append(item)
    for month, tables in sorted(by_edition.items()):
        names = listing((table.label.partition(" (")[0] for table in tables), 3)
        span = f"{min(table.span[:4] for table in tables)} to {month}"
        stored_on = max(table.stored_on for table in tables)
        files = tuple(table.files[0] for table in tables)
        items.insert(0, Item(f"{WORLD}-{month}", f"World Bank {month}: {names}", span, stored_on, files))
    return items


def _together(shelf: store.Shelf, items: list[Item]) -> Item:
    files = tuple(item.files[0] for item in items)
    span = f"{files[0].stem} to {files[-1].stem}"
    stored_on = max(item.stored_on for item in items)
    return Item(f"{shelf.prefix}YYYY-MM", f"{len(items)} {shelf.collection}", span, stored_on, files)
