"""A DC power flow that is fast to solve again after branches open.

Buses are eliminated one by one by the star-mesh transform (Kron reduction). The order and the sparsity
pattern are found once, and an open branch has a susceptance of zero. The last bus of an island then has no
susceptance left, so it becomes the reference bus without a search for islands. With positive reactances
nothing is subtracted, so no precision is lost. Negative ones could make a pivot zero. So they are changed
slightly for the elimination, and iterative refinement removes the error. Every solution is checked.

A closed switch has no reactance. It is eliminated with a susceptance so large that its ends get one angle.
A second network, of the switches alone, then finds how they carry what the other branches leave at each bus.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, eye_array
from scipy.sparse.linalg import splu

from designer.errors import InputError
from designer.runtime.compiled import compiled, helper
from designer.topology import Floats, Ints, Mask

_MAX_MISMATCH = 1e-5  # MW at one bus. A reference bus takes the imbalance of its island, up to 1e-6 MW.
_SWITCH_SUSCEPTANCE = 1e30  # MW per radian. Beside it, any real branch is below the rounding error.
_PERTURBATION = 1e-8, 1e-7  # The range of the relative change to a negative susceptance.
_MAX_PASSES = 12  # Of the iterative refinement.
_GRID, _SWITCHES = np.intp(0), np.intp(1)  # The networks. Numba would compile anew for each plain number.


class Solver(NamedTuple):
    """The triangular factor of a grid. Solving changes its last four fields, so each thread needs a `copy`.

    >>> triangle = Solver.of(3, np.array([[0, 1], [1, 2], [0, 2]]), np.ones(3))
    >>> _, flows = triangle.solve(np.ones(3, dtype=bool), np.array([90.0, 0, -90]), np.zeros(3))
    >>> flows.round(9).tolist()
    [30.0, 30.0, 60.0]
    """

    ranks: Ints  # The row of each bus, which is its place in the order of elimination.
    ends: Ints  # The rows of each branch's from bus and to bus, shape (branches, 2).
    rows: Ints  # The row of each entry.
    columns: Ints  # The column of each entry.
    row_start: Ints  # The first entry of each row.
    by_column: Ints  # The entries, sorted by column.
    column_start: Ints  # The first place of each column in `by_column`.
    by_row: Ints  # The branches, sorted by their lower row.
    branch_start: Ints  # The first place of each row in `by_row`.
    checks: int  # How many passes of iterative refinement in a row must balance at every bus.
    susceptance: Floats  # For the flows, shape (networks, branches). A switch has 0 in `_GRID`.
    branch_weights: Floats  # The susceptance for the elimination, likewise.
    closed: Mask  # The branches in service.
    weights: Floats  # The susceptance of each entry when its row is eliminated, shape (networks, entries).
    shares: Floats  # Each weight divided by the pivot of its row.
    inverse_pivots: Floats  # Shape (networks, rows). It is 0 for a reference bus.

    @classmethod
    def of(cls, size: int, ends: Ints, susceptance: Floats) -> "Solver":
        """Return the solver for a grid of `size` buses, with all its branches open."""
        graph = csc_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), (size, size))
        structure = (graph + graph.T + eye_array(size) * (len(ends) + 1)).tocsc()
        # The order of elimination is by minimum degree, which keeps the fill-in small.
        ranks = splu(structure, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).perm_c
        pattern = [each.astype(np.uint32) for each in (ranks, ranks[ends], *_fill_pattern(ranks[ends], size))]
        is_switch, is_negative = np.isinf(susceptance), susceptance < 0
        perturbation = is_negative * np.random.default_rng(0).uniform(*_PERTURBATION, len(ends))
        weights = np.where(is_switch, _SWITCH_SUSCEPTANCE, susceptance * (1 + perturbation))
        networks, checks = (2 if each.any() else 1 for each in (is_switch, is_negative))
        of_grid = np.where(is_switch, 0, susceptance), weights
        by_network = [np.array([each, is_switch][:networks]) for each in of_grid]
        factor = [np.zeros((networks, count)) for count in (len(pattern[2]), len(pattern[2]), size)]
        return cls._make([*pattern, checks, *by_network, np.zeros_like(is_switch), *factor])

    def copy(self) -> "Solver":
        """Return a solver that can change without changing this one."""
        return Solver._make([*self[:-4], *map(np.copy, self[-4:])])

    def solve(self, closed: Mask, injection: Floats, shift: Floats) -> tuple[Floats, Floats]:
        """Return each bus's angle and each branch's MW, with the `closed` branches in service."""
        refactorise(self, closed)
        angles, flows = angles_and_flows(self, injection, shift)
        return angles[self.ranks], flows


def _fill_pattern(ends: Ints, size: int) -> list[Ints]:
    """Return the fields of `Solver` from `rows` to `branch_start`. The buses are numbered by their rows."""
    lower, higher = np.sort(ends, axis=1).T
    later: list[set[int]] = [set() for _ in range(size)]  # Each bus's neighbours when it is eliminated.
    for first, second in zip(lower.tolist(), higher.tolist(), strict=True):
        later[first].add(second)
    for neighbours in later:
        if neighbours:
            later[min(neighbours)] |= neighbours - {min(neighbours)}
    counts = list(map(len, later))
    rows, columns = np.arange(size).repeat(counts), np.array([bus for row in later for bus in sorted(row)])
    by_column = np.argsort(columns, kind="stable"), np.searchsorted(np.sort(columns), range(size + 1))
    by_row = np.argsort(lower, kind="stable"), np.searchsorted(np.sort(lower), range(size + 1))
    return [rows, columns, np.cumsum([0, *counts]), *by_column, *by_row]


@compiled
def refactorise(solver: Solver, closed: Mask) -> int:
    """Update the factor for the `closed` branches. Return the number of zero pivots; each island has one.

    Only the rows that a changed branch affects are computed, each afresh, so earlier calls leave no trace.
    """
    size, ends, start, columns = len(solver.ranks), solver.ends, solver.row_start, solver.columns
    is_stale, sums = np.zeros(size, dtype=np.bool_), np.zeros(size)
    for branch in range(len(closed)):
        if closed[branch] != solver.closed[branch]:
            solver.closed[branch], is_stale[min(ends[branch, 0], ends[branch, 1])] = closed[branch], True
    for network in range(len(solver.weights)):
        weights, shares = solver.weights[network], solver.shares[network]
        for row in range(size):
            if not is_stale[row]:
                continue
            for place in range(solver.branch_start[row], solver.branch_start[row + 1]):
                at = solver.by_row[place]
                sums[max(ends[at, 0], ends[at, 1])] += solver.branch_weights[network, at] * closed[at]
            for place in range(solver.column_start[row], solver.column_start[row + 1]):
                above = solver.by_column[place]
                if shares[above]:  # Unsigned indices spare a check on every access.
                    for other in range(above + np.uint32(1), start[solver.rows[above] + 1]):
                        sums[columns[other]] += shares[above] * weights[other]
            pivot = 0.0
            for entry in range(start[row], start[row + 1]):
                pivot += sums[columns[entry]]
            solver.inverse_pivots[network, row] = inverse = 1 / pivot if pivot else 0.0
            for entry in range(start[row], start[row + 1]):
                weights[entry], shares[entry] = sums[columns[entry]], sums[columns[entry]] * inverse
                sums[columns[entry]], is_stale[columns[entry]] = 0, True
    return size - int(np.count_nonzero(solver.inverse_pivots[0]))


@compiled
def angles_and_flows(solver: Solver, injection: Floats, shift: Floats) -> tuple[Floats, Floats]:
    """Return each row's angle in radians and each branch's MW. The buses' MW must balance in each island."""
    left, angles, flows, passed = injection.copy(), np.zeros(len(injection)), np.zeros(len(solver.ends)), 0
    for bus in range(len(injection)):
        left[solver.ranks[bus]] = injection[bus]
    for branch in range(len(shift)):
        if shift[branch] and solver.closed[branch]:
            flows[branch] = -solver.susceptance[0, branch] * shift[branch]
            left[solver.ends[branch, 0]] -= flows[branch]
            left[solver.ends[branch, 1]] += flows[branch]
    for _ in range(_MAX_PASSES):
        change, violations = _substitute(solver, _GRID, left), 0
        _add_flows(solver, _GRID, change, flows, left)
        if len(solver.susceptance) > _SWITCHES:
            _add_flows(solver, _SWITCHES, _substitute(solver, _SWITCHES, left), flows, left)
        for row in range(len(left)):
            angles[row] += change[row]
            violations += not abs(left[row]) <= _MAX_MISMATCH  # NaN counts as a violation too.
        if (passed := 0 if violations else passed + 1) == solver.checks:
            return angles, flows
    raise InputError(
        "the power flow has no sound solution: negative reactances cancel positive ones, or the reactances "
        "differ by too many orders of magnitude. Join each series capacitor to its line, and set the "
        "smallest reactances to zero."
    )


