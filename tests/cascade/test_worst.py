"""The searches for the worst set and the worst order, compared with an exhaustive search."""

from itertools import combinations, count, permutations

import networkx as nx
import numpy as np
import pytest
import reference
from examples import germany, path, plans, seeds, six_node, sturdy_plans, targets
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from designer import (
    Attack,
    InputError,
    Network,
    Plan,
    allocate,
    compare,
    read_network,
    run_cascade,
    worst_attack,
)
from designer.attacks import removed_count
from designer.attacks.attack import ON_NODES
from designer.cascade import model_spec
from designer.cascade.worst import orders, sets, with_worst_order
from designer.cascade.worst.annealing import anneal, best_starts
from designer.cascade.worst.curves import RobustnessCache
from designer.topology.parts import Parts


def small(most):
    return plans(most) | sturdy_plans(most)


def robustness(plan, attack, **options):
    return compare([plan], attacks=attack, **{"trials": 1} | options).ranking[0].robustness.value


@settings(max_examples=40)
@given(small(5), targets, st.integers(1, 2))
def test_a_proved_set_is_the_worst_by_the_plain_rules(plan, layer, size):
    parts = reference.parts(plan, layer)
    assume(size <= len(parts) <= 14)
    found = worst_attack(plan, size, layer=layer)
    assert (found.proved, len(found.targets)) == (True, size)
    assert found.share == pytest.approx(
        min(reference.share(plan, each) for each in combinations(parts, size))
    )
    reference.assert_follows_the_rules(found.cascade)
    left = [len(ids) / len(plan.network(name)) for name, ids in found.cascade.survivors.items()]
    assert found.share == pytest.approx(np.mean(left))


@settings(max_examples=30)
@given(sturdy_plans(), st.sampled_from(["both", "edges", "any"]), st.integers(2, 3), seeds)
def test_annealing_alone_finds_the_proved_worst_set(plan, layer, size, seed):
    assume(len(Parts(plan).of(layer)) > size)
    problem = sets._SetProblem(model_spec("giant")(plan), layer, size)
    problem.chains = 32
    *_, best = anneal(problem, best_starts(problem, [problem.targets[:size].astype(np.int32)]), [16], seed, 1)
    assert best.scores[0] == worst_attack(plan, size, layer=layer, steps=10**6).share


@settings(max_examples=40)
@given(
    small(7), st.sampled_from(["cyber", "physical", "cyber-edges", "links"]), st.sampled_from([4, 101]), seeds
)
def test_the_search_finds_the_worst_of_all_orders(plan, layer, points, seed):
    parts = reference.parts(plan, layer)
    assume(len(parts) <= 7)
    sizes = [removed_count(point / (points - 1), len(parts)) for point in range(points)]
    weights = np.bincount(sizes, np.pad(np.ones(points - 2), 1, constant_values=0.5)) / (points - 1)
    weighted_share = {
        frozenset(each): weights[size] * reference.share(plan, each)
        for size in range(len(parts) + 1)
        for each in combinations(parts, size)
    }
    least = min(
        sum(weighted_share[frozenset(order[:n])] for n in range(len(parts) + 1))
        for order in permutations(parts)
    )
    assert robustness(plan, Attack("worst", layer), points=points, seed=seed) == pytest.approx(least)


@given(plans(), targets, st.sampled_from([2, 7, 101]), seeds)
def test_cached_prefixes_change_no_score(plan, layer, points, seed):
    parts, random = Parts(plan).of(layer), np.random.default_rng(seed)
    assume(len(parts))
    cache, model = RobustnessCache(model_spec("giant")(plan), layer, points), model_spec("giant")(plan)
    sizes = [removed_count(point / (points - 1), len(parts)) for point in range(points)]
    for _ in range(3):
        some = np.array([random.permutation(parts) for _ in range(4)])
        scores = {size: model.scoring.exact_score(model.contingencies(some[:, :size])) for size in set(sizes)}
        plain = np.trapezoid([scores[size] for size in sizes], dx=1 / (points - 1), axis=0)
        assert cache.robustness(some) == pytest.approx(plain)


@pytest.mark.parametrize("layer", ["cyber", "physical", "both"])
@pytest.mark.parametrize("strategy", ["regular", "nearest", "unidirectional"])
def test_even_with_no_steps_the_search_is_no_milder_than_a_built_in_attack(strategy, layer):
    plan = allocate(*germany(), strategy, k=2)
    mildest = min(robustness(plan, Attack(kind, layer), trials=30) for kind in ("random", *ON_NODES))
    assert robustness(plan, f"worst:steps=0@{layer}") <= mildest


