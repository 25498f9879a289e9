"""Keeps the kernels' scratch arrays from going back to the operating system after every step."""

import numpy as np

_LARGEST_BLOCK = 31 << 20  # bytes; glibc does not adapt to a block of 32 MiB or more


def keep_freed_memory() -> None:
    """Free one large block that was never touched.

    glibc keeps freed memory for later use up to twice the largest block that it has seen freed (mallopt(3)). Without
    this, a rank with a large gas takes a thousand page faults in each step, and the other ranks wait for it.
    """
    np.empty(_LARGEST_BLOCK, np.uint8)
