"""The speed and memory of the engines and the store: `python benchmarks/speed.py [PART ...]`."""

import resource
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import baselines
import networkx as nx
import numpy as np
from measuring import er_plan, german_plan, print_machine, print_table, private_store, seconds

from designer import Attack, Plan, Store, allocate, compare, critical, read_network, run_cascade
from designer.allocator import PAPER_STRATEGIES
from designer.attacks import Attacker
from designer.cascade import model_spec
from designer.robustness.states import attack_levels

Rows = Iterator[list[str]]


def curves() -> None:
    """Time whole curves against loops over other libraries, which must give the same counts."""

    def row(name: str, plan: Plan, trials: int, repeats: int, libraries: int) -> list[str]:
        attacker = Attacker(Attack(), plan)
        expected = model_spec("giant")(plan).sweep(attack_levels(attacker, 0, range(repeats), 101), 101)
        ours = seconds(lambda: compare([plan], trials=trials), 3) / trials
        cells = []
        for library in (baselines.with_scipy, baselines.with_igraph, baselines.with_networkx)[:libraries]:
            loop, found = baselines.Loop(plan, library), []
            theirs = seconds(lambda: found.append(loop.curve(attacker.order(0, len(found)))), repeats)  # noqa: B023
            np.testing.assert_array_equal(found, expected)
            cells.append(f"{theirs * 1e3:,.0f} ms, {theirs / ours:,.0f}x")
        return [name, f"{ours * 1e3:.3g} ms", *cells, *["not run"] * (3 - libraries)]

    cases = [
        ("German pair", german_plan(), 5000, 5, 3),
        ("ER, N = 5,000", er_plan(5000), 500, 3, 3),
        ("ER, N = 100,000", er_plan(100_000), 200, 3, 2),
    ]
    print_table(["One curve", "`compare`", "SciPy", "igraph", "NetworkX"], (row(*case) for case in cases))


def _curve_cost(size: int, trials: int) -> tuple[float, float]:
    plan = er_plan(size)
    compare([german_plan()], trials=1)
    took = seconds(lambda: compare([plan], trials=trials, jobs=1)) / trials
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return took, peak / (1e6 if sys.platform == "darwin" else 1e3)


def scale() -> None:
    """Time a curve on one thread, and take the peak memory of a process that also made the networks."""

    def rows() -> Rows:
        unit = None
        for size, trials in [(100_000, 10), (100_000, 100), (1_000_000, 10)]:
            with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                took, megabytes = fresh.submit(_curve_cost, size, trials).result()
            unit = unit or took
            yield [f"{size:,}", str(trials), f"{took:.3g} s", f"{took / unit:.1f}x", f"{megabytes:.0f} MB"]

    print_table(["N", "Trials", "One curve, one thread", "Ratio", "Peak memory"], rows())


def single_failures() -> None:
    """Time `critical` at two sizes, on networks with short paths and with long ones."""

    def lattices(size: int) -> Plan:
        side = round(size**0.5)
        grid = read_network(nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)))
        return allocate(grid, grid, "regular", k=2, seed=1)

    def er(strategy: str, size: int) -> Plan:
        plan = er_plan(size)
        return allocate(plan.cyber, plan.physical, strategy, k=2, seed=1)

    def row(name: str, make: Callable[[int], Plan], layer: str) -> list[str]:
        small, large = (seconds(partial(critical, make(size), layer=layer), 5) for size in (10_000, 100_000))
        return [name, f"`{layer}`", f"{small:.2f} s", f"{large:.2f} s", f"{large / small:.1f}x"]

    cases = [(f"ER, `{strategy}`", partial(er, strategy), "both") for strategy in PAPER_STRATEGIES]
    cases += [("Lattices, `regular`", lattices, "both"), ("ER, `regular`", er_plan, "any")]
    print_table(["Plan", "Layer", "N = 10,000", "N = 100,000", "Ratio"], (row(*case) for case in cases))


