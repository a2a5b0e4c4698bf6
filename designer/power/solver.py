"""A DC power flow that is fast to solve again after branches open.

Buses are eliminated one by one by the star-mesh transform (Kron reduction). The order and the sparsity
pattern are found once, and an open branch has a susceptance of zero. The last bus of an island then has no
susceptance left, so it becomes the reference bus without a search for islands. With positive reactances
nothing is subtracted, so no precision is lost. With negative ones a pivot can be zero, so every solution is
checked, and SuperLU solves the system if the check fails.
"""

import numpy as np
from scipy.sparse import csc_array, diags_array, eye_array
from scipy.sparse.linalg import splu

from designer.errors import InputError
from designer.power.islands import islands_of
from designer.runtime.compiled import compiled, helper
from designer.topology import Floats, Ints, Mask

_MAX_MISMATCH = 1e-5  # MW at one bus. A reference bus takes the imbalance of its island, up to 1e-6 MW.


class Solver:
    """The DC power flow of a grid of `size` buses, for any set of closed branches. Threads may share it.

    >>> triangle = Solver(3, np.array([[0, 1], [1, 2], [0, 2]]), np.ones(3))
    >>> triangle.flows(np.ones(3, dtype=bool), np.array([90.0, 0, -90])).round(9).tolist()
    [30.0, 30.0, 60.0]
    """

    def __init__(self, size: int, ends: Ints, susceptance: Floats) -> None:
        self._size, self._ends, self._susceptance = size, ends.astype(np.uint32), susceptance.copy()
        self._no_shift = np.zeros(len(ends))
        signs, rows = np.resize([1.0, -1], ends.size), np.arange(len(ends)).repeat(2)
        self._incidence = csc_array((signs, (rows, ends.ravel())), (len(ends), size))
        structure = self._incidence.T @ self._incidence + eye_array(size)
        # Each bus's place in the order of elimination, by minimum degree, which keeps the fill-in small.
        ranks = splu(structure.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).perm_c
        self._pattern = tuple(each.astype(np.uint32) for each in (ranks, *_fill_pattern(ranks[ends], size)))

    def flows(self, closed: Mask, injection: Floats, shift: Floats | None = None) -> Floats:
        """Return each branch's MW. The bus injections must balance in each island. `shift` is in radians."""
        _, flows = self._solve(closed, injection[None], self._no_shift if shift is None else shift)
        return flows

    def ptdf(self, closed: Mask, branches: Ints) -> Floats:
        """Return the PTDF rows of `branches`, shape (branches, buses), in MW per MW."""
        # The matrix is symmetric, so a row equals the angles for +b and -b injected at the branch's ends.
        dipoles = np.zeros((len(branches), self._size))
        np.put_along_axis(dipoles, self._ends[branches], self._susceptance[branches, None] * [1, -1], axis=1)
        angles, _ = self._solve(closed, dipoles, self._no_shift)
        return angles

    def _solve(self, closed: Mask, injections: Floats, shift: Floats) -> tuple[Floats, Floats]:
        """Return the angles for `injections`, both of shape (cases, buses), and the last case's flows."""
        system = self._ends, self._susceptance, closed, shift, injections
        angles, flows, is_valid = _solve_by_elimination(*system, *self._pattern)
        if not is_valid:
            angles = self._solve_by_superlu(closed, injections, shift)
            flows, is_valid = _checked_flows(*system, angles)
        if not is_valid:
            raise InputError(
                "the power flow has no sound solution: negative reactances cancel positive ones, or the "
                "reactances differ by too many orders of magnitude. Join each series capacitor to its line, "
                "and raise the smallest reactances."
            )
        return angles, flows

    def _solve_by_superlu(self, closed: Mask, injections: Floats, shift: Floats) -> Floats:
        """Return the angles, or NaN if there is no solution. Each island's first bus is its reference."""
        weights, incidence = self._susceptance * closed, self._incidence
        free = np.flatnonzero(islands_of(self._size, self._ends, closed) != np.arange(self._size))
        matrix = (incidence.T @ diags_array(weights) @ incidence).tocsc()[free][:, free]
        right_sides = injections + incidence.T @ (weights * shift)
        angles = np.zeros_like(injections)
        try:
            angles[:, free] = splu(matrix).solve(right_sides[:, free].T).T
        except RuntimeError:  # The matrix is singular.
            angles.fill(np.nan)
        return angles


