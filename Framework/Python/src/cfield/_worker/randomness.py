"""Seeds the global generators of NumPy and of Python, which code uses without asking for `rng`.

Left alone, they would make each worker's results differ, and scipy.stats, which holds one, would have no steady key.
"""

import hashlib
import random

import numpy as np


def seed(*numbers: int) -> None:
    digest = hashlib.sha256(repr(numbers).encode()).digest()
    random.seed(digest)
    np.random.seed(np.frombuffer(digest, "<u4"))


def state() -> int:
    """A number that changes with the generators' state, as when a file seeds them itself."""
    numpy_state = np.random.get_state(legacy=False)["state"]
    text = repr((random.getstate(), list(numpy_state["key"].tobytes()), numpy_state["pos"]))
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:8], "little")
