"""Settings for the processes that are ours alone: the command line and the workers."""

#: Our matrices are too small to share out: BLAS's other threads only spin, and slow the first.
ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
