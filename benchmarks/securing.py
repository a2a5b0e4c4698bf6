"""What `optimize --secure` reaches, beside two strategies and a plain greedy loop with the same time."""

import argparse
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from measuring import print_machine, print_table

from designer import Costs, Plan, allocate, compare, optimize, read_network, run_cascade
from designer.cascade import model_spec
from designer.cascade.worst.small_sets import ranked_sets
from designer.topology.geography import nearest

GERMANY = ("sample:germany-backbone", "sample:germany-grid", "Berlin,Hannover,Koeln,Stuttgart")
RUNS = [
    (*GERMANY, 54_000, 2),
    (*GERMANY, 60_000, 2),
    (*GERMANY, 60_000, 3),
    (
        "topohub:sndlib/nobel-germany",
        "sample:germany-grid",
        "5,1,2,6",
        100_000,
        2,
    ),  # Centres in four large cities.
]
NEARBY = 8  # The routers to which the greedy loop may move a link.


def greedy(plan: Plan, model: dict, secure: int, km: float, seconds: float) -> Plan:
    """Move one link of a bus that a worst set takes, while that lowers the worst losses within `km`."""
    spec, deadline = model_spec(model["model"], centres=model["centres"]), time.monotonic() + seconds
    routers = nearest(plan.physical.coordinates, plan.cyber.coordinates, NEARBY)

    def rank(tried: Plan) -> list[list[float]]:
        return [each.scores[:20].tolist() for each in ranked_sets(spec(tried), "cyber", secure, 2)]

    def moved(plan: Plan) -> Iterator[Plan]:
        for each in ranked_sets(spec(plan), "cyber", secure, 2):
            attack = "nodes:" + ",".join(plan.cyber.ids_at(each.sets[0]))
            left = set(run_cascade(plan, attack=attack, **model).survivors["physical"])
            for row, bus in enumerate(plan.links[:, 1]):
                for router in routers[bus] if plan.physical.ids[bus] not in left else ():
                    links = plan.links.copy()
                    links[row, 0] = router
                    tried = Plan(plan.cyber, plan.physical, links)
                    if len(tried.links) == len(links) and Costs.of(tried).kilometres <= km:
                        yield tried

    while time.monotonic() < deadline:
        now = rank(plan)
        cheapest_first = sorted(moved(plan), key=lambda tried: Costs.of(tried).kilometres)
        in_time = (tried for tried in cheapest_first if time.monotonic() < deadline)
        if not (better := next((tried for tried in in_time if rank(tried) > now), None)):
            break
        plan = better
    return replace(plan, name="greedy")


def rows(run: tuple, seconds: float, seed: int) -> Iterator[list[str]]:
    """Search one pair, and measure all its plans on new trials."""
    networks, km, secure = [read_network(source) for source in run[:2]], float(run[3]), int(run[4])
    model = {"model": "supply", "centres": run[2].split(",")} if run[2] else {"model": "giant", "centres": []}
    found = optimize(*networks, k=2, total_km=km, secure=secure, seconds=seconds, seed=seed, **model)
    plans = [allocate(*networks, strategy, k=2) for strategy in ("regular", "nearest")]
    plans += [greedy(plans[-1], model, secure, km, seconds), found.plan.renamed(f"secure {secure}")]
    table = compare(plans, trials=1000, seed=12345, **model).table.set_index("name")
    title = " + ".join(Path(source).stem.removeprefix("sample:") for source in run[:2]) + f", {km:,.0f} km"
    for plan in plans:
        scored = model_spec(model["model"], centres=model["centres"])(plan)
        intact = scored.scoring.exact_score(scored.contingencies(np.empty((1, 0), dtype=np.int64)))[0]
        whole, unit = (scored.basis.load_mw, "{:,.0f}") if scored.basis else (1, "{:.1%}")
        worst = [
            unit.format((intact - each.scores[0]) * whole) + ("" if each.proved else " (found)")
            for each in ranked_sets(scored, "cyber", 3, 2)
        ]
        own = table.loc[plan.name]
        yield [title, plan.name, f"{own.kilometres:,.0f}", *worst, f"{own.robustness:.3f}"]
        title = ""


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    names = ("CYBER", "PHYSICAL", "CENTRES", "KM", "SECURE")
    parser.add_argument("--pair", nargs=5, action="append", metavar=names, help="no centres: the model giant")
    arguments = parser.parse_args()
    print_machine()
    every = (row for run in arguments.pair or RUNS for row in rows(run, arguments.seconds, arguments.seed))
    print_table(["Pair", "Plan", "km", "Worst one", "Worst two", "Worst three", "Robustness"], every)
