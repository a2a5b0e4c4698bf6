"""The time of `compare` under events on the German pair, by the number of events and of battery sizes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from measuring import german_plan, print_machine, print_table, seconds

from designer import Plan, allocate, compare
from designer.topology import geography

CENTRES = ("Koeln", "Berlin", "Hannover", "Stuttgart")
BATTERIES = {"all 8 h": np.full(50, 8.0), "50 sizes, 1 to 50 h": np.arange(1.0, 51)}


def storms(plan: Plan, count: int) -> pd.DataFrame:
    """Return storms that each take 3 lines, a bus and a router near one place, for 6 to 96 hours."""
    random, grid, rows = np.random.default_rng(1), plan.physical, []
    parts = {  # The names and the places of each kind, and how many of it a storm takes.
        "physical": (grid.ids, grid.coordinates, 1),
        "physical-edges": (
            list(map(grid.edge_name, range(len(grid.edges)))),
            grid.coordinates[grid.edges[:, 0]],
            3,
        ),
        "cyber": (plan.cyber.ids, plan.cyber.coordinates, 1),
    }
    for layer, (names, places, taken) in parts.items():
        nearest = [np.argsort(geography.kilometres(places, at))[: 8 * taken] for at in grid.coordinates]
        for storm, centre in enumerate(np.random.default_rng(2).integers(len(grid), size=count)):
            hit = random.choice(nearest[centre], taken, replace=False)
            rows += [(storm, layer, names[at], random.choice([6, 12, 24, 48, 96]), 1 / count) for at in hit]
    return pd.DataFrame(rows, columns=["event", "layer", "id", "hours", "frequency"])


def rows(folder: Path) -> Iterator[list[str]]:
    """Time each plan from the file to the ranking, with the ideal and the worst losses."""
    two_way = german_plan("nearest")
    fed = allocate(two_way.cyber, two_way.physical, "nearest", k=2, feeders=1)
    for count in (100, 10_000, 100_000):
        storms(two_way, count).to_csv(folder / f"{count}.csv", index=False)
    for links, plan in (("two-way", two_way), ("one feeder", fed)):
        for name, hours in BATTERIES.items():
            routers = replace(plan.cyber, quantities=replace(plan.cyber.quantities, battery_hours=hours))
            run = partial(compare, [replace(plan, cyber=routers)], model="supply", centres=CENTRES)
            _, few, many = (
                seconds(partial(run, attacks=f"events:{folder}/{count}.csv"), repeats)
                for count, repeats in ((100, 1), (10_000, 3), (100_000, 1))
            )
            yield [links, name, f"{few:.1f} s", f"{many / few:.1f}x"]


if __name__ == "__main__":
    print_machine()
    with TemporaryDirectory() as scratch:
        print_table(["Links", "Batteries", "10,000 events", "Ten times the events"], rows(Path(scratch)))
