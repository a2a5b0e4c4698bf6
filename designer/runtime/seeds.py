"""Independent random streams from one seed."""

import zlib

import numpy as np


def stream(seed: int, purpose: str, number: int = 0) -> np.random.Generator:
    """Give the stream for one purpose, so that links and attacks drawn from the same seed are unrelated.

    >>> stream(1, "attack").random() == stream(1, "attack").random() != stream(1, "links").random()
    True
    """
    return np.random.default_rng(
        np.random.SeedSequence(seed, spawn_key=(zlib.crc32(purpose.encode()), number))
    )
