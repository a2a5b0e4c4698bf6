import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import reference
from examples import germany, path, with_quantities

from designer import InputError, Network, Plan, Quantities, allocate, compare, frontier, optimize, with_along

SUPPLY = {"model": "supply", "centres": ["Berlin", "Hannover", "Koeln", "Stuttgart"]}
pytestmark = pytest.mark.usefixtures("few_trials")


def megawatts(found):
    return [worst.worst_loss_mw for worst in found.contingencies]


def small_pair(seed):
    """Four routers with two centres, and seven buses with two plants. Both have cut nodes and rings."""
    random = np.random.default_rng(seed)

    def network(size, **quantities):
        edges = [(node, random.integers(node)) for node in range(1, size)]
        edges += random.integers(size, size=(size // 2, 2)).tolist()
        return Network([f"n{node}" for node in range(size)], edges, quantities=Quantities(**quantities))

    plants = [999, 0, 0, 999, 0, 0, 0]
    return network(4, centres=[0, 1]), network(7, load=random.integers(1, 100, 7), generation=plants)


def least_served(plan):
    routers = reference.parts(plan, "cyber")
    return [
        min(reference.supplied(plan, each)[2] for each in itertools.combinations(routers, n)) for n in (1, 2)
    ]


@pytest.mark.parametrize("seed", range(4))
def test_one_more_link_is_the_most_secure_of_all_by_the_plain_rules(seed):
    cyber, physical = small_pair(seed)
    built = allocate(cyber, physical, "regular", links=9, seed=seed)
    best = max(
        least_served(Plan(cyber, physical, [*built.links, link]))
        for link in itertools.product(range(4), range(7))
    )
    found = optimize(cyber, physical, keep=built, add=1, secure=2, model="supply", steps=8)
    assert least_served(found.plan) == best
    assert megawatts(found) == pytest.approx(physical.quantities.load.sum() - np.array(best))


def test_the_german_pair_loses_nothing_to_one_router_and_little_to_two_on_the_cable_of_nearest():
    found = optimize(*germany(), k=2, total_km=54_000, secure=2, steps=6, **SUPPLY)
    assert megawatts(found)[0] == 0
    assert 0 < megawatts(found)[1] <= 2_044
    assert (len(found.plan.links), found.secure, found.plan.parameters["secure"]) == (1142, 2, 2)
    assert found.costs.kilometres <= 54_000
    assert (found.baseline, round(megawatts(found.against[0])[1])) == ("nearest", 6_570)
    assert compare([found.plan], trials=2, **SUPPLY).ranking[0].contingencies == found.contingencies


def test_the_same_steps_give_the_same_secure_plan_on_any_number_of_threads():
    one, three = (optimize(*germany(), k=2, secure=1, steps=2, jobs=jobs) for jobs in (1, 3))
    assert one.plan == three.plan
    assert one.contingencies[0].physical_lost == 0


def test_the_loss_counts_the_buses_that_are_cut_off():
    """Bus n1 has no load, but n2 and n3 are fed through it. The one spare link must go to n1."""
    cyber = with_quantities(path(2), centres=[0, 1])
    edges = [(0, 1), (1, 2), (1, 3), (0, 4)]
    loads = Quantities(load=[0, 0, 30, 30, 50], generation=[200, 0, 0, 0, 0])
    grid = Network([f"n{bus}" for bus in range(5)], edges, quantities=loads)
    built = Plan(cyber, grid, [(0, 0), (1, 0), (0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (1, 4)])
    found = optimize(cyber, grid, keep=built, add=1, secure=1, model="supply", steps=4)
    assert [link.physical for link in found.added] == ["n1"]
    assert (megawatts(found)[0], found.contingencies[0].parts) == (50, ("n1",))


def test_two_links_that_share_a_line_are_not_two_paths():
    cyber = with_quantities(Network("xyz", [(0, 1), (1, 2), (2, 0)]), centres=[0, 1, 2])
    grid = Network(
        "abc", [(0, 1), (1, 2), (2, 0)], quantities=Quantities(load=[0, 9, 0], generation=[9, 0, 0])
    )
    built = Plan(cyber, grid, [(0, 0), (1, 0), (2, 0), (0, 1), (0, 2)], name="built")
    built = with_along(built, pd.DataFrame({"layer": ["link"], "id": ["x--b"], "along": ["a--b"]}))
    quotes = pd.DataFrame(
        [("y", "b", "a--b", 1), ("z", "b", "a--c", 5), ("z", "b", "b--c", 5)],
        columns=["cyber", "physical", "along", "cost"],
    )
    options = {"keep": built, "candidates": quotes, "layer": "physical-edges", "model": "supply", "secure": 1}
    found = optimize(cyber, grid, budget=5, steps=6, **options)
    assert ([link.cyber for link in found.added], found.cost, len(found.plan.along)) == (["z"], 5, 3)
    assert (megawatts(found)[0], megawatts(found.against[-1])[0]) == (0, 9)
    poor = optimize(cyber, grid, budget=4, steps=6, **options)
    assert (megawatts(poor)[0], poor.contingencies[0].parts) == (9, ("a--b",))
    assert (
        compare([replace(poor.plan, along=())], model="supply", layer="physical-edges")
        .ranking[0]
        .contingencies[0]
        .worst_loss
        == 0
    )


def test_each_plan_of_a_secure_frontier_is_at_least_as_secure_as_the_cheaper_one():
    found = frontier(*small_pair(1), plans=3, steps=4, trials=4, secure=3, model="supply")
    losses = [megawatts(point) for point in found.plans]
    assert [len(each) for each in losses] == [3] * 3
    assert losses[0] > losses[1] >= losses[2]


def test_what_cannot_be_secured_is_refused():
    with pytest.raises(InputError, match="`secure` must be from 0 to 5, not 6"):
        optimize(*germany(), k=2, secure=6)
    with pytest.raises(InputError, match="the model flow is too slow for `secure`"):
        frontier(*germany(), secure=1, model="flow")


def test_the_command_names_the_failures_that_the_budget_leaves(cli, query):
    pair = "sample:germany-backbone sample:germany-grid"
    run = cli(f"optimize {pair} --name thin --k 1.2 --feeders 1 --secure 1 --steps 1 --json")
    (router,) = run.json["contingencies"][0]["parts"]
    assert (run.json["whole_links"], run.json["feeders"]) == (685, 50)
    assert f'with the failure of "{router}"' in " ".join(run.err.split())


def test_it_secures_a_plan_of_which_the_attack_leaves_nothing():
    cyber, physical = small_pair(0)
    built = allocate(cyber, physical, "regular", links=9)
    found = optimize(
        cyber, physical, keep=built, add=3, secure=1, model="supply", attacks="nodes:n0,n1", steps=8
    )
    assert megawatts(found)[0] == 8 < megawatts(found.against[0])[0]  # No three links leave less.
