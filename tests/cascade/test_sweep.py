"""The sweep over all values of p gives the same outcomes as a separate cascade for each."""

import numpy as np
import pytest
from examples import attacks, germany, plans, seeds
from hypothesis import given, settings
from hypothesis import strategies as st

from designer import Attack, Network, allocate, read_network, with_autonomous
from designer.attacks import Attacker, removed_count
from designer.cascade import model_spec
from designer.cascade.native import NativeEngine
from designer.robustness.states import attack_levels
from designer.topology.parts import Parts


def assert_exact(plan, attack, points, seed, trials):
    attacker, engine, model = Attacker(attack, plan), NativeEngine(plan), model_spec("giant")(plan)

    def curve(order):
        counts = [removed_count(point / (points - 1), len(order)) for point in range(points)]
        left = {count: model.cascade(engine, order[:count]).survivors for count in set(counts)}
        return [list(map(len, left[count].values())) for count in counts]

    expected = np.array([curve(attacker.order(seed, trial)) for trial in trials])
    swept = model.sweep(attack_levels(attacker, seed, trials, points), points)
    np.testing.assert_array_equal(swept, expected)
    return expected


@settings(max_examples=400)
@given(plans(), attacks, st.sampled_from([2, 5, 11, 41]), seeds)
def test_small_awkward_plans(plan, attack, points, seed):
    assert_exact(plan, attack, points, seed, range(3))


def test_an_edge_that_returns_in_a_finished_lane_joins_nothing_in_the_others():
    """The cascade at the higher p ends after stage 2. At the lower p it goes on, with an edge still cut."""
    for seed in range(40):
        plan, random = allocate(lattice(5), lattice(6), k=1.5, seed=seed), np.random.default_rng(seed)
        levels = (random.random((20, len(Parts(plan).of("any")))) < 0.25).astype(np.uint16)
        model = model_spec("giant")(plan)
        np.testing.assert_array_equal(model.sweep(levels.copy(), 2)[:, :1], model.sweep(levels, 1))


def lattice(side):
    cells = np.arange(side * side).reshape(side, side)
    edges = [*zip(cells[:, :-1].flat, cells[:, 1:].flat, strict=True)]
    edges += zip(cells[:-1].flat, cells[1:].flat, strict=True)
    return Network(map(str, range(side * side)), edges)


PAIRS = {
    "er": lambda: (read_network("er:n=1500,degree=4,seed=1"), read_network("er:n=1500,degree=4,seed=2")),
    "lattices": lambda: (lattice(20), lattice(25)),
    "germany": germany,
}


@pytest.mark.parametrize("pair", PAIRS)
@pytest.mark.parametrize("strategy", ["regular", "random", "unidirectional"])
@pytest.mark.parametrize("attack", ["random", "degree@both", "random@any"])
def test_larger_plans(pair, strategy, attack):
    plan = allocate(*PAIRS[pair](), strategy, k=3)
    assert_exact(plan, Attack.parse(attack), 101, 0, range(2))
    assert_exact(with_autonomous(plan, count=10), Attack.parse(attack), 51, 1, range(1))


def test_curves_that_are_not_monotone():
    survivors = assert_exact(allocate(*germany(), k=2), Attack(), 101, 0, range(10))
    assert (np.diff(survivors, axis=1) < 0).any()