def cypher() -> None:
    """Time a curve and single cascades inside Neo4j against the NetworkX loop, on a warm server."""

    def rows(store: Store) -> Rows:
        plans = [store.keep(er_plan(size)) for size in (5000, 50_000)]
        loop, order = (
            baselines.Loop(plans[0], baselines.with_networkx),
            Attacker(Attack(), plans[0]).order(0, 0),
        )
        for p in (0.5, 0.3):
            runs = [partial(run_cascade, plan, p=p, engine="cypher", store=store) for plan in plans]
            for run in runs * 2:
                run()
            small, large = (seconds(run, 5) for run in runs)
            theirs = seconds(partial(loop.cascade, order, p), 5)
            yield [
                str(p),
                f"{small:.2f} s",
                f"{small / theirs:.1f}x",
                f"{large:.2f} s",
                f"{large / small:.1f}x",
            ]

    def curve(store: Store) -> list[str]:
        plan = store.keep(german_plan())
        run = partial(compare, [plan], trials=30, engine="cypher", store=store)
        loop, attacker = baselines.Loop(plan, baselines.with_networkx), Attacker(Attack(), plan)
        run()
        ours, theirs = (
            seconds(run, 3) / 30,
            seconds(lambda: [loop.curve(attacker.order(0, n)) for n in range(10)]) / 10,
        )
        return [f"{ours:.3f} s", f"{theirs:.3f} s", f"{ours / theirs:.1f}x"]

    with private_store() as store:
        print_table(["A German curve in Cypher", "NetworkX", "Ratio"], [curve(store)])
        print_table(["p", "N = 5,000", "Against NetworkX", "N = 50,000", "Against N = 5,000"], rows(store))


def storage() -> None:
    """Time storing a network, reading it back and deleting it, after one warming round."""

    def round_trip(store: Store, edges: int, seed: int) -> list[float]:
        network = read_network(f"er:n={edges // 2},degree=4,seed={seed}", name=f"network-{seed}")
        by_name = (partial(step, network.name) for step in (store.network, store.delete))
        return [seconds(step) for step in (partial(store.save, network), *by_name)]

    with private_store() as store:
        round_trip(store, 100_000, 0)
        small, large = (round_trip(store, edges, edges) for edges in (100_000, 1_000_000))
    jobs = zip(("Storing", "Reading back", "Deleting"), small, large, strict=True)
    rows = ([job, f"{one:.1f} s", f"{ten:.1f} s", f"{ten / one:.1f}x"] for job, one, ten in jobs)
    print_table(["Job", "100,000 edges", "1,000,000", "Ratio"], rows)


def command() -> None:
    """Time the whole `compare` command against importing the numerical libraries."""

    def timed(code: str, *arguments: str) -> float:
        line = [sys.executable, "-c", code, *arguments]
        return seconds(partial(subprocess.run, line, check=True, capture_output=True))

    with private_store() as store:
        names = [store.keep(german_plan(strategy)).name for strategy in PAPER_STRATEGIES]
        comparing = ("from designer.cli import main; main()", "compare", *names, "--trials", "200")
        # In turns, so that a busy moment of the machine slows both alike. The first pair warms the caches.
        pairs = [(timed(*comparing), timed("import numpy, scipy, pandas, numba")) for _ in range(12)]
    ours, floor = np.median(pairs[1:], axis=0)
    print_table(
        ["`compare`, three German plans", "`import numpy, scipy, pandas, numba`", "Ratio"],
        [[f"{ours:.2f} s", f"{floor:.2f} s", f"{ours / floor:.1f}x"]],
    )


PARTS = {part.__name__: part for part in (curves, scale, single_failures, cypher, storage, command)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - PARTS.keys():
        sys.exit(f"No part {', '.join(unknown)}. Choose from: {', '.join(PARTS)}.")
    print_machine()
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
