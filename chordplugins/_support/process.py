"""Thread, garbage-collector and allocator settings for the command line and its workers.

They affect the whole process, so the Python API leaves them alone.
"""

import gc
import os
import sys
from contextlib import suppress

_THREAD_COUNTS = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_LARGEST_REUSED_BYTES = 30 << 20
_HUGE_PAGE_BYTES = 2 << 20
_M_ARENA_MAX = -8  # from glibc's malloc.h
_MADV_HUGEPAGE = 14  # from Linux's mman.h

_is_tuned = False


def tune_process() -> None:
    """Set this process up for analysis. Call it before NumPy is imported."""
    global _is_tuned
    _is_tuned = True
    # Our matrices are too small to share out: BLAS's other threads would only spin.
    if not any(name in os.environ for name in _THREAD_COUNTS):
        os.environ.update(dict.fromkeys(_THREAD_COUNTS, "1"))
    # Imports make many objects and no garbage, and the work itself is done in arrays.
    gc.set_threshold(100_000)
    # Once glibc has freed a block this large, it reuses memory for smaller ones, where before it
    # would fetch fresh pages from the kernel for every array. The block is never touched.
    bytes(_LARGEST_REUSED_BYTES)
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):  # another C library lacks mallopt
            _avoid_page_faults()


def is_process_tuned() -> bool:
    return _is_tuned


def _avoid_page_faults() -> None:
    """Let all threads share one heap, whose first 28 MB may come in huge pages.

    That spares a song two thirds of its page faults, and a fifteenth of its time.
    """
    from ctypes import CDLL, c_size_t, c_void_p

    libc = CDLL(None)
    libc.mallopt(_M_ARENA_MAX, 1)
    libc.malloc.restype = c_void_p
    size = _LARGEST_REUSED_BYTES - _HUGE_PAGE_BYTES
    if block := libc.malloc(c_size_t(size)):
        skipped = -block % _HUGE_PAGE_BYTES
        # The advice outlasts the block, which goes back to the heap untouched.
        libc.madvise(c_void_p(block + skipped), c_size_t(size - skipped), _MADV_HUGEPAGE)
        libc.free(c_void_p(block))
