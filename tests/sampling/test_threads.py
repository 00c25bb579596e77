"""Threads here wait for the test's signals, so nothing rests on timing."""

import threading
import time

import pytest

from hsbqr_core.sampling import threads
from hsbqr_core.sampling.threads import in_turn


def test_a_record_waits_its_turn_and_a_single_forecast_does_not():
    order = []

    def work(name, forecasts):
        with in_turn(forecasts):
            order.append(name)

    record = threading.Thread(target=work, args=("second record", 3))
    with in_turn(3):
        record.start()
        while record.is_alive() and not threads._next_in_line.locked():
            time.sleep(0.001)
        work("headline", 1)
    work("first record again", 3)
    record.join()
    assert order == ["headline", "second record", "first record again"]


def test_a_task_that_fails_gives_up_its_turn():
    with pytest.raises(ValueError), in_turn(2):
        raise ValueError
    assert not threads._turn.locked()
