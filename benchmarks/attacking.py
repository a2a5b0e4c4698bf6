"""How harsh the searched attacks are: `python benchmarks/attacking.py`.

`--germany FOLDER` takes links files between the two samples. `--multiplex FOLDER` takes `nodes.csv` and two
edge tables over those nodes. `--annealing` alone holds sets of 5 to 10 against plain annealing.
"""

import argparse
import time
from functools import partial
from pathlib import Path

import networkx as nx
import numba
import numpy as np
from measuring import er_plan, german_plan, print_machine, print_table

from designer import Attack, Plan, allocate, compare, read_network, read_plan, worst_attack
from designer.attacks import Attacker
from designer.attacks.attack import ON_NODES
from designer.cascade import Model, model_spec
from designer.cascade.core import Core
from designer.cascade.local import local_outcomes
from designer.cascade.sweep import sweep
from designer.cascade.worst import with_worst_order, worst_set
from designer.runtime.threads import thread_count

SIZES = (3, 5, 8)
STEPS, SETS_PER_STEP = 48, 2048


def _spread(values: list[float]) -> str:
    low, high = f"{min(values):.3f}", f"{max(values):.3f}"
    return low if low == high else f"{low} to {high}"


def _robustness(plan: Plan, attack: str, trials: int, seed: int = 0) -> float:
    return compare([plan], attacks=attack, trials=trials, seed=seed).ranking[0].robustness.value


def orders(plans: list[Plan], seeds: int) -> None:
    """Set the robustness under `worst` beside that under the harshest built-in attack."""

    def row(plan: Plan) -> list[str]:
        kinds = [kind for kind in ON_NODES if kind != "disc" or plan.cyber.located.any()]
        built_in, kind = min((_robustness(plan, kind, 20), kind) for kind in kinds)
        began = time.perf_counter()
        found = [_robustness(plan, "worst", 1, seed) for seed in range(seeds)]
        took = (time.perf_counter() - began) / seeds
        sizes = f"{len(plan.cyber):,} + {len(plan.physical):,}"
        return [plan.name, sizes, f"{built_in:.3f} `{kind}`", _spread(found), f"{took:.1f} s"]

    print_table(["Plan", "Nodes", "Harshest built-in", "`worst`", "Time"], map(row, plans))


def sets(plans: list[Plan], seeds: int) -> None:
    """Give what survives the worst sets that the default time finds."""

    def cell(plan: Plan, size: int) -> str:
        found = [worst_attack(plan, size, seed=seed) for seed in range(seeds)]
        return _spread([each.share for each in found]) + (", proved" if all(f.proved for f in found) else "")

    rows = ([plan.name, *(cell(plan, size) for size in SIZES)] for plan in plans)
    print_table(["Plan", *(f"{size} routers" for size in SIZES)], rows)


@numba.njit
def plain_annealing(arrays, core, feed, weights, size, tries, heat, seed):
    """Return the least score that one chain finds, which swaps a router for any other and cools 30-fold."""
    np.random.seed(seed)  # noqa: NPY002
    routers, now, best = np.random.permutation(arrays.node_bounds[1]), np.inf, np.inf  # noqa: NPY002
    for number in range(tries):
        one, other = np.random.randint(size), np.random.randint(size, len(routers))  # noqa: NPY002
        routers[one], routers[other] = routers[other], routers[one]
        outcome = local_outcomes(arrays, core, routers[:size].reshape(1, size), np.inf)[0][0]
        if outcome[0] < 0:
            levels = np.zeros((1, len(core.alive)), dtype=np.uint16)
            levels[0][routers[:size]] = 1
            outcome[: len(weights)] = sweep(arrays, feed, levels, 1)[0, 0]
        score = (outcome[: len(weights)] * weights).sum()
        if score - now <= heat * 30 ** (-number / tries) * np.random.exponential():  # noqa: NPY002
            now, best = score, min(best, score)
        else:
            routers[one], routers[other] = routers[other], routers[one]
    return best


