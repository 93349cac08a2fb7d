"""Memory settings for the command's own process. Programs that import pileqa keep theirs."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_KEPT_BYTES = 256 * 2**20


@contextmanager
def tuned() -> Iterator[None]:
    # The libraries make very many lasting objects as they load, which the collector would search again and again.
    gc.set_threshold(100_000, 10, 10)
    if sys.platform == "linux":
        # glibc hands each large array back to the system, and getting it again is a tenth of a large import's time.
        with suppress(AttributeError, OSError):
            for parameter in (_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD):
                ctypes.CDLL(None).mallopt(parameter, _KEPT_BYTES)
    try:
        yield
    finally:
        gc.freeze()
