"""Independent random streams from one seed."""

import zlib

import numpy as np


def stream(seed: int, purpose: str, number: int = 0) -> np.random.Generator:
    """Return the random generator for one `purpose`. Other purposes get independent numbers from `seed`.

    >>> stream(1, "attack").random() == stream(1, "attack").random() != stream(1, "links").random()
    True
    """
    sequence = np.random.SeedSequence(seed, spawn_key=(zlib.crc32(purpose.encode()), number))
    return np.random.default_rng(sequence)
