"""The fast path for small contingencies gives the outcome of a full cascade, or else reports -1."""

import numpy as np
import pytest
from examples import germany, path, plans, powered, seeds, sturdy_plans, targets, with_quantities
from hypothesis import given, settings
from hypothesis import strategies as st

from designer import Network, Plan, allocate, read_network
from designer.cascade import Model, model_spec
from designer.cascade.core import Core
from designer.cascade.local import local_outcomes
from designer.topology.parts import Parts


def assert_exact(plan, sets, name="giant", **options):
    """Check the outcomes of `sets` against full cascades. Return the share that needed no full cascade."""
    model = model_spec(name, **options)(plan)
    whole, _ = Model._contingencies(model, sets)
    np.testing.assert_array_equal(model.contingencies(sets), whole)
    outcomes, _ = local_outcomes(
        model.arrays(plan.size + 1), Core.of(plan, model.arrays(), model.feed), sets, np.inf
    )
    return (outcomes[:, 0] >= 0).mean()


def random_sets(plan, target, size, seed, count=30):
    random, parts = np.random.default_rng(seed), Parts(plan).of(target)
    return np.array([random.permutation(parts)[:size] for _ in range(count)])


@settings(max_examples=300)
@given(plans() | sturdy_plans(20), targets, st.integers(0, 5), seeds)
def test_small_awkward_plans(plan, target, size, seed):
    assert_exact(plan, random_sets(plan, target, size, seed))


@settings(max_examples=300)
@given(powered(plans() | sturdy_plans(20)), targets, st.integers(0, 5), seeds)
def test_small_awkward_plans_under_supply(plan, target, size, seed):
    sets = random_sets(plan, target, size, seed)
    local_share = assert_exact(plan, np.hstack([sets, sets[:, :2]]), "supply")  # Repeats change nothing.
    assert local_share == 1 or not len(plan.cyber.quantities.centres)


@pytest.mark.parametrize("centres", [(), ("Koeln", "Berlin", "Hannover", "Stuttgart")])
@pytest.mark.parametrize("strategy", ["unidirectional", "nearest"])
@pytest.mark.parametrize(("target", "size"), [("cyber", 3), ("physical", 20), ("any", 200)])
def test_the_german_pair_under_supply(centres, strategy, target, size):
    plan = allocate(*germany(), strategy, k=2)
    assert assert_exact(plan, random_sets(plan, target, size, 0, 200), "supply", centres=centres) > 0.8


def test_a_small_plant_is_not_rounded_away_beside_many_without_limit():
    grid = with_quantities(path(5001), load=[0.3] * 5001, generation=[0.1] + [np.inf] * 5000)
    plan = Plan(path(1), grid, [], autonomous={"cyber": [0], "physical": range(5001)})
    sets = np.array([[2], [3], [5001]])
    assert assert_exact(plan, sets, "supply") == assert_exact(plan, np.arange(2, 5002)[None], "supply") == 1


@pytest.mark.parametrize("strategy", ["regular", "random", "unidirectional", "nearest"])
@pytest.mark.parametrize(("target", "size"), [("cyber", 3), ("physical", 20), ("any", 60)])
def test_most_small_failures_stay_local(strategy, target, size):
    plan = allocate(*germany(), strategy, k=2)
    assert assert_exact(plan, random_sets(plan, target, size, 0, 200)) > 0.8


def test_a_plan_that_has_lost_many_nodes_with_no_attack():
    pair = (read_network(f"er:n=400,degree=4,seed={seed}") for seed in (1, 2))
    plan = allocate(*pair, "random", k=1.3)
    assert assert_exact(plan, Parts(plan).of("any")[:, None]) > 0.8


def test_a_failure_that_lets_a_lost_component_win_is_left_to_the_whole_cascade():
    two_paths = Network("abcdefg", [(0, 1), (1, 2), (2, 3), (4, 5), (5, 6)])
    plan = Plan(two_paths, Network(["x"], []), [(node, 0) for node in range(7)])
    # When b fails, the path e-f-g is larger than the 2 connected nodes that are left of a-b-c-d.
    assert model_spec("giant")(plan).contingencies(np.array([[1]])).tolist() == [[3, 1]]
