"""The model `flow`: the time of a cascade and of one re-solve, and how much the trip rule matters."""

import argparse
import sys
from functools import partial
from pathlib import Path

import numpy as np
import qdldl
from lightsim2grid.algorithm import AlgorithmType
from lightsim2grid.network import init_from_matpower
from measuring import print_machine, print_table, seconds
from scipy import sparse

from designer import Attack, Network, Plan, compare, read_network
from designer.attacks import Attacker
from designer.cascade import model_spec
from designer.power import Outage
from designer.reproduction.polish import PolishFiles

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from flow_reference import Plain, components

ROUNDS = 5


class WorstFirst(Outage):
    """Only the branch with the highest loading trips."""

    def _trip(self) -> np.ndarray:
        over = np.flatnonzero(self.overloaded)
        worst = over[np.argsort(-np.abs(self.flows[over]) / self.grid.rating[over])[:1]]
        self.closed[worst] = False
        return worst


class AllAtOnce(Outage):
    """Every overloaded branch trips."""

    def _trip(self) -> np.ndarray:
        over = np.flatnonzero(self.overloaded)
        self.closed[over] = False
        return over


def cascades(plan: Plan, attack: Attack, sets: list[np.ndarray]) -> None:
    """Time `compare` and the plain loop in turns, each turn on another fifth of the first outages."""
    grid, rows = model_spec("flow")(plan).grid, []
    for control, count in (("none", 100), ("ideal", 50)):
        ours = partial(compare, [plan], attacks=attack, model="flow", control=control)
        ours = partial(ours, trials=1 if attack.scenarios else len(sets))
        ours()
        plain, one, all_cores = np.mean(
            [
                [
                    np.mean(
                        [
                            seconds(Plain(plan, grid, failed, control).run)
                            for failed in sets[turn:count:ROUNDS]
                        ]
                    ),
                    *(seconds(partial(ours, jobs=jobs)) / len(sets) for jobs in (1, None)),
                ]
                for turn in range(ROUNDS)
            ],
            axis=0,
        )
        rows.append(
            [
                control,
                f"{plain * 1e3:.0f} ms",
                *(f"{t * 1e3:.1f} ms, {plain / t:.0f}x" for t in (one, all_cores)),
            ]
        )
    print_table(["Control", "Plain SciPy", "One thread", "All cores"], rows)


def solves(plan: Plan) -> None:
    """Open 100 branches one after another, none of which splits the grid, and get all flows each time."""
    model = model_spec("flow", control="none")(plan)
    grid, size, susceptance = model.grid, len(plan.physical), plan.physical.quantities.branches["susceptance"]
    injection, opened = np.bincount(grid.unit_buses, grid.output, size) - grid.demand, []
    for branch in np.random.default_rng(0).permutation(len(grid.ends)):
        if len(opened) < 100 and not components(size, np.delete(grid.ends, [*opened, branch], axis=0)).any():
            opened.append(int(branch))
    states = [~np.isin(np.arange(len(grid.ends)), opened[: count + 1]) for count in range(len(opened))]
    plain = Plain(plan, grid, []).respond()

    def ours() -> np.ndarray:
        return [grid.solver.flows(closed, injection) for closed in states][-1]

    def by_splu() -> np.ndarray:
        for plain.closed in states:
            plain.solve()
        return plain.flows

    incidence = plain.incidence[:, 1:]
    upper = sparse.triu(incidence.T @ sparse.diags_array(susceptance) @ incidence, format="csc")
    columns = np.arange(size - 1).repeat(np.diff(upper.indptr))
    entries = incidence[:, upper.indices].multiply(incidence[:, columns]).T.tocsr()
    factors = qdldl.Solver(upper, upper=True)

    def by_qdldl() -> np.ndarray:
        for closed in states:
            upper.data = entries @ (weights := susceptance * closed)
            factors.update(upper, upper=True)
            flows = weights * (incidence @ factors.solve(injection[1:]))
        return flows

    other = init_from_matpower(as_case(injection, grid.ends, susceptance))
    other.change_algorithm(AlgorithmType.DC_KLU)

    def by_lightsim() -> np.ndarray:
        for branch in opened:
            other.deactivate_powerline(branch)
            other.dc_pf(np.ones(size, dtype=complex), 1, 1e-8)
            flows = other.get_line_res1_full()[0]
        for branch in opened:
            other.reactivate_powerline(branch)
        return flows

    solvers = {
        "designer": ours,
        "qdldl, on a fixed pattern": by_qdldl,
        "lightsim2grid, KLU": by_lightsim,
        "SciPy's splu": by_splu,
    }
    for solve in solvers.values():
        np.testing.assert_allclose(solve(), ours(), atol=1e-5)
    times = np.median([list(map(seconds, solvers.values())) for _ in range(9)], axis=0) / len(states)
    rows = (
        [name, f"{each * 1e3:.3f} ms", f"{each / times[0]:.1f}x"]
        for name, each in zip(solvers, times, strict=True)
    )
    print_table(["One re-solve", "Time", "Against ours"], rows)


def as_case(injection: np.ndarray, ends: np.ndarray, susceptance: np.ndarray) -> dict[str, object]:
    """State a DC flow as a MATPOWER case."""
    bus = [
        [at + 1, 1 if at else 3, -each, 0, 0, 0, 1, 1, 0, 220, 1, 1.1, 0.9]
        for at, each in enumerate(injection)
    ]
    branch = [
        [*pair, 0, 100 / each, 0, 0, 0, 0, 0, 0, 1, -360, 360]
        for pair, each in zip(ends + 1, susceptance, strict=True)
    ]
    gen = [[1, 0, 0, 0, 0, 1, 100, 1, 1e5, 0]]
    return {"baseMVA": 100.0, "bus": np.array(bus), "gen": np.array(gen), "branch": np.array(branch)}


def trip_rules(plan: Plan, sets: list[np.ndarray]) -> None:
    """Run the same outages with no control under three rules."""
    model, rows = model_spec("flow")(plan), []
    rules = {
        "Timed relays": Outage,
        "The most loaded branch first": WorstFirst,
        "All overloaded at once": AllAtOnce,
    }
    for name, rule in rules.items():
        ends = (
            rule(model.grid, model.parts, np.zeros(0, int), failed, "none").run_to_end() for failed in sets
        )
        served = np.array([end.served for end in ends]) / model.basis.load_mw
        rows.append([name, f"{served.mean():.3f}", f"{(served > 0.5).mean():.1%}"])
    print_table(["Trip rule", "Share served", "Over half"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--polish", type=Path, help="as for `designer reproduce`; by default the German grid")
    folder = parser.parse_args().polish
    files = folder and PolishFiles.within(folder)
    alone = Plan(Network(["centre"], []), read_network(files.case if files else "sample:germany-grid"), [])
    threat = Attack.read("scenarios", files.outages[0.05]) if files else Attack("random", "physical", p=0.95)
    attacker = Attacker(threat, alone)
    outages = [attacker.order(0, trial) for trial in range(len(threat.scenarios) or 1000)]
    print_machine()
    solves(alone)
    cascades(alone, threat, outages)
    trip_rules(alone, outages)
