import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.sources import saved, store
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.inventory import remove_item, stored_items
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.publishers.base import BENCHMARKS
from hsbqr_core.sources.publishers.st_louis import FRED_MD
from hsbqr_core.sources.revising import Revision
from tests.sources.layouts import panel_frame

FRAME = panel_frame(length=24)


def file_of(frame, name="mine.csv"):
    return File(name, frame.to_csv().encode())


def test_of_two_saves_at_once_under_a_new_name_one_is_refused(monkeypatch):
    both, write = threading.Barrier(2, timeout=30), store.write_atomically

    def together(*arguments):
        both.wait()
        write(*arguments)

    def save(factor):
        with suppress(InputError):
            return saved.save("new", OwnData([file_of(FRAME * factor)])) and factor

    monkeypatch.setattr(store, "write_atomically", together)
    with ThreadPoolExecutor(2) as pool:
        (winner,) = filter(None, pool.map(save, [1, 2]))
    assert np.allclose(load_panel("new").values, FRAME * winner)


def a_saved_set():
    return saved.save("mine", OwnData([file_of(FRAME)])).path, lambda: load_panel("mine").values


def on_shelf(shelf, id):
    store.save(store.StoredData(shelf, id, "Made up", FRAME))
    return Path(store.stored_file(shelf, id).path), lambda: store.read(store.stored_file(shelf, id)).values


@pytest.mark.parametrize(
    "stored",
    [a_saved_set, lambda: on_shelf(BENCHMARKS, "nfci"), lambda: on_shelf(FRED_MD, "2020-01")],
    ids=["saved", "plain", "packed"],
)
@pytest.mark.slow
def test_a_flipped_bit_is_named_or_harmless_and_spares_the_other_data(stored):
    saved.save("other", OwnData([file_of(FRAME)]))
    path, read = stored()
    whole, rng, refused = path.read_bytes(), np.random.default_rng(0), 0
    # A ZIP's directory is at its end, and no checksum covers it.
    for at in [*rng.integers(len(whole), size=40), *range(len(whole) - 140, len(whole))]:
        damaged = bytearray(whole)
        damaged[at] ^= 1 << rng.integers(8)
        store.write(path, bytes(damaged))
        for memoised in (store.read, store.summary, saved._described, saved.opened, saved.saved_panel):
            memoised.cache_clear()  # the file system may reuse the stamp
        assert [item.problem for item in stored_items() if item.id == "other"] == [None]
        try:
            assert read().equals(FRAME)
        except InputError as error:
            refused += 1
            assert "is damaged" in str(error) and path.name in str(error)
    assert refused > 40


@pytest.mark.parametrize("name", ["CON", "nul", "Com1", "lpt²"])
def test_names_that_are_devices_on_windows_are_refused(name):
    with pytest.raises(InputError, match="reserved"):
        saved.save(name, OwnData([file_of(FRAME)]))


def test_a_file_that_cannot_be_removed_gives_a_message(monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(13, "Access is denied")

    kept = saved.save("mine", OwnData([file_of(FRAME)]))
    monkeypatch.setattr(Path, "unlink", refuse)
    with pytest.raises(InputError, match="Access is denied"):
        remove_item(next(item for item in stored_items() if item.id == kept.id))


def test_choices_follow_a_series_that_is_named_after_its_file():
    gdp, spread = file_of(FRAME[["real_gdp"]]), FRAME["spread"].rename("value")
    options = ReadOptions(transforms=(("risk_q1", 2),), groups=(("risk_q1", "Credit"),))
    data = OwnData([gdp, file_of(spread.iloc[:-1], "risk_q1.csv")], options)
    panel = Revision(data).with_files({data.files[1]: file_of(spread, "risk_q2.csv")}).data.panel
    assert (panel.codes["risk_q2"], panel.driver_groups["risk_q2"]) == (2, "Credit")
