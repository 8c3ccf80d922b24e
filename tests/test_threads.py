import threading

import numpy as np
import pytest

from chordplugins._support import threads
from chordplugins._support.threads import in_pieces, run_ahead, share_out


@pytest.fixture(params=[1, 2], ids=["one core", "two cores"])
def _cores(request, monkeypatch):
    monkeypatch.setattr(threads, "usable_cores", lambda: request.param)


@pytest.mark.usefixtures("_cores")
@pytest.mark.parametrize("count", [5, 64, 65, 1000])
def test_pieces_give_the_result_of_the_whole(count):
    def smooth(rows):
        return np.convolve(rows, np.ones(5), "same")

    rows = np.random.default_rng(0).integers(0, 99, count)
    np.testing.assert_array_equal(in_pieces(smooth, rows, 64, reach=2), smooth(rows))


@pytest.mark.usefixtures("_cores")
def test_an_exception_in_either_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        share_out(lambda number: 1 / number, range(-50, 50))


def test_running_ahead_keeps_the_order_and_the_exception():
    items = run_ahead(1 / number for number in range(200, -1, -1))
    assert [next(items) for _ in range(200)] == [1 / number for number in range(200, 0, -1)]
    with pytest.raises(ZeroDivisionError):
        next(items)


def test_an_abandoned_producer_is_closed():
    closed = threading.Event()

    def endless():
        try:
            while True:
                yield 0
        finally:
            closed.set()

    items = run_ahead(endless())
    next(items)
    items.close()
    assert closed.wait(60)
