"""The DC power flow, solved again and again while branches open.

Buses are eliminated one by one, each by the star-mesh transform, in an order and a pattern that are found
once. An open branch is a weight of zero. The last bus of an island then has no weight left, and so becomes
its reference without the islands being known. With positive reactances nothing is subtracted, so nothing
cancels. With negative ones a pivot can vanish: every solution is checked, and SuperLU takes over if need be.
"""

import numpy as np
from scipy.sparse import csc_array, diags_array, eye_array
from scipy.sparse.linalg import splu

from designer.errors import InputError
from designer.power.islands import islands_of
from designer.runtime.compiled import compiled, helper
from designer.topology import Floats, Ints, Mask

_MISMATCH = 1e-5  # MW at one bus. An island's reference takes up to 1e-6 that balancing has left.


class Solver:
    """Solves one grid with any of its branches closed. Threads may share it.

    >>> triangle = Solver(3, np.array([[0, 1], [1, 2], [0, 2]]), np.ones(3))
    >>> triangle.flows(np.ones(3, dtype=bool), np.array([90.0, 0, -90])).round(9).tolist()
    [30.0, 30.0, 60.0]
    """

    def __init__(self, size: int, ends: Ints, susceptance: Floats) -> None:
        self._size, self._ends, self._susceptance = size, ends.astype(np.uint32), susceptance.copy()
        self._none, rows = np.zeros(len(ends)), np.arange(len(ends)).repeat(2)
        self._incidence = csc_array(
            (np.resize([1.0, -1], ends.size), (rows, ends.ravel())), (len(ends), size)
        )
        arrays = self._incidence.T @ self._incidence + eye_array(size)
        ranks = splu(arrays.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).perm_c
        self._pattern = tuple(each.astype(np.uint32) for each in (ranks, *_pattern(ranks[ends], size)))

    def flows(self, closed: Mask, injection: Floats, shift: Floats | None = None) -> Floats:
        """Give each branch's MW, for injections that balance in each island and for shifts in radians."""
        return self._solve(closed, injection[None], self._none if shift is None else shift)[1]

    def sensitivities(self, closed: Mask, branches: Ints) -> Floats:
        """Give a row for each of some branches: how its flow changes with a MW more at each bus."""
        dipoles = np.zeros((len(branches), self._size))
        np.put_along_axis(dipoles, self._ends[branches], self._susceptance[branches, None] * [1, -1], axis=1)
        return self._solve(closed, dipoles, self._none)[0]

    def _solve(self, closed: Mask, injections: Floats, shift: Floats) -> tuple[Floats, Floats]:
        """Give the angles for each row of injections, and the flows for the last."""
        given = self._ends, self._susceptance, closed, shift, injections
        angles, flows, is_sound = _by_elimination(*given, *self._pattern)
        if not is_sound:
            angles = self._by_pivoting(closed, injections, shift)
            flows, is_sound = _checked(*given, angles)
        if not is_sound:
            raise InputError(
                "the power flow has no sound solution: negative reactances cancel positive ones, or the "
                "reactances differ by too many orders of magnitude. Join each series capacitor to its line, "
                "and raise the smallest reactances."
            )
        return angles, flows

    def _by_pivoting(self, closed: Mask, injections: Floats, shift: Floats) -> Floats:
        weights, incidence = self._susceptance * closed, self._incidence
        free = np.flatnonzero(islands_of(self._size, self._ends, closed) != np.arange(self._size))
        matrix = (incidence.T @ diags_array(weights) @ incidence).tocsc()[free][:, free]
        angles, sides = np.zeros_like(injections), injections + incidence.T @ (weights * shift)
        try:
            angles[:, free] = splu(matrix).solve(sides[:, free].T).T
        except RuntimeError:  # It is singular.
            angles.fill(np.nan)
        return angles


