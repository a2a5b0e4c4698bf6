"""The most harmful sets of one, two or a few parts. The work is bounded, and never depends on the clock."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain, combinations, islice
from typing import NamedTuple

import numpy as np

from designer.cascade.models import Model
from designer.cascade.worst.moves import TargetGraph, mutate_sets
from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads
from designer.topology import LAYERS, Floats, Ints
from designer.topology.parts import groups_named

_MIN_CASCADES, _MIN_SLOW_CASCADES = 40, 24  # The work for one size on a large plan. A curve takes about 3.
_SEARCH_COST, _PROOF_COST = 5_000_000, 23_000_000  # That work on a small plan, as cascades times parts.
_FIXED_COST, _SLOW_FACTOR = 500, 70  # A cascade costs this many parts more; a slow model's, this many times.
_LARGER_PROOFS = 6  # A proof for three or more parts may take this many times as long.
_SHARED_WORK = 0.4  # The parts of a set share about this much of the work for a single part.
_KEPT = 3_000  # The most sets in a ranking, unless there are more parts.
_PIECES = 4  # The sets are shared out in this many pieces, for any number of threads.
_ROUNDS, _CHILDREN = 6, 16  # In each round, each of the most harmful sets is changed in this many ways.


class RankedSets(NamedTuple):
    """Sets of one size with their scores, the most harmful first."""

    sets: Ints  # Part numbers, shape (sets, size).
    scores: Floats  # Shape (sets,): the share that survives, as the model scores it.
    proved: bool  # Whether no other set of this size is more harmful than the first.


def ranked_sets(model: Model, target: str, largest: int, threads: int, effort: float = 1) -> list[RankedSets]:
    """Return the worst sets of `target`'s parts, for each size from 1 to `largest` that exists.

    All sets are tried where that is cheap. `effort` scales the work that each size may take.
    """
    search = _SmallSetSearch(model, target, threads, effort)
    for size in range(1, min(largest, len(search.parts)) + 1):
        ranked = search.exhaustive(size)
        search.found.append(ranked if ranked.proved or size == 1 else search.improved(ranked))
    return search.found


def all_sets(parts: Ints, size: int, rows: int) -> Iterator[Ints]:
    """Yield all sets of `size` of the `parts`, in blocks of shape (rows, size). The last may be shorter."""
    members = chain.from_iterable(combinations(parts.tolist(), size))
    while len(block := np.fromiter(islice(members, rows * size), dtype=np.int64)):
        yield block.reshape(-1, size)


class _SmallSetSearch:
    """Ranks sets of one size after another. Work is counted in whole cascades."""

    def __init__(self, model: Model, target: str, threads: int, effort: float) -> None:
        self.parts, self.found = model.parts.of(target), list[RankedSets]()
        self._model, self._target, self._threads, self._ranks = model, target, threads, _node_ranks(model)
        cost = (model.parts.span("any").stop + _FIXED_COST) * (_SLOW_FACTOR if model.is_slow else 1)
        self._limit = effort * max(
            _MIN_SLOW_CASCADES if model.is_slow else _MIN_CASCADES, _SEARCH_COST / cost
        )
        self._proof_limit, self._work_per_part = effort * _PROOF_COST / cost, 0.0

    def exhaustive(self, size: int) -> RankedSets:
        """Rank all sets if that is cheap, or else none. Single parts are tried until the work is spent."""
        model, total = self._model, math.comb(len(self.parts), size)
        limit = max(self._limit, self._proof_limit * (_LARGER_PROOFS if size > 2 else 1))
        ranked = RankedSets(np.empty((0, size), dtype=np.int64), np.empty(0), proved=False)
        groups = [group for group in groups_named(self._target) if model.can_harm(group)]
        if not groups:
            return self._tried(ranked, self.parts[None, :size], limit)[0]._replace(proved=True)
        if size == 1:
            ranks = np.full(self.parts[-1] + 1, np.inf)
            for group in groups:
                ranks[model.parts.span(group)] = self._ranks[model.parts.nodes_at(group)].mean(axis=1)
            singles = self.parts[ranks[self.parts].argsort(kind="stable"), None]
            ranked, self._work_per_part = self._tried(
                ranked, singles, limit if total < limit else self._limit
            )
        elif total == 1 or total * min((size - _SHARED_WORK) * self._work_per_part, 2) <= limit:
            ranked, _ = self._tried(ranked, next(all_sets(self.parts, size, total)), limit)
        return ranked

    def improved(self, ranked: RankedSets) -> RankedSets:
        """Return `ranked` with likely sets added, and then with changed copies of the most harmful."""
        size, graph = ranked.sets.shape[1], TargetGraph.of(self._model, self._target)
        random, smaller, limit = stream(0, "small sets"), self.found[-1].sets, self._limit / (_ROUNDS + 3)
        count = int(limit / (size * self._work_per_part)) + 1
        splits = range(size // 2)
        unions = [
            _unions(self.found[-1 - at].sets, self.found[at].sets, 2 * count // len(splits)) for at in splits
        ]
        grown = np.column_stack([smaller[: count // 4 + 1], smaller[: count // 4 + 1, -1]]).repeat(4, axis=0)
        partners = np.append(self.found[0].sets[: 2 * count], self.parts[:size])
        greedy = np.column_stack([smaller[:1].repeat(len(partners), axis=0), partners])
        starts = [
            greedy,
            *unions,
            _isolating_sets(graph, size, self._ranks),
            mutate_sets(graph, grown, random),
        ]
        for step in range(len(starts) + _ROUNDS):
            parents = np.resize(ranked.sets[: count // _CHILDREN + 1], (count, size))
            sets = starts[step] if step < len(starts) else mutate_sets(graph, parents, random)
            ranked, _ = self._tried(ranked, _new_sets(ranked.sets, sets), limit)
        return ranked

    def _tried(self, ranked: RankedSets, sets: Ints, limit: float) -> tuple[RankedSets, float]:
        """Return `ranked` with the first of `sets` added, as far as `limit` allows, and their mean work."""
        pieces = [sets[first::_PIECES] for first in range(_PIECES)]
        run = partial(self._model.contingencies_and_work, limit=limit / _PIECES)
        outcomes, work = zip(*in_threads(run, pieces, self._threads), strict=True)
        tried = np.concatenate([rows[: len(done)] for rows, done in zip(pieces, outcomes, strict=True)])
        sets = np.concatenate([ranked.sets, tried])
        scores = np.append(ranked.scores, self._model.scoring.exact_score(np.concatenate(outcomes)))
        order = np.lexsort((_keys(sets), scores))[: max(_KEPT, len(self.parts))]
        proved = len(tried) == math.comb(len(self.parts), sets.shape[1]) or not scores.min()
        return RankedSets(sets[order], scores[order], proved), sum(work) / max(len(tried), 1)


def _node_ranks(model: Model) -> Ints:
    """Return each node's earliest place in its layer, by its number of edges and links or by priority."""
    arrays, ranks = model.arrays(), []
    degrees = np.diff(arrays.neighbours.start + arrays.dependants.start).astype(np.int64)
    for layer in LAYERS:
        orders = [np.argsort(-degrees[model.plan.span(layer)], kind="stable"), *model.priority_targets(layer)]
        ranks.append(np.argsort(orders).min(axis=0))
    return np.concatenate(ranks)


