"""Thread, garbage-collector and allocator settings for the command line and its workers.

They affect the whole process, so the Python API leaves them alone.
"""

import gc
import os

_THREAD_COUNTS = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def tune_process() -> None:
    """Set this process up for analysis. Call it before NumPy is imported."""
    # Our matrices are too small to share out: BLAS's other threads would only spin.
    if not any(name in os.environ for name in _THREAD_COUNTS):
        os.environ.update(dict.fromkeys(_THREAD_COUNTS, "1"))
    # Imports make many objects and no garbage, and the work itself is done in arrays.
    gc.set_threshold(100_000)
    # Once glibc has freed a block this large, it reuses memory for smaller ones, where before it
    # would fetch fresh pages from the kernel for every array. The block is never touched.
    bytes(30 << 20)
