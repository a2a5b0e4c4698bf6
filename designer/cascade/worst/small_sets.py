"""The most harmful sets of one, two or a few parts. The work is bounded, and never depends on the clock."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from designer.cascade.models import Model
from designer.runtime.threads import in_threads
from designer.topology import Floats, Ints

_MOST_SETS = 30_000


class RankedSets(NamedTuple):
    """Sets of one size with their scores, the most harmful first."""

    sets: Ints  # Part numbers, shape (sets, size).
    scores: Floats  # Shape (sets,): the share that survives, as the model scores it.
    proved: bool  # Whether no other set of this size is more harmful than the first.


def ranked_sets(model: Model, target: str, largest: int, threads: int) -> list[RankedSets]:
    """Return the sets of `target`'s parts that were tried, for each size from 1 to `largest` that exists."""
    parts, found = model.parts.of(target), list[RankedSets]()
    for size in range(1, min(largest, len(parts)) + 1):
        proved = size == 1 or math.comb(len(parts), size) <= _MOST_SETS
        if proved:
            sets = np.array(list(combinations(parts.tolist(), size)))
        else:
            smaller = found[-1].sets[: max(_MOST_SETS // len(parts), 1)]
            sets = np.column_stack([smaller.repeat(len(parts), axis=0), np.tile(parts, len(smaller))])
            sets = np.unique(np.sort(sets[(sets[:, :-1] != sets[:, -1:]).all(axis=1)]), axis=0)
        outcomes = in_threads(model.contingencies, np.array_split(sets, min(threads, len(sets))), threads)
        scores = model.scoring.exact_score(np.concatenate(list(outcomes)))
        order = np.argsort(scores, kind="stable")
        found.append(RankedSets(sets[order], scores[order], proved))
    return found