@helper
def ptdf(solver: Solver, branch: int, buses: Ints) -> Floats:
    """Return the PTDF of a closed `branch`: its MW for each MW that is injected at each of `buses`."""
    # The matrix is symmetric, so the row equals the angles for +b and -b injected at the branch's ends.
    dipole, row = np.zeros(len(solver.ranks)), np.zeros(len(solver.ranks))
    susceptance = solver.susceptance[0, branch] or solver.susceptance[-1, branch]
    dipole[solver.ends[branch, 0]], dipole[solver.ends[branch, 1]] = susceptance, -susceptance
    if susceptance != solver.susceptance[0, branch]:
        # A switch carries its share of the injections, less its share of what the other branches take.
        row, dipole = _substitute(solver, _SWITCHES, dipole), row
        _add_flows(solver, _GRID, row, np.zeros(len(solver.ends)), dipole)
    angles, _ = angles_and_flows(solver, dipole[solver.ranks], np.zeros(0))
    return (row + angles)[solver.ranks[buses]]


@helper
def _substitute(solver: Solver, network: np.intp, injection: Floats) -> Floats:
    """Return each row's angle in radians for each row's MW, by forward and back substitution."""
    values, rows, columns, shares = injection.copy(), solver.rows, solver.columns, solver.shares[network]
    for entry in range(len(columns)):  # One long loop is faster than a short loop for each bus.
        values[columns[entry]] += shares[entry] * values[rows[entry]]
    for row in range(len(values)):
        values[row] *= solver.inverse_pivots[network, row]
    for entry in range(len(columns) - 1, -1, -1):
        values[rows[entry]] += shares[entry] * values[columns[entry]]
    return values


@helper
def _add_flows(solver: Solver, network: np.intp, angles: Floats, flows: Floats, left: Floats) -> None:
    """Add the MW that `angles` cause to `flows`, and take them from the MW that are `left` at each row."""
    for branch in range(len(flows)):
        one, other = solver.ends[branch, 0], solver.ends[branch, 1]
        flow = solver.susceptance[network, branch] * solver.closed[branch] * (angles[one] - angles[other])
        flows[branch] += flow
        left[one] -= flow
        left[other] += flow