def _pattern(pairs: Ints, size: int) -> tuple[Ints, ...]:
    """List the later neighbours that each bus has when its turn comes, and find each branch among them."""
    pairs = np.sort(pairs, axis=1).astype(np.int64)
    later: list[set[int]] = [set() for _ in range(size)]
    for first, second in pairs.tolist():
        later[first].add(second)
    for others in later:
        if others:
            later[min(others)] |= others - {min(others)}
    counts, items = list(map(len, later)), np.array([bus for each in later for bus in sorted(each)])
    owners = np.arange(size).repeat(counts)
    return np.cumsum([0, *counts]), owners, items, np.searchsorted(owners * size + items, pairs @ [size, 1])


@compiled
def _by_elimination(
    ends: Ints,
    susceptance: Floats,
    closed: Mask,
    shift: Floats,
    injections: Floats,
    ranks: Ints,
    start: Ints,
    owners: Ints,
    items: Ints,
    slots: Ints,
) -> tuple[Floats, Floats, bool]:
    weights, pushed = np.zeros(len(items)), np.zeros(len(ranks))
    for branch in range(len(ends)):
        weights[slots[branch]] += susceptance[branch] * closed[branch]
        if shift[branch] and closed[branch]:
            pushed[ends[branch, 0]] += susceptance[branch] * shift[branch]
            pushed[ends[branch, 1]] -= susceptance[branch] * shift[branch]
    inverses = _eliminate(start, items, weights)
    angles, ranked = np.empty_like(injections), np.empty(len(ranks))
    for row in range(len(injections)):
        for bus in range(len(ranks)):
            ranked[ranks[bus]] = injections[row, bus] + pushed[bus]
        _substitute(owners, items, weights, inverses, ranked)
        for bus in range(len(ranks)):
            angles[row, bus] = ranked[ranks[bus]]
    flows, is_sound = _checked(ends, susceptance, closed, shift, injections, angles)
    return angles, flows, is_sound


@helper
def _eliminate(start: Ints, items: Ints, weights: Floats) -> Floats:
    """Turn each bus's weights into shares of their sum. Give one over that, or 0 for a reference."""
    inverses, one = np.zeros(len(start) - 1), np.uint32(1)
    for bus in range(len(inverses)):
        stop, total = start[bus + 1], 0.0
        for slot in range(start[bus], stop):
            total += weights[slot]
        inverses[bus] = inverse = 1 / total if total else 0.0
        for slot in range(start[bus], stop):
            weights[slot] = share = weights[slot] * inverse
            target = start[items[slot]]
            for other in range(slot + one, stop):
                while items[target] != items[other]:
                    target += one
                weights[target] += share * weights[other]
    return inverses


@helper
def _substitute(owners: Ints, items: Ints, shares: Floats, inverses: Floats, values: Floats) -> None:
    """Turn injections into angles. A loop for each bus would be too short for the processor to foresee."""
    for slot in range(len(items)):
        values[items[slot]] += shares[slot] * values[owners[slot]]
    for bus in range(len(values)):
        values[bus] *= inverses[bus]
    for slot in range(len(items) - 1, -1, -1):
        values[owners[slot]] += shares[slot] * values[items[slot]]


@compiled
def _checked(
    ends: Ints, susceptance: Floats, closed: Mask, shift: Floats, injections: Floats, angles: Floats
) -> tuple[Floats, bool]:
    """Give the flows of the last row of angles, and tell whether those of all rows add up at every bus."""
    flows, faults = np.empty(len(ends)), 0
    for row in range(len(angles)):
        left, at = injections[row].copy(), angles[row]
        for branch in range(len(ends)):
            one, other = ends[branch, 0], ends[branch, 1]
            flows[branch] = flow = (
                susceptance[branch] * closed[branch] * (at[one] - at[other] - shift[branch])
            )
            left[one] -= flow
            left[other] += flow
        for each in left:
            faults += not abs(each) <= _MISMATCH
    return flows, faults == 0
