"""The model `supply` beside `giant`: the time of a curve, the German ranking, and what a search gains."""

import argparse
from functools import partial

import numpy as np
from measuring import er_plan, german_plan, print_machine, print_table, seconds

from designer import Network, Plan, Quantities, allocate, compare, optimize, read_network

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
    arguments = parser.parse_args()
    print_machine()
    if not arguments.grid:
        curves()
    source, *most = arguments.grid or ("sample:germany-grid", 75, 4)
    ranking(source, (int(most[0]), int(most[1])), arguments.seconds)