def plain_share(model: Model, size: int, seed: int) -> float:
    """Return the least share that plain annealing leaves, in one run at each of three temperatures."""
    core, weights = (
        Core.of(model.plan, model.arrays(), model.feed),
        model.scoring.weights / model.scoring.totals,
    )
    run = partial(plain_annealing, model.arrays(), core, model.feed, weights, size, STEPS * SETS_PER_STEP)
    return min(run(heat / len(model.plan.cyber), seed) for heat in (0.2, 0.6, 2))


def annealing(seeds: int) -> None:
    """Hold `worst_set` against the best of three plain runs, each of which tries as many sets."""

    def cell(model: Model, size: int) -> str:
        found = [worst_set(model, "cyber", size, 600, STEPS, seed, 2).parts for seed in range(seeds)]
        ours = model.scoring.exact_score(model.contingencies(np.array(found)))
        return f"{_spread(list(ours))}; {plain_share(model, size, 0):.3f}"

    plans = {f"ER, N = {size:,}": er_plan(size) for size in (300, 1000)}
    plans["German, `nearest`"] = german_plan("nearest")
    models = {name: model_spec("giant")(plan) for name, plan in plans.items()}
    rows = ([name, *(cell(model, size) for size in (5, 7, 10))] for name, model in models.items())
    print_table(["Share left: ours; plain", "5 routers", "7 routers", "10 routers"], rows)


def multiplex(folder: Path, seeds: int) -> None:
    """Score orders by the largest mutually connected component, which NetworkX finds for us."""
    tables = sorted(path for path in folder.glob("*.csv") if path.name != "nodes.csv")
    one, other = (read_network(path, nodes=folder / "nodes.csv") for path in tables)
    plan = Plan(one, other, [(position, other.position(node)) for position, node in enumerate(one.ids)])
    graphs, model = [one.to_networkx(), other.to_networkx()], model_spec("giant")(plan)

    def mutual(nodes: set[str]) -> list[set[str]]:
        for graph in graphs:
            if len(parts := list(nx.connected_components(graph.subgraph(nodes)))) > 1:
                return [each for part in parts for each in mutual(part)]
        return [nodes]

    def score(attack: str, seed: int) -> float:
        ready = with_worst_order(Attack(attack), model, seed, threads=thread_count(None))
        parts = mutual(set(one.ids))
        sizes = [max(map(len, parts))]
        for node in one.ids_at(Attacker(ready, plan).order(seed, 0)):
            if sizes[-1] > 1:
                parts = [
                    each for part in parts for each in (mutual(part - {node}) if node in part else [part])
                ]
                sizes.append(max(map(len, parts)))
        return sum(sizes[1:]) / sizes[0] / len(one)

    rows = (
        [f"`{kind}`", _spread([score(kind, seed) for seed in range(seeds)])]
        for kind in ("adaptive-degree", "worst")
    )
    print_table(["Attack", "Score"], rows)


def main() -> None:
    """Run the plans that ship, or those in the folders."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--germany", type=Path, metavar="FOLDER")
    parser.add_argument("--multiplex", type=Path, metavar="FOLDER")
    parser.add_argument("--annealing", action="store_true")
    parser.add_argument("--seeds", type=int, default=5)
    given, regular = parser.parse_args(), german_plan()
    print_machine()
    if given.annealing:
        annealing(given.seeds)
        return
    worst_attack(regular, 9, steps=1), _robustness(regular, "worst:steps=1", 1)  # Compiling is not timed.
    if given.multiplex:
        multiplex(given.multiplex, given.seeds)
    if given.germany:
        files = sorted(given.germany.glob("*.csv"))
        plans = [read_plan(regular.cyber, regular.physical, path, name=path.stem) for path in files]
        orders(plans, given.seeds)
        sets(plans, given.seeds)
    if not (given.germany or given.multiplex):
        hubs = read_network("scale-free:n=10000,exponent=2.5,min_degree=2,seed=1")
        large = er_plan(10_000).renamed("ER, regular")
        orders(
            [regular, large, allocate(hubs, large.physical, k=2, name="Scale-free and ER, regular")],
            given.seeds,
        )


if __name__ == "__main__":
    main()
