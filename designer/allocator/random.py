"""The paper's System 2: two-way links, with inter-degrees drawn from a distribution."""

import logging

import numpy as np

from designer.allocator.request import LinkRequest, draw_degrees, repeated
from designer.topology import Direction, Ints, Mask

_ROUNDS = 200

_log = logging.getLogger(__name__)


def lay_out(request: LinkRequest) -> tuple[Ints, Direction]:
    """Give every node its stubs, match them by a shuffle, and swap repeated pairs away."""
    cyber, physical = request.sizes
    ones = np.repeat(np.arange(cyber), draw_degrees(request, cyber, physical))
    others = np.repeat(np.arange(physical), draw_degrees(request, physical, cyber))
    codes = ones * physical + request.random.permutation(others)
    for _ in range(_ROUNDS):
        if not len(repeats := np.flatnonzero(repeated(codes))):
            break
        _swap_ends(codes, repeats, physical, request.random)
    else:
        _move_to_free_pairs(codes, cyber * physical, request.random)
    return np.column_stack(np.divmod(codes, physical)), Direction.BOTH


def _swap_ends(codes: Ints, repeats: Ints, physical: int, random: np.random.Generator) -> None:
    """Let each repeat trade physical ends with a random link, if that makes two pairs not yet in use."""
    partners = random.integers(len(codes), size=len(repeats))
    alone = ~repeated(np.concatenate([repeats, partners]))[len(repeats) :]
    repeats, partners = repeats[alone], partners[alone]
    shift = codes[partners] % physical - codes[repeats] % physical
    new = np.stack([codes[repeats] + shift, codes[partners] - shift])
    good = ~_among(new, codes).any(axis=0)
    codes[repeats[good]], codes[partners[good]] = new[:, good]


def _move_to_free_pairs(codes: Ints, pairs: int, random: np.random.Generator) -> None:
    """Place the repeats that no swap removes. Near a full budget, the degrees drawn may fit no plan."""
    repeats = np.flatnonzero(repeated(codes))
    if len(repeats):
        _log.info("The inter-degrees drawn were too dense to match; %d links were moved.", len(repeats))
        sample = random.choice(pairs, len(codes), replace=False)  # Too many to be all in use.
        codes[repeats] = sample[~_among(sample, codes)][: len(repeats)]


def _among(values: Ints, codes: Ints) -> Mask:
    """Do what `np.isin` does, many times faster on millions of codes."""
    ordered = np.sort(codes)
    return np.equal(ordered.take(np.searchsorted(ordered, values), mode="clip"), values)