def _isolating_sets(graph: TargetGraph, size: int, ranks: Ints) -> Ints:
    """Return the sets that take all supporters or all neighbours of a node, by the nodes' `ranks`."""
    arrays, sets, places = graph.arrays, [], []
    for (start, nodes), carriers in (
        (arrays.supporters, arrays.supporter_links),
        (arrays.neighbours, arrays.neighbour_edges),
    ):
        isolated = np.flatnonzero(np.diff(start) == size)
        indices = start[isolated, None] + np.arange(size)
        sets += [nodes[indices], carriers[indices]]
        places += [ranks[isolated]] * 2
    rows = np.concatenate(sets, dtype=np.int64)[np.concatenate(places).argsort(kind="stable")]
    return np.asarray(rows[((graph.first <= rows) & (rows < graph.stop)).all(axis=1)])


def _unions(first: Ints, second: Ints, count: int) -> Ints:
    """Return about `count` unions of a set of each ranking, in the order of the product of their places."""
    places = np.arange(1, min(len(first), count + 1) + 1)
    partners = np.minimum((count // np.log(count + 2) + 2) // places, len(second)).astype(np.int64)
    one = np.arange(len(places)).repeat(partners)
    other = np.arange(len(one)) - (partners.cumsum() - partners)[one]
    return np.hstack([first[one], second[other]])[np.argsort((one + 1) * (other + 1), kind="stable")]


def _new_sets(known: Ints, sets: Ints) -> Ints:
    """Return each of `sets` once and sorted, unless it is `known` or repeats a part."""
    sets = np.sort(sets)
    sets = sets[np.diff(sets).all(axis=1)]
    _, rows = np.unique(_keys(np.concatenate([known, sets])), return_index=True)
    return np.asarray(sets[np.sort(rows[rows >= len(known)]) - len(known)])


def _keys(sets: Ints) -> Ints:
    """Return a number for each set. Those of sets of up to three parts rise as the parts do."""
    return np.asarray(sets @ 2_000_003 ** np.arange(sets.shape[1])[::-1])
