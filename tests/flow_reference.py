"""The rules of docs/flow.md stated plainly with SciPy, and PYPOWER's DC flow. Only the base state is ours."""

import re
import warnings

import numpy as np
from pypower.api import ppoption, rundcpf
from scipy import sparse
from scipy.optimize import linprog
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu


def components(size, pairs):
    return connected_components(sparse.coo_array((np.ones(len(pairs)), pairs.T), (size, size)), False)[1]


class Plain:
    """A cascade that factorises anew at each trip, and gives `linprog` all angles and branches."""

    def __init__(self, plan, grid, failed, control="none", centres=()):
        self.plan, self.grid, self.control, self.centres = plan, grid, control, list(centres)
        spared = ~np.isin(np.arange(plan.size), failed)
        self.working, standing = spared[: len(plan.cyber)], spared[len(plan.cyber) :]
        self.size, self.closed = len(standing), standing[grid.ends].all(axis=1)
        self.draw, self.running = grid.demand * standing, standing[grid.unit_buses]
        self.output, self.trips = grid.output * self.running, []
        rows = np.arange(len(grid.ends)).repeat(2)
        signs = np.tile([1.0, -1.0], len(grid.ends))
        self.incidence = sparse.csr_array((signs, (rows, grid.ends.ravel())), (len(grid.ends), self.size))

    def run(self):
        rating, heat, seconds = self.grid.rating, np.zeros(len(self.closed)), 0
        while True:
            self.respond()
            if self.control != "none" and (self.excess[self.seen] > 1e-4).any():
                self.operate()
                self.solve()
            if not len(over := np.flatnonzero(self.excess > 1e-4)):
                return self
            waits = (7.5 * rating[over] - heat[over]) / self.excess[over]
            if (seconds := seconds + waits.min()) > 1800:
                return self
            heat = np.maximum(heat + waits.min() * np.maximum(self.excess, -1e30), 0)
            for branch in over[waits <= waits.min() + 1e-9]:
                self.closed[branch] = False
                self.trips.append((int(branch) + 1, seconds))

    def respond(self):
        """Steps 2 and 3, and the flow."""
        self.islands = components(self.size, self.grid.ends[self.closed])
        homes = self.islands[self.grid.unit_buses]
        lack = np.bincount(self.islands, self.draw, self.size) - np.bincount(homes, self.output, self.size)
        for island in np.flatnonzero(np.abs(lack) > 1e-6):
            self.balance(self.islands == island, np.flatnonzero((homes == island) & self.running))
        self.energised = (np.bincount(homes, self.output, self.size) > 1e-6)[self.islands]
        self.controlled = self.reached() if self.control == "plan" else self.energised
        self.seen = self.controlled[self.grid.ends].any(axis=1) & self.closed
        self.solve()
        return self

    def balance(self, buses, units):
        least, most, step = self.grid.unit_limits[:, units]
        load, found = self.draw[buses].sum(), self.output[units]
        output = found.copy()
        if load > 0:
            output -= shared(output.sum() - load, step, output - np.maximum(least, found - step))
            while output.sum() > load + 1e-6:
                smallest = ((output > 1e-9) & (output <= output[output > 1e-9].min() + 1e-9)).argmax()
                output[smallest], self.running[units[smallest]] = 0, False
            room = (np.minimum(most, found + step) - output) * self.running[units]
            output += shared(load - output.sum(), step, room)
        if load <= 0 or output.sum() <= 1e-6:
            self.draw[buses], self.output[units], self.running[units] = 0, 0, False
        else:
            self.draw[buses] *= min(output.sum() / load, 1)
            self.output[units] = output

    def reached(self):
        plan, powered = self.plan, set(self.plan.autonomous["cyber"].tolist())
        powered |= {router for router, bus in zip(*plan.support("cyber"), strict=True) if self.energised[bus]}
        self.working = self.working & np.isin(np.arange(len(plan.cyber)), list(powered))
        labels = components(len(plan.cyber), plan.cyber.edges[self.working[plan.cyber.edges].all(axis=1)])
        heard = labels[self.centres] if self.centres else np.bincount(labels, self.working).argmax()
        online = self.working & np.isin(labels, heard)
        buses = [bus for bus, router in zip(*plan.support("physical"), strict=True) if online[router]]
        return self.energised & np.isin(np.arange(self.size), buses)

    def solve(self):
        grid, susceptance = self.grid, self.plan.physical.quantities.branches["susceptance"]
        self.by_angles = sparse.diags_array(susceptance * self.closed) @ self.incidence
        pushed = susceptance * self.closed * grid.shift * self.energised[grid.ends[:, 0]]
        self.free = np.setdiff1d(np.arange(self.size), np.unique(self.islands, return_index=True)[1])
        injection = (
            np.bincount(grid.unit_buses, self.output, self.size) - self.draw + self.incidence.T @ pushed
        )
        matrix, angles = (self.incidence.T @ self.by_angles).tocsc(), np.zeros(self.size)
        angles[self.free] = splu(matrix[self.free][:, self.free]).solve(injection[self.free])
        self.flows = self.by_angles @ angles - pushed
        self.excess = np.abs(self.flows) - grid.rating

    def operate(self):
        """Solve for changes of the angles, load shed, output lowered and overloads left. Give the optimum."""
        grid, units = self.grid, len(self.output)
        seen = np.flatnonzero(self.seen & np.isfinite(grid.rating))
        by_angles = self.by_angles[:, self.free] / np.median(np.abs(self.by_angles.data))
        at_buses = sparse.coo_array((np.ones(units), (grid.unit_buses, np.arange(units))), (self.size, units))
        each, slack = sparse.eye_array(self.size), sparse.eye_array(len(seen))
        blocks = [[self.incidence.T @ by_angles, -each, at_buses, None]]
        blocks += [[sign * by_angles[seen], None, None, -slack] for sign in (1, -1)]
        matrix, counts = (
            sparse.block_array(blocks, format="csr"),
            [len(self.free), self.size, units, len(seen)],
        )
        room = np.r_[self.draw * self.controlled, self.output * self.controlled[grid.unit_buses]].clip(0)
        found = linprog(
            np.repeat([0, 1, 0, 100], counts),
            *(
                matrix[self.size :],
                np.concatenate([grid.rating[seen] - s * self.flows[seen] for s in (1, -1)]),
            ),
            *(matrix[: self.size], np.zeros(self.size)),
            bounds=[(None, None)] * counts[0] + [(0, most) for most in room] + [(0, None)] * len(seen),
        )
        assert found.success, found.message
        _, shed, lowered, _ = np.split(found.x, np.cumsum(counts)[:-1])
        self.draw, self.output = self.draw - shed, self.output - lowered
        return found.fun


