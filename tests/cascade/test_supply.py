"""The model `supply`, on both engines and in one pass, against the plain statement of its rules."""

from itertools import combinations

import numpy as np
import pytest
import reference
from examples import (
    attacks,
    feeder,
    germany,
    path,
    plans,
    powered,
    seeds,
    shares,
    sturdy_plans,
    with_quantities,
)
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from designer import (
    Attack,
    InputError,
    Plan,
    allocate,
    compare,
    critical,
    read_network,
    run_cascade,
    worst_attack,
)
from designer.attacks import Attacker, removed_count
from designer.cascade import Model, model_spec
from designer.robustness.states import attack_levels
from designer.topology.parts import Parts

any_plans = powered(plans() | sturdy_plans())


@pytest.mark.parametrize(
    ("failing", "survivors", "served"),
    [
        ("cyber:n2", ("n0", "n1", "n3", "n4"), 10 + 50),  # The second island is short of generation.
        ("physical-edges:n0--n1", ("n0", "n1", "n2", "n3", "n4"), 0 + 50),
        ("physical:n3", ("n0", "n1", "n2"), 30),  # n4 has a centre, but no plant.
        ("cyber:n0,cyber:n3", (), 0),  # The routers that are left reach no centre, or have no power.
    ],
)
def test_a_small_feeder(failing, survivors, served):
    found = run_cascade(feeder(), attack=f"nodes:{failing}", model="supply")
    assert (found.survivors["physical"], found.served_mw, found.served) == (survivors, served, served / 100)


def test_named_centres_take_the_place_of_the_network_s():
    found = run_cascade(feeder(), attack="nodes:cyber:n2", model="supply", centres=["n3"])
    assert (found.survivors["cyber"], found.served_mw, found.basis.centres) == (("n3", "n4"), 50, ("n3",))


@settings(max_examples=60, suppress_health_check=list(HealthCheck))
@given(any_plans, attacks, shares, seeds)
def test_both_engines_follow_the_rules(store, plan, attack, p, seed):
    options = {"p": p, "attack": attack, "seed": seed, "model": "supply"}
    if attack.kind == "disc" and not plan.cyber.located.any():
        options["attack"] = "random@any"
    native = run_cascade(plan, **options)
    reference.assert_follows_the_rules(native, "supply")
    assert run_cascade(plan, **options, engine="cypher", store=store) == native


@settings(max_examples=200)
@given(
    any_plans, st.sampled_from(["cyber", "physical", "both", "edges", "any"]), st.sampled_from([2, 9]), seeds
)
def test_one_pass_gives_every_p(plan, layer, points, seed):
    attacker, model = Attacker(Attack("random", layer), plan), model_spec("supply")(plan)
    order, levels = attacker.order(seed, 0), attack_levels(attacker, seed, range(1), points)
    failing = (order[: removed_count(p, len(order))] for p in np.linspace(0, 1, points))
    expected = [reference.supplied(plan, Parts(plan).described(each)) for each in failing]
    (swept,) = model.sweep(levels, points)
    np.testing.assert_allclose(swept, expected, atol=1e-9)
    assert not len(plan.cyber.quantities.centres) or (np.diff(swept, axis=0) >= 0).all()


@pytest.mark.parametrize("centres", [0, 4])
@pytest.mark.parametrize("strategy", ["regular", "unidirectional"])
@pytest.mark.parametrize("attack", ["random", "degree@both", "random@any"])
def test_on_larger_plans_one_pass_agrees_with_the_stages_to_the_last_bit(centres, strategy, attack):
    cyber = read_network("er:n=400,degree=4,seed=1")
    plan = allocate(cyber, germany()[1], strategy, k=3)
    model = model_spec("supply", centres=cyber.ids[:centres])(plan)
    levels = attack_levels(Attacker(Attack.parse(attack), plan), 0, range(3), 41)
    np.testing.assert_array_equal(model.sweep(levels.copy(), 41), Model._sweep(model, levels, 41))


@settings(max_examples=30)
@given(powered(sturdy_plans(6)), st.sampled_from(["both", "any"]))
def test_single_failures_and_worst_pairs(plan, layer):
    parts, whole = reference.parts(plan, layer), reference.supplied(plan)[2]
    losses = sorted(whole - reference.supplied(plan, [part])[2] for part in parts)
    np.testing.assert_allclose(
        critical(plan, layer=layer, model="supply")["lost_mw"][::-1], losses, atol=1e-9
    )
    least = min(reference.supplied(plan, pair)[2] for pair in combinations(reference.parts(plan, "both"), 2))
    found = worst_attack(plan, 2, layer="both", model="supply")
    assert (found.proved, found.cascade.served_mw) == (True, pytest.approx(least, abs=1e-9))


def test_the_searches_find_that_the_centres_are_all_it_takes():
    cyber = read_network("er:n=400,degree=6,seed=1")
    plan, options = allocate(cyber, germany()[1], k=2), {"model": "supply", "centres": cyber.ids[100:106]}
    assert worst_attack(plan, 6, steps=0, **options).share == 0
    assert compare([plan], attacks="worst:steps=0", trials=1, **options).ranking[0].robustness.value < 0.02


def test_robustness_is_the_area_under_the_load_served():
    (row,) = compare(
        [feeder()], attacks="nodes:cyber:n2", points=2, trials=2, model="supply", theory=True
    ).ranking
    assert [(at.served, at.physical) for at in row.curve] == [(0.6, 0.8), (1, 1)]
    assert (row.robustness.value, row.outcome.value, row.served_mw, row.theory) == (0.8, 0.6, 60, None)


@pytest.mark.parametrize(
    ("quantities", "options", "message"),
    [
        ({}, {}, '"path" has no load and no generation.*columns load and generation'),
        ({"load": [1, 0]}, {}, "has no generation"),
        ({"load": [-1, 0]}, {}, r"has no load\."),
        ({"load": [1, -1]}, {"centres": ["N1"]}, 'no node "N1" .* Did you mean "n1"'),
        ({"load": [1, -1]}, {"centres": ["n1"], "model": "giant"}, "add `model='supply'`"),
    ],
)
def test_what_is_missing_is_named(quantities, options, message):
    plan = Plan(path(2), with_quantities(path(2), **quantities), [(0, 0)])
    with pytest.raises(InputError, match=message):
        run_cascade(plan, p=1, **{"model": "supply"} | options)
