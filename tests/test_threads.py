import threading

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import chordplugins
from chordplugins._support import blas, threads
from chordplugins._support.blas import one_blas_thread
from chordplugins._support.threads import run_ahead, share_out


@pytest.fixture(params=[1, 2], ids=["one core", "two cores"])
def _cores(request, monkeypatch):
    monkeypatch.setattr(threads, "usable_cores", lambda: request.param)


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


@pytest.fixture
def _in_a_users_process(monkeypatch):
    """An earlier test may have run a recipe, which tunes the process as the command line does."""
    monkeypatch.setattr(blas, "is_process_tuned", lambda: False)


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.mark.usefixtures("_in_a_users_process")
def test_blas_has_one_thread_during_a_call_from_python_and_only_then(monkeypatch):
    method, seen = chordplugins.find_method("papadopoulos"), []
    run = method.run
    monkeypatch.setattr(method, "run", lambda *a, **k: (seen.append(blas_threads()), run(*a, **k)))
    with threadpool_limits(2):
        chordplugins.analyse(np.zeros(11025), 11025, method="papadopoulos", outputs=[])
        assert (seen, blas_threads()) == ([{1}], {2})


@pytest.mark.usefixtures("_in_a_users_process")
def test_the_last_of_two_overlapping_calls_gives_blas_its_threads_back():
    first, second = one_blas_thread(), one_blas_thread()
    with threadpool_limits(2):
        first.__enter__()
        with second:
            first.__exit__(None, None, None)
            assert blas_threads() == {1}
        assert blas_threads() == {2}