def shared(amount, steps, room):
    """Share out an amount in proportion to the steps, passing on what has no room."""
    taken, room = np.zeros(len(steps)), np.maximum(room, 0)
    while amount - taken.sum() > 1e-9 and (free := taken < room).any():
        taken = np.minimum(taken + (amount - taken.sum()) * steps * free / steps[free].sum(), room)
    return taken


def read_case(path):
    """Read the matrices of a plain MATPOWER file, as PYPOWER takes them."""
    text = re.sub("%.*", "", path.read_text())
    case = {"version": "2", "baseMVA": float(re.search(r"mpc\.baseMVA\s*=\s*([\d.]+)", text)[1])}
    for name in ("bus", "gen", "branch"):
        rows = re.search(rf"mpc\.{name}\s*=\s*\[(.*?)\]", text, re.DOTALL)[1].split(";")
        case[name] = np.array([row.split() for row in rows if row.strip()], dtype=float)
    return case


def pypower_gap(case, state):
    """Give the most MW by which an `Outage`'s flows differ from PYPOWER's, for the same injections."""
    bus = case["bus"][case["bus"][:, 1] != 4]
    gen = case["gen"][(case["gen"][:, 7] > 0) & np.isin(case["gen"][:, 0], bus[:, 0])]
    branch = case["branch"][
        (case["branch"][:, 10] > 0) & np.isin(case["branch"][:, :2], bus[:, 0]).all(axis=1)
    ]
    gen[:, 1], bus[:, 1], bus[:, [2, 4]] = state.output, 1, bus[:, [2, 4]] * state.kept[:, None]
    live = state.closed & state.energised[state.grid.ends[:, 0]]
    bus, gen, branch = bus[state.energised], gen[state.energised[state.grid.unit_buses]], branch[live]
    at = np.vectorize({number: row for row, number in enumerate(bus[:, 0])}.get)
    islands, homes = components(len(bus), at(branch[:, :2])), at(gen[:, 0])
    bus[homes[np.unique(islands[homes], return_index=True)[1]], 1] = 3  # A reference for each island.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PendingDeprecationWarning)  # It uses NumPy's matrices.
        solved, _ = rundcpf(
            {**case, "bus": bus, "gen": gen, "branch": branch}, ppoption(VERBOSE=0, OUT_ALL=0)
        )
    return np.abs(solved["branch"][:, 13] - state.flows[live]).max()
