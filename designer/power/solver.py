"""A DC power flow that is fast to solve again after branches open.

Buses are eliminated one by one by the star-mesh transform (Kron reduction). The order and the sparsity
pattern are found once, and an open branch has a susceptance of zero. The last bus of an island then has no
susceptance left, so it becomes the reference bus without a search for islands. With positive reactances
nothing is subtracted, so no precision is lost. With negative ones a pivot can be zero, so every solution is
checked, and SuperLU solves the system if the check fails.

A closed switch has no reactance. It is eliminated with a susceptance so large that its ends get one angle.
A second solver, of the switches alone, then finds how they carry what the other branches leave at each bus.
"""

import numpy as np
from scipy.sparse import csc_array, diags_array, eye_array
from scipy.sparse.linalg import splu

from designer.errors import InputError
from designer.power.islands import islands_of
from designer.runtime.compiled import compiled, helper
from designer.topology import Floats, Ints, Mask

_MAX_MISMATCH = 1e-5  # MW at one bus. A reference bus takes the imbalance of its island, up to 1e-6 MW.
_SWITCH_SUSCEPTANCE = 1e30  # MW per radian. Beside it, any real branch is below the rounding error.


class Solver:
    """The DC power flow of a grid of `size` buses, for any set of closed branches. Threads may share it.

    >>> triangle = Solver(3, np.array([[0, 1], [1, 2], [0, 2]]), np.ones(3))
    >>> triangle.flows(np.ones(3, dtype=bool), np.array([90.0, 0, -90])).round(9).tolist()
    [30.0, 30.0, 60.0]
    """

    def __init__(self, size: int, ends: Ints, susceptance: Floats) -> None:
        self._size, self._ends, self._is_switch = size, ends.astype(np.uint32), np.isinf(susceptance)
        self._susceptance = np.where(self._is_switch, 0, susceptance)
        self._weights = np.where(self._is_switch, _SWITCH_SUSCEPTANCE, susceptance)
        switches = ends[self._is_switch]
        self._switches = Solver(size, switches, np.ones(len(switches))) if len(switches) else None
        self._no_shift = np.zeros(len(ends))
        signs, rows = np.resize([1.0, -1], ends.size), np.arange(len(ends)).repeat(2)
        self._incidence = csc_array((signs, (rows, ends.ravel())), (len(ends), size))
        structure = self._incidence.T @ self._incidence + eye_array(size)
        # Each bus's place in the order of elimination, by minimum degree, which keeps the fill-in small.
        ranks = splu(structure.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).perm_c
        self._pattern = tuple(each.astype(np.uint32) for each in (ranks, *_fill_pattern(ranks[ends], size)))

    def flows(self, closed: Mask, injection: Floats, shift: Floats | None = None) -> Floats:
        """Return each branch's MW. The bus injections must balance in each island. `shift` is in radians."""
        _, flows = self.solve(closed, injection[None], shift)
        return flows

    def ptdf(self, closed: Mask, branches: Ints) -> Floats:
        """Return the PTDF rows of `branches`, shape (branches, buses), in MW per MW."""
        # The matrix is symmetric, so a row equals the angles for +b and -b injected at the branch's ends.
        dipoles, rows = np.zeros((2, len(branches), self._size))
        np.put_along_axis(dipoles, self._ends[branches], self._susceptance[branches, None] * [1, -1], axis=1)
        if self._switches and (asked := self._is_switch[branches]).any():
            # A switch carries its share of the injections, less its share of what the other branches take.
            numbers = np.searchsorted(np.flatnonzero(self._is_switch), branches[asked])
            rows[asked] = self._switches.ptdf(closed[self._is_switch], numbers)
            dipoles[asked] = -(rows[asked] @ self._incidence.T * self._susceptance * closed) @ self._incidence
        angles, _ = self.solve(closed, dipoles)
        return rows + angles

    def solve(self, closed: Mask, injections: Floats, shift: Floats | None = None) -> tuple[Floats, Floats]:
        """Return the angles for `injections`, both of shape (cases, buses), and the last case's flows."""
        shift = self._no_shift if shift is None else shift
        angles = _solve_by_elimination(self._ends, self._weights, closed, shift, injections, *self._pattern)
        if (flows := self._checked_flows(closed, injections, shift, angles)) is None:
            angles = self._solve_by_superlu(closed, injections, shift)
            flows = self._checked_flows(closed, injections, shift, angles)
        if flows is None:
            raise InputError(
                "the power flow has no sound solution: negative reactances cancel positive ones, or the "
                "reactances differ by too many orders of magnitude. Join each series capacitor to its line, "
                "and set the smallest reactances to zero."
            )
        return angles, flows

    def _checked_flows(
        self, closed: Mask, injections: Floats, shift: Floats, angles: Floats
    ) -> Floats | None:
        """Return the MW flows of the last case, or None unless power balances at every bus in every case."""
        flows, left, is_valid = _flows(self._ends, self._susceptance, closed, shift, injections, angles)
        if switches := self._switches:
            system = closed[self._is_switch], switches._no_shift, left
            angles = _solve_by_elimination(switches._ends, switches._weights, *system, *switches._pattern)
            flows[self._is_switch], _, is_valid = _flows(switches._ends, switches._weights, *system, angles)
        return flows if is_valid else None

    def _solve_by_superlu(self, closed: Mask, injections: Floats, shift: Floats) -> Floats:
        """Return the angles, or NaN if there is no solution. Each island's first bus is its reference."""
        buses, weights = np.arange(self._size), self._susceptance * closed
        merged = islands_of(self._size, self._ends, closed & self._is_switch)  # The bus that stands for each.
        free = np.flatnonzero((merged == buses) & (islands_of(self._size, self._ends, closed) != buses))
        spread = eye_array(self._size, format="csr")[merged][:, free]  # From the free angles to all angles.
        incidence = self._incidence @ spread
        matrix = (incidence.T @ diags_array(weights) @ incidence).tocsc()
        right_sides = injections @ spread + incidence.T @ (weights * shift)
        try:
            return np.ascontiguousarray((spread @ splu(matrix).solve(right_sides.T)).T)
        except RuntimeError:  # The matrix is singular.
            return np.full_like(injections, np.nan)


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
) -> Floats:
    """Return the angles in radians, shape (cases, buses)."""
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
    return angles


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
def _flows(
    ends: Ints, susceptance: Floats, closed: Mask, shift: Floats, injections: Floats, angles: Floats
) -> tuple[Floats, Floats, bool]:
    """Return the MW flows of the last case, the MW left at each bus in each case, and whether all are 0."""
    flows, left, violations = np.empty(len(ends)), injections.copy(), 0
    for case in range(len(angles)):
        mismatches, angle = left[case], angles[case]
        for branch in range(len(ends)):
            from_bus, to_bus = ends[branch, 0], ends[branch, 1]
            difference = angle[from_bus] - angle[to_bus] - shift[branch]
            flows[branch] = flow = susceptance[branch] * closed[branch] * difference
            mismatches[from_bus] -= flow
            mismatches[to_bus] += flow
        for mismatch in mismatches:
            violations += not abs(mismatch) <= _MAX_MISMATCH  # NaN counts as a violation too.
    return flows, left, violations == 0