def test_the_search_finds_far_more_harm_than_any_built_in_attack():
    plan = allocate(*germany(), "regular", k=2, seed=1)
    assert robustness(plan, "worst:steps=20") < 0.6 * robustness(plan, "degree", trials=30)
    found = worst_attack(plan, 5, steps=30)
    assert (round(found.share, 3), found.proved, found.steps) == (0.444, False, 30)


def test_the_search_improves_on_the_built_in_attacks_where_single_moves_are_too_small():
    plan = allocate(*(read_network(f"er:n=2000,degree=4,seed={seed}") for seed in (1, 2)), k=2)
    start, searched = (robustness(plan, f"worst:steps={steps}") for steps in (0, 5))
    assert searched < start < robustness(plan, "adaptive-degree")


@pytest.mark.parametrize("layer", ["physical-edges", "physical"])
def test_the_search_finds_a_minimum_cut(layer):
    """No four of the five lines between two lattices do any harm."""
    lattices = nx.disjoint_union(*[nx.grid_2d_graph(20, 20)] * 2)
    lattices.add_edges_from((node, node + 400) for node in (45, 133, 210, 287, 354))
    grid = read_network(lattices)
    plan = Plan(path(1), grid, [], autonomous={"cyber": [0], "physical": range(800)})
    assert len(worst_attack(plan, 5, layer=layer, steps=0).cascade.survivors["physical"]) <= 400


def test_the_search_combines_groups_that_do_harm_apart():
    """The best of three long runs of plain annealing also leaves 553 of the 600 nodes."""
    plan = allocate(*(read_network(f"er:n=300,degree=4,seed={seed}") for seed in (1, 2)), k=2, seed=1)
    assert round(600 * worst_attack(plan, 10, steps=48).share) <= 553


def test_a_large_set_is_improved_as_an_order_is(monkeypatch):
    plan = allocate(*(read_network(f"er:n=1000,degree=4,seed={seed}") for seed in (1, 2)), k=2)
    share = worst_attack(plan, 200, steps=20).share
    monkeypatch.setattr(sets, "_LARGE_SET", 201)
    assert share < worst_attack(plan, 200, steps=20).share - 0.02


def test_steps_and_seed_fix_the_result_whatever_the_threads():
    plan = allocate(*germany(), "random", k=2)

    def found(seed, threads):
        orders._order_cache.cache_clear()
        order = with_worst_order(
            Attack("worst", steps=3), model_spec("giant")(plan), seed, threads=threads
        ).order
        return order.tolist(), worst_attack(plan, 9, steps=3, seed=seed, jobs=threads).targets

    assert found(1, 1) == found(1, 3) != found(2, 1)


def test_a_timed_search_is_repeated_by_its_steps():
    plan = allocate(*germany(), "regular", k=2)
    timed = worst_attack(plan, 30, layer="physical", seconds=0.1)
    assert not timed.proved
    assert worst_attack(plan, 30, layer="physical", steps=timed.steps).targets == timed.targets


def test_ctrl_c_gives_the_worst_set_so_far(monkeypatch):
    mutate, calls = sets._SetProblem.mutate, count()

    def interrupted(*arguments):
        if next(calls) == 40:
            raise KeyboardInterrupt
        return mutate(*arguments)

    monkeypatch.setattr(sets._SetProblem, "mutate", interrupted)
    assert worst_attack(allocate(*germany(), k=2), 7, steps=100, jobs=1).steps == 2


def test_a_set_that_leaves_nothing_is_proved():
    star = Plan(path(60), Network(["x"], []), [(node, 0) for node in range(60)])
    found = worst_attack(star, 20, layer="both", steps=50)
    assert (found.share, found.proved, found.attacked["physical"]) == (0, True, ("x",))


def test_a_cascade_takes_the_start_of_the_order_that_compare_uses():
    plan, attack = allocate(*germany(), k=2), "worst:steps=2"
    point = compare([plan], attacks=attack, trials=2, seed=5).ranking[0].curve[90]
    assert len(run_cascade(plan, p=0.9, attack=attack, seed=5).survivors["physical"]) == round(
        571 * point.physical
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": 7}, "size of an attack on cyber nodes must be from 1 to 6"),
        ({"size": 0}, "from 1 to 6"),
        ({"layer": "lines"}, 'no layer "lines". Did you mean "links"'),
        ({"seconds": -1}, "seconds"),
        ({"engine": "cypher"}, "needs a store"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(InputError, match=message):
        worst_attack(six_node(), **{"size": 1} | options)