def _fill_pattern(ends: Ints, size: int) -> tuple[Ints, Ints, Ints, Ints]:
    """Return the pattern of the upper triangular factor, for buses numbered in the order of elimination.

    The arrays are the start of each row, the row and the column of each entry, and the entry of each branch.
    """
    ends = np.sort(ends, axis=1).astype(np.int64)
    later: list[set[int]] = [set() for _ in range(size)]  # Each bus's neighbours when it is eliminated.
    for first, second in ends.tolist():
        later[first].add(second)
    for neighbours in later:
        if neighbours:
            later[min(neighbours)] |= neighbours - {min(neighbours)}
    counts = list(map(len, later))
    rows, columns = np.arange(size).repeat(counts), np.array([bus for row in later for bus in sorted(row)])
    return np.cumsum([0, *counts]), rows, columns, np.searchsorted(rows * size + columns, ends @ [size, 1])


@compiled
def _solve_by_elimination(
    ends: Ints,
    susceptance: Floats,
    closed: Mask,
    shift: Floats,
    injections: Floats,
    ranks: Ints,
    start: Ints,
    rows: Ints,
    columns: Ints,
    branch_entries: Ints,
) -> tuple[Floats, Floats, bool]:
    """Return the angles of all cases, the flows of the last case, and whether the solution is valid."""
    weights, shift_injection = np.zeros(len(columns)), np.zeros(len(ranks))
    for branch in range(len(ends)):
        weights[branch_entries[branch]] += susceptance[branch] * closed[branch]
        if shift[branch] and closed[branch]:
            shift_injection[ends[branch, 0]] += susceptance[branch] * shift[branch]
            shift_injection[ends[branch, 1]] -= susceptance[branch] * shift[branch]
    inverse_pivots = _factorise(start, columns, weights)
    angles, by_rank = np.empty_like(injections), np.empty(len(ranks))
    for case in range(len(injections)):
        for bus in range(len(ranks)):
            by_rank[ranks[bus]] = injections[case, bus] + shift_injection[bus]
        _substitute(rows, columns, weights, inverse_pivots, by_rank)
        for bus in range(len(ranks)):
            angles[case, bus] = by_rank[ranks[bus]]
    flows, is_valid = _checked_flows(ends, susceptance, closed, shift, injections, angles)
    return angles, flows, is_valid


@helper
def _factorise(start: Ints, columns: Ints, weights: Floats) -> Floats:
    """Turn `weights` into the triangular factor in place. Return 1 / pivot by bus, or 0 for a reference."""
    inverse_pivots = np.zeros(len(start) - 1)
    one = np.uint32(1)  # Keeps the indices unsigned, which spares a check on every access.
    for bus in range(len(inverse_pivots)):
        stop, pivot = start[bus + 1], 0.0
        for entry in range(start[bus], stop):
            pivot += weights[entry]
        inverse_pivots[bus] = inverse = 1 / pivot if pivot else 0.0
        for entry in range(start[bus], stop):
            weights[entry] = share = weights[entry] * inverse
            target = start[columns[entry]]
            for other in range(entry + one, stop):
                while columns[target] != columns[other]:
                    target += one
                weights[target] += share * weights[other]
    return inverse_pivots


@helper
def _substitute(rows: Ints, columns: Ints, factor: Floats, inverse_pivots: Floats, values: Floats) -> None:
    """Turn `values` from injections into angles in place, by forward and back substitution."""
    for entry in range(len(columns)):  # One long loop is faster than a short loop for each bus.
        values[columns[entry]] += factor[entry] * values[rows[entry]]
    for bus in range(len(values)):
        values[bus] *= inverse_pivots[bus]
    for entry in range(len(columns) - 1, -1, -1):
        values[rows[entry]] += factor[entry] * values[columns[entry]]


@compiled
def _checked_flows(
    ends: Ints, susceptance: Floats, closed: Mask, shift: Floats, injections: Floats, angles: Floats
) -> tuple[Floats, bool]:
    """Return the MW flows of the last case, and whether power balances at every bus in every case."""
    flows, violations = np.empty(len(ends)), 0
    for case in range(len(angles)):
        mismatches, angle = injections[case].copy(), angles[case]
        for branch in range(len(ends)):
            from_bus, to_bus = ends[branch, 0], ends[branch, 1]
            difference = angle[from_bus] - angle[to_bus] - shift[branch]
            flows[branch] = flow = susceptance[branch] * closed[branch] * difference
            mismatches[from_bus] -= flow
            mismatches[to_bus] += flow
        for mismatch in mismatches:
            violations += not abs(mismatch) <= _MAX_MISMATCH  # NaN counts as a violation too.
    return flows, violations == 0
