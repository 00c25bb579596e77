"""What is stored, and removing it."""

from dataclasses import dataclass
from pathlib import Path

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.publishers.bundled import BUNDLED, bundled_panel
from hsbqr_core.sources.publishers.registry import PUBLISHERS, SHELVES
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
    return damaged + [problem for publisher in PUBLISHERS for problem in publisher.problems()]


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


def _together(shelf: store.Shelf, items: list[Item]) -> Item:
    files = tuple(item.files[0] for item in items)
    span = f"{files[0].stem} to {files[-1].stem}"
    stored_on = max(item.stored_on for item in items)
    return Item(f"{shelf.prefix}YYYY-MM", f"{len(items)} {shelf.collection}", span, stored_on, files)
