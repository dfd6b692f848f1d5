"""How many threads a call uses."""

from . import _native
from ._arguments import count

_MOST_THREADS = 4096


def set_threads(threads: int | None) -> int | None:
    """Let each later call in this process use `threads` threads, and return the earlier setting.

    `None`, the default, means `RAYON_NUM_THREADS` if that is set, and otherwise one for each core.
    Results are the same to the bit on any number.
    """
    wanted = 0 if threads is None else count(threads, "threads", _MOST_THREADS)
    return _native.set_threads(wanted) or None
