"""What `optimize` reaches under a budget of cable and five threats; and what it does at 100,000 nodes."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measuring import print_machine, print_table
from scipy.spatial import KDTree

from designer import Costs, Network, allocate, compare, optimize, read_network

PAIRS = [
    ("sample:germany-backbone", "sample:germany-grid", "75", "4", "51000", "110000"),
    ("topohub:sndlib/nobel-germany", "sample:germany-grid", "110", "4", "90000", "190000"),
]
THREATS = ["`random`", "`random@physical`", "`disc@both`", "`degree`", "`worst`"]
LARGE = 100_000


def threat_rows(pair: list[str], seconds: float, seed: int) -> Iterator[list[str]]:
    """Optimise one pair for each objective, and measure it on new trials and a new search."""
    networks, numbers = [read_network(source) for source in pair[:2]], list(map(int, pair[2:]))
    shared = {"k": 2, "estimate_coordinates": True}
    options = {"cyber_ports": numbers[0], "physical_ports": numbers[1], "seconds": seconds, "seed": seed}
    plans = [allocate(*networks, "regular", k=2), allocate(*networks, "nearest", **shared)]
    for objective, km in zip(("mean", "regret"), numbers[2:], strict=True):
        found = optimize(*networks, total_km=km, objective=objective, attacks="all", **shared, **options)
        plans.append(found.plan.renamed(f"{objective}, {km:,} km, {found.seconds:.0f} s"))
    result = compare(plans, attacks="all", trials=4000, seed=12345)
    title = " + ".join(Path(source).stem.removeprefix("sample:") for source in pair[:2])
    for plan in plans:
        figures = [under.of(plan.name).figure.value for under in result.by_attack]
        cells = [f"{figure:.3f}" for figure in figures]
        yield [title, plan.name, f"{Costs.of(plan).kilometres:,.0f}", *cells, f"{np.mean(figures):.4f}"]
        title = ""


def scattered(kind: str, seed: int) -> Network:
    """Scatter nodes over a country, and join them at random or each to its four nearest."""
    places = np.random.default_rng(seed).random((LARGE, 2)) * [9, 7] + [6, 47]
    if kind == "random":
        edges = read_network(f"er:n={LARGE},degree=4,seed={seed}").edges
    else:
        edges = np.column_stack(
            [np.arange(LARGE).repeat(4), KDTree(places).query(places, 5)[1][:, 1:].ravel()]
        )
    return Network(list(map(str, range(LARGE))), edges, coordinates=places)


def large_row(kind: str, seconds: float, total_km: float | None = None) -> list[object]:
    """Optimise a large pair for random failures."""
    found = optimize(scattered(kind, 1), scattered(kind, 2), k=2, total_km=total_km, seconds=seconds)
    low, high = found.gain.interval
    gain = f"{found.gain.value:+.4f} ({low:.4f} to {high:.4f}) over `{found.baseline}`"
    budget = f"{total_km:,} km" if total_km else "none"
    return [kind, budget, seconds, f"{found.seconds:.1f}", found.steps, "-" if found.out_of_time else gain]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=90)
    parser.add_argument("--seed", type=int, default=0)
    names = ("CYBER", "PHYSICAL", "CYBER_PORTS", "PHYSICAL_PORTS", "MEAN_KM", "REGRET_KM")
    parser.add_argument("--pair", nargs=6, action="append", metavar=names, help="in place of all else")
    arguments = parser.parse_args()
    print_machine()
    rows = (
        row
        for pair in arguments.pair or PAIRS
        for row in threat_rows(pair, arguments.seconds, arguments.seed)
    )
    print_table(["Pair", "Plan", "km", *THREATS, "Mean"], rows)
    if not arguments.pair:
        runs = [("nearest", 5), ("nearest", 120), ("nearest", 120, 450_000), ("random", 120)]
        print_table(
            ["Edges", "Cable", "Seconds", "Taken", "Steps", "Gain"], (large_row(*run) for run in runs)
        )
