"""How the machine's cores are shared out."""

import os
from functools import cache

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def use_one_blas_thread() -> None:
    """Our own threads fill the cores, and one BLAS thread adds in the same order on any machine."""
    import scipy.linalg  # noqa: F401  SciPy has its own BLAS, which must be loaded to be limited.
    from threadpoolctl import threadpool_limits

    threadpool_limits(1, user_api="blas")
