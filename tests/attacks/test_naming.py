"""Edges and links by name, and attacks that are refused before any work."""

import pytest
from examples import germany, path, six_node

from designer import Attack, InputError, Network, Part, Plan, allocate, compare, run_cascade
from designer.attacks import threats_to


def failing(plan, *names, layer="cyber"):
    cascade = run_cascade(plan, attack=Attack("nodes", layer, names))
    return [Part(layer, (node,)) for layer, ids in cascade.attacked.items() for node in ids] + list(
        cascade.cut
    )


@pytest.mark.parametrize(
    ("name", "layer", "part"),
    [
        ("v2--v1", "cyber", Part("cyber-edges", ("v1", "v2"))),
        ("w1--w2", "both", Part("physical-edges", ("w1", "w2"))),
        ("physical:w1--w2", "cyber", Part("physical-edges", ("w1", "w2"))),
        ("link:v1--w2", "cyber", Part("links", ("v1", "w2"))),
        ("v1--w2", "links", Part("links", ("v1", "w2"))),
        ("cyber:v1", "links", Part("cyber", ("v1",))),
    ],
)
def test_spellings(name, layer, part):
    assert failing(six_node(), name, layer=layer) == [part]


def test_ids_may_hold_dashes():
    odd = Network(["a", "-1", "b", "a--b"], [(0, 1), (0, 2), (2, 3)])
    plan = Plan(odd, path(1), [])
    assert [part.ends for part in failing(plan, "a--b", "a---1", "b--a--b")] == [
        ("a--b",),
        ("a", "-1"),
        ("b", "a--b"),
    ]


@pytest.mark.parametrize(
    ("attack", "message"),
    [
        ("nodes:v1--v3", 'no cyber edge "v1--v3": both nodes exist, but nothing joins them'),
        ("nodes:v1--v22", 'no node "v22" in network "v". Did you mean "v2"'),
        ("nodes:w1--w2", 'Did you mean "physical-edges:w1--w2"'),
        ("nodes:v1--w1", 'Did you mean "links:v1--w1"'),
        ("nodes:link:w1--v1", 'no node "w1" in network "v"'),
        ("nodes:v1@edges", "Name its two ends"),
        ("degree@links", "degree orders nodes only"),
        ("worst:seconds=3", "as in worst:steps=200"),
        ("disc:lon=35,lat=139,km=80", "Try lon=139,lat=35"),
        ("hazard", "needs a table"),
        ("all", "for compare and optimize"),
    ],
)
def test_bad_names(attack, message):
    with pytest.raises(InputError, match=message):
        run_cascade(six_node(), p=0, attack=attack)


def test_a_name_in_both_layers_must_be_settled():
    plan = Plan(path(2), path(2), [])
    with pytest.raises(InputError, match='"cyber-edges:n0--n1" or "physical-edges:n0--n1"'):
        failing(plan, "n0--n1", layer="both")
    with pytest.raises(InputError, match='"cyber:n0" or "physical:n0"'):
        failing(plan, "n0", layer="both")


def test_a_link_fails_both_ways_and_only_in_plans_that_have_it(caplog):
    both_ways = Plan(path(1), path(2), [(0, 0), (0, 0), (0, 1)], directions=[1, 2, 3], name="has")
    other = Plan(path(1), path(2), [(0, 1)], autonomous={"physical": [0]}, name="lacks")
    ranking = compare([both_ways, other], attacks="nodes:link:n0--n0", trials=1).ranking
    assert [(row.name, row.outcome.value) for row in ranking] == [("lacks", 1), ("has", 0.75)]
    assert 'Plan "lacks" lacks a link' in caplog.text


@pytest.mark.parametrize(
    ("disc", "ending"),
    [
        ("lon=53.5,lat=10,km=80", "km away. Are the coordinates swapped? Try lon=10,lat=53.5."),
        ("lon=-100,lat=40,km=80", " km away."),
        ("lon=10,lat=53.9,km=1", " km away."),
    ],
)
def test_a_disc_that_holds_no_node_is_refused(disc, ending):
    with pytest.raises(InputError, match="holds no node: the nearest") as refusal:
        compare([allocate(*germany(), k=2)], attacks=f"disc:{disc}")
    assert str(refusal.value).endswith(ending)


def test_a_disc_on_the_wrong_layer_or_without_a_radius_gets_a_hint(caplog):
    plan = allocate(*germany(), k=2)
    lon, lat = plan.physical.coordinates[0]
    with pytest.raises(InputError, match="end it with @both"):
        run_cascade(plan, attack=f"disc:lon={lon},lat={lat},km=0.1")
    run_cascade(plan, p=0.9, attack="disc:lon=53.5,lat=10")
    assert "swapped" in caplog.text


def test_all_is_five_threats_or_four_without_coordinates(caplog):
    five = ["random@cyber", "random@physical", "disc@both", "degree@cyber", "worst@cyber"]
    assert list(map(str, threats_to([allocate(*germany(), k=2)], ["all", "degree"]))) == five
    assert list(map(str, threats_to([six_node()], "all"))) == five[:2] + five[3:]
    assert 'Left out the attack disc@both: "v" has no coordinates' in caplog.text
