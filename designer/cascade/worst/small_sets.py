"""The most harmful sets of one, two or a few parts. The work is bounded, and never depends on the clock."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain, combinations, islice
from typing import NamedTuple

import numpy as np

from designer.cascade.models import Model
from designer.cascade.worst.moves import TargetGraph, mutate_sets
from designer.cascade.worst.separators import separators
from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads
from designer.topology import LAYERS, Floats, Ints
from designer.topology.parts import groups_named

_MIN_CASCADES = 16  # The work for a search on a large plan. A curve takes as long as about 3 cascades.
_SEARCH_COST, _PROOF_COST = 6_000_000, 23_000_000  # The work on a small plan, as cascades times parts.
_LARGE_PROOF = 6  # A proof for more than two parts may take this many times as long.
_FIXED_COST, _SLOW_FACTOR = 500, 100  # A cascade costs this many parts more; a slow model's, this many times.
_KEPT = 3_000  # The most sets in a ranking, unless there are more parts. Also the most parts for cuts.
_PIECES = 2  # The sets are shared out in this many pieces, for any number of threads.
_ROUNDS, _CHILDREN = 6, 16  # In a round of a search, each of the worst sets is changed in this many ways.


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
        self._limit = effort * max(_MIN_CASCADES, _SEARCH_COST / cost)
        self._proof_limit, self._work_per_part = max(effort * _PROOF_COST / cost, self._limit), 0.0

    def exhaustive(self, size: int) -> RankedSets:
        """Rank all sets if that is cheap, or else none. Single parts are tried until the work is spent."""
        groups, total = groups_named(self._target), math.comb(len(self.parts), size)
        limit = self._proof_limit * (_LARGE_PROOF if size > 2 else 1)
        ranked = RankedSets(np.empty((0, size), dtype=np.int64), np.empty(0), proved=False)
        if not any(map(self._model.can_harm, groups)):
            return self._tried(ranked, self.parts[None, :size], limit)[0]._replace(proved=True)
        if size == 1:
            ranks = np.concatenate([self._ranks[self._model.parts.nodes_at(each)].mean(1) for each in groups])
            if total > limit:  # Too many for a whole cascade each, though local failures may still fit.
                limit = self._limit if self._model.is_slow else 2 * self._limit
            singles = self.parts[ranks.argsort(kind="stable"), None]
            ranked, self._work_per_part = self._tried(ranked, singles, limit)
        elif total == 1 or total * min(0.8 * size * self._work_per_part, 2) <= limit:  # Parts share work.
            ranked, _ = self._tried(ranked, next(all_sets(self.parts, size, total)), limit)
        return ranked

    def improved(self, ranked: RankedSets) -> RankedSets:
        """Return `ranked` with likely sets added, and then with changed copies of the most harmful."""
        size, graph = ranked.sets.shape[1], TargetGraph.of(self._model, self._target)
        random, smaller = stream(0, "small sets"), [each.sets for each in self.found]
        limit = self._limit / (_ROUNDS + 4)  # For one batch, which has about `count` sets.
        count = int(limit / (size * self._work_per_part)) + 1
        side, repeated = math.isqrt(count) + 1, np.column_stack([smaller[-1], smaller[-1][:, 0]])
        for sets in (  # The worst set extended; two smaller sets; a set with a part nearby; cuts.
            _unions(smaller[-1][:1], np.append(smaller[0][: 4 * count], self.parts[:size])[:, None]),
            _unions(smaller[size // 2 - 1][:side], smaller[-(size // 2)][:side]),
            mutate_sets(graph, np.resize(repeated[: count // 4 + 1], (count, size)), random),
            self._cuts(graph, size),
        ):
            ranked, _ = self._tried(ranked, _new_sets(ranked.sets, sets), 2 * limit)
        for _ in range(_ROUNDS):
            sets = mutate_sets(graph, np.resize(ranked.sets[: count // _CHILDREN + 1], (count, size)), random)
            ranked, _ = self._tried(ranked, _new_sets(ranked.sets, sets), limit)
        return ranked

    def _cuts(self, graph: TargetGraph, size: int) -> Ints:
        """Return sets that split a layer, or take its main sources, or a node's supporters or neighbours."""
        model, arrays = self._model, graph.arrays
        orders = ((order, model.plan.span(each)) for each in LAYERS for order in model.priority_targets(each))
        cuts = [order[:size] + span.start for order, span in orders]
        if len(self.parts) <= _KEPT and not model.is_slow:
            cuts += separators(model.plan, self._target, size, 0)
        nodes, sets = self._ranks.argsort(kind="stable"), [cut[None] for cut in cuts if len(cut) == size]
        for (start, ends), carriers in [
            (arrays.supporters, arrays.supporter_links),
            (arrays.neighbours, arrays.neighbour_edges),
        ]:
            indices = start[nodes[np.diff(start)[nodes] == size], None] + np.arange(size)
            sets += [ends[indices], carriers[indices]]
        rows = np.concatenate(sets, dtype=np.int64)
        return np.asarray(rows[((graph.first <= rows) & (rows < graph.stop)).all(axis=1)])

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
        ranks.append(np.argsort(orders).min(axis=0) + (0 if model.can_harm(layer) else len(degrees)))
    return np.concatenate(ranks)


def _unions(first: Ints, second: Ints) -> Ints:
    """Return each set of `first` joined with each set of `second`."""
    return np.hstack([first.repeat(len(second), axis=0), np.tile(second, (len(first), 1))])


def _new_sets(known: Ints, sets: Ints) -> Ints:
    """Return each of `sets` once and sorted, unless it is `known` or repeats a part."""
    sets = np.sort(sets)
    sets = sets[np.diff(sets).all(axis=1)]
    _, rows = np.unique(_keys(np.concatenate([known, sets])), return_index=True)
    return np.asarray(sets[np.sort(rows[rows >= len(known)]) - len(known)])


def _keys(sets: Ints) -> Ints:
    """Return a number for each set. Those of sets of up to three parts rise as the parts do."""
    return np.asarray(sets @ 2_000_003 ** np.arange(sets.shape[1])[::-1])
