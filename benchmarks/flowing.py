"""The model `flow`: the time of a cascade and of one re-solve, and how much the trip rule matters."""

import argparse
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from measuring import print_machine, print_table, seconds
from scipy import sparse

from designer import Attack, Network, Plan, allocate, compare, read_network
from designer.attacks import Attacker
from designer.cascade import model_spec
from designer.power import Outage
from designer.power.outage import trip
from designer.reproduction.polish import PolishFiles

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from flow_reference import Plain, components

ROUNDS = 5
CENTRES = ["Koeln", "Berlin", "Hannover", "Stuttgart"]


def worst_first(now: Outage) -> bool:
    """Trip only the branch with the highest loading. Return whether any was overloaded."""
    over = np.flatnonzero(now.overloaded)
    now.closed[over[np.argsort(-np.abs(now.flows[over]) / now.rating[over])[:1]]] = False
    return len(over) > 0


def all_at_once(now: Outage) -> bool:
    """Trip every overloaded branch. Return whether there was one."""
    now.closed[now.overloaded] = False
    return now.overloaded.any()


def outages_of(plan: Plan, attack: Attack) -> list[np.ndarray]:
    """Return the parts that fail in each of the attack's scenarios, or in 1,000 trials."""
    attacker = Attacker(attack, plan)
    if attack.scenarios:
        return [attacker.listed(row) for row in range(len(attack.scenarios))]
    return [attacker.order(0, trial) for trial in range(1000)]


def cascades(name: str, alone: Plan, attack: Attack) -> Iterator[list[str]]:
    """Yield a row for each control. The plain loop, one job, two jobs and two separate runs take turns.

    The separate runs each do all the work, so they show what a second core can give on this machine.
    """
    grid, sets = model_spec("flow")(alone).grid, outages_of(alone, attack)
    linked = allocate(read_network("sample:germany-backbone"), alone.physical, "regular", k=2, seed=1)
    for control, count in (("none", 100), ("ideal", 50), ("plan", 0)):
        plan, centres = (linked, CENTRES) if control == "plan" else (alone, [])
        ours = partial(compare, [plan], attacks=attack, model="flow", control=control, centres=centres)
        ours = partial(ours, trials=1 if attack.scenarios else len(sets))
        ours()
        plain, rounds = [], []
        with ProcessPoolExecutor(2) as pool:
            both = partial(pool.map, seconds, [partial(ours, jobs=1)] * 2)
            list(both())
            for turn in range(ROUNDS):
                plain += [seconds(Plain(plan, grid, each, control).run) for each in sets[turn:count:ROUNDS]]
                times = seconds(partial(ours, jobs=1)), seconds(partial(ours, jobs=2)), max(both()) / 2
                rounds.append(np.array(times) / len(sets))
        one, two, _ = np.median(rounds, axis=0)
        gains = [[single / each for each in others] for single, *others in rounds]
        yield [
            f"{name}, {control}",
            f"{np.mean(plain) * 1e3:.0f} ms" if plain else "",
            *(f"{t * 1e3:.2f} ms" + (f", {np.mean(plain) / t:.0f}x" if plain else "") for t in (one, two)),
            *(f"{np.median(each):.2f}x ({min(each):.2f} to {max(each):.2f})" for each in np.transpose(gains)),
        ]


def solves(plan: Plan) -> None:
    """Open 100 branches one after another, none of which splits the grid, and get all flows each time."""
    import qdldl
    from lightsim2grid.algorithm import AlgorithmType
    from lightsim2grid.network import init_from_matpower

    model = model_spec("flow", control="none")(plan)
    grid, size, susceptance = model.grid, len(plan.physical), plan.physical.quantities.branches["susceptance"]
    injection, opened = np.bincount(grid.unit_buses, grid.output, size) - grid.demand, []
    for branch in np.random.default_rng(0).permutation(len(grid.ends)):
        if len(opened) < 100 and not components(size, np.delete(grid.ends, [*opened, branch], axis=0)).any():
            opened.append(int(branch))
    states = [~np.isin(np.arange(len(grid.ends)), opened[: count + 1]) for count in range(len(opened))]
    plain, solver, no_shift = Plain(plan, grid, []).respond(), grid.solver.copy(), np.zeros(len(grid.ends))

    def ours() -> np.ndarray:
        _, flows = [solver.solve(closed, injection, no_shift) for closed in states][-1]
        return flows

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


def served_under(rule: Callable[[Outage], bool], now: Outage) -> float:
    """Return the MW that are served at the end of a cascade in which `rule` trips the branches."""
    while rule(next(now.steps())):
        pass
    return now.served


def trip_rules(plan: Plan, sets: list[np.ndarray]) -> None:
    """Run the same outages with no control under three rules."""
    model, rows = model_spec("flow", control="none")(plan), []
    rules = {
        "Timed relays": trip,
        "The most loaded branch first": worst_first,
        "All overloaded at once": all_at_once,
    }
    for name, rule in rules.items():
        served = np.array([served_under(rule, model.outage(failed)) for failed in sets]) / model.basis.load_mw
        rows.append([name, f"{served.mean():.3f}", f"{(served > 0.5).mean():.1%}"])
    print_table(["Trip rule", "Share served", "Over half"], rows)


def with_no_links(source: Path | str) -> Plan:
    """Return a plan that has only the grid."""
    return Plan(Network(["centre"], []), read_network(source), [])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--polish", type=Path, help="as for `designer reproduce`; adds the Polish grid")
    grids = {"German": (with_no_links("sample:germany-grid"), Attack("random", "physical", p=0.95))}
    if folder := parser.parse_args().polish:
        files = PolishFiles.within(folder)
        grids["Polish"] = with_no_links(files.case), Attack.read("scenarios", files.outages[0.05])
    print_machine()
    columns = ["Grid, control", "Plain SciPy", "One core", "Two cores", "Gain", "Gain of separate runs"]
    print_table(columns, (row for name, case in grids.items() for row in cascades(name, *case)))
    largest, threat = list(grids.values())[-1]
    trip_rules(largest, outages_of(largest, threat))
    try:
        solves(largest)
    except ModuleNotFoundError as missing:
        print(f"The table of solvers needs {missing.name}. Install the extra `benchmark`.")
