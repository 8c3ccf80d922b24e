"""Holding BLAS to one thread during a call from Python, without changing the caller's process."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from threading import Lock

from chordplugins._support.process import is_process_tuned

_lock = Lock()
_limits = ExitStack()
_callers = 0


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Our matrices are too small to share out, and BLAS's spinning threads would starve ours.

    The limit is the whole process's, so of several calls at once the last to end lifts it.
    """
    global _callers
    with _lock:
        if not _callers and not is_process_tuned():
            from threadpoolctl import threadpool_limits

            _limits.enter_context(threadpool_limits(1, user_api="blas"))
        _callers += 1
    try:
        yield
    finally:
        with _lock:
            _callers -= 1
            if not _callers:
                _limits.close()
