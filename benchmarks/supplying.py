"""The model `supply` beside `giant`: the time of curves and of small failures, and the German ranking."""

import argparse
from collections.abc import Callable
from functools import partial

import networkx as nx
import numpy as np
from measuring import er_plan, german_plan, print_machine, print_table, seconds

from designer import (
    Network,
    Plan,
    Quantities,
    allocate,
    compare,
    critical,
    optimize,
    read_network,
    worst_attack,
)

CENTRES = ("Koeln", "Berlin", "Hannover", "Stuttgart")
SUPPLY = {"model": "supply", "centres": CENTRES}
FRESH = {"trials": 20_000, "seed": 12345}


def powered(plan: Plan, plants: float) -> Plan:
    """Give every bus a random load, and a share of them half as much generation again as all need."""
    random, size = np.random.default_rng(0), len(plan.physical)
    quantities = Quantities(
        load=random.exponential(size=size), generation=(random.random(size) < plants) * 1.5 / plants
    )
    return Plan(
        plan.cyber, Network(plan.physical.ids, plan.physical.edges, quantities=quantities), plan.links
    )


def curves() -> None:
    """Time `compare` under both models in turns, so that a busy moment of the machine slows both alike."""

    def row(name: str, plan: Plan, trials: int, centres: tuple[str, ...]) -> list[str]:
        models = ({}, {"model": "supply", "centres": centres}, {"model": "supply"})
        runs = [partial(compare, [plan], trials=trials, **model) for model in models]
        giant, *others = np.median([list(map(seconds, runs)) for _ in range(8)][1:], axis=0)
        return [name, *(f"{each / giant:.2f}x" for each in others)]

    cases = [("German", german_plan(), 5000, CENTRES)]
    for size, trials in ((5000, 500), (100_000, 20)):
        for plants in (0.2, 0.002):
            name = f"ER, N = {size:,}, plants on {100 * plants:g}%"
            cases.append((name, powered(er_plan(size), plants), trials, ("0", "1", "2", "3")))
    print_table(["Pair", "Four centres", "No centre"], (row(*case) for case in cases))


def in_turns(runs: list[Callable[[], object]]) -> list[float]:
    """Return the median seconds of each run. They take turns, and the first round is not counted."""
    return list(np.median([list(map(seconds, runs)) for _ in range(4)][1:], axis=0))


def small_failures() -> None:
    """Time `critical` at two sizes and all pairs of the German nodes, under `supply` and under `giant`."""

    def lattices(size: int) -> Plan:
        side = round(size**0.5)
        grid = read_network(nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)))
        return allocate(grid, grid, "regular", k=2, seed=1)

    def few_routers(size: int) -> Plan:
        return allocate(read_network("er:n=50,degree=6,seed=1"), er_plan(size).physical, k=2, seed=1)

    def row(name: str, make: Callable[[int], Plan], plants: float, centres: str, layer: str) -> list[str]:
        small, large = (partial(critical, powered(make(n), plants), layer=layer) for n in (3000, 30_000))
        supply = {"model": "supply", "centres": list(centres)}
        one, ten, giant = in_turns([partial(small, **supply), partial(large, **supply), large])
        times = f"{one:.3f} s", f"{ten:.2f} s", f"{ten / one:.1f}x", f"{ten / giant:.1f}x"
        return [name, f"{100 * plants:g}%", str(len(centres)), f"`{layer}`", *times]

    cases = [
        ("ER", er_plan, 0.2, "0123", "both"),
        ("ER", er_plan, 0.2, "", "both"),
        ("ER", er_plan, 0.002, "0123", "any"),
        ("Lattices", lattices, 0.002, "0123", "both"),
        ("50 routers and ER", few_routers, 0.2, "0123", "any"),
    ]
    columns = ["Pair", "Plants", "Centres", "Layer", "N = 3,000", "N = 30,000", "Ratio", "Against `giant`"]
    print_table(columns, (row(*case) for case in cases))

    def pairs(strategy: str) -> list[str]:
        run = partial(worst_attack, german_plan(strategy), 2, layer="both", seconds=600)
        supply, giant = in_turns([partial(run, **SUPPLY), run])
        return [f"`{strategy}`", f"{supply:.2f} s", f"{supply / giant:.1f}x"]

    print_table(["All German pairs", "`supply`", "Against `giant`"], map(pairs, ("regular", "nearest")))


def searched(cyber: Network, physical: Network, ports: tuple[int, int], time: float) -> list[Plan]:
    """Search at k = 2 under each model."""
    search = partial(
        optimize, cyber, physical, k=2, cyber_ports=ports[0], physical_ports=ports[1], seconds=time
    )
    return [search(name="Optimised for `giant`").plan, search(name="Optimised for `supply`", **SUPPLY).plan]


def ranking(physical: str, ports: tuple[int, int], time: float) -> None:
    """Rank the strategies and both optimised plans under each model, on trials that no search saw."""
    networks = read_network("sample:germany-backbone"), read_network(physical)
    strategies = ["regular", "random", "degree", *["nearest"] * bool(networks[1].located.all())]
    plans = [allocate(*networks, each, k=2, seed=1, name=f"`{each}`") for each in strategies]
    plans += searched(*networks, ports, time)
    rankings = [compare(plans, **FRESH, **model).ranking for model in ({}, {"model": "supply"}, SUPPLY)]
    cells = [
        {row.name: f"{row.robustness.value:.3f} ({at})" for at, row in enumerate(each, 1)}
        for each in rankings
    ]
    print_table(
        ["Plan", "`giant`", "`supply`, no centre", "`supply`, four centres", "MW"],
        ([row.name, *(each[row.name] for each in cells), f"{row.served_mw:,.0f}"] for row in rankings[-1]),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument(
        "--grid", nargs=3, metavar=("SOURCE", "CYBER_PORTS", "PHYSICAL_PORTS"), help="rank on this alone"
    )
    parser.add_argument("--small-failures", action="store_true", help="time these alone")
    arguments = parser.parse_args()
    print_machine()
    if not arguments.grid:
        small_failures()
        if arguments.small_failures:
            parser.exit()
        curves()
    source, *most = arguments.grid or ("sample:germany-grid", 75, 4)
    ranking(source, (int(most[0]), int(most[1])), arguments.seconds)
