"""Fibres and links fail with the lines that they run along, under every model and on both engines."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import reference
from examples import plans, powered, routed, seeds, sturdy_plans, with_quantities
from flow_reference import Plain
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from power_cases import outages, square

from designer import Attack, InputError, Network, Part, Plan, compare, critical, run_cascade, worst_attack
from designer.cascade import cascade_after, model_spec
from designer.cascade.native import NativeEngine


def ring():
    """Both fibres from the centre r0 run along the line a--b, which the grid itself can do without."""
    triangle = [(0, 1), (0, 2), (1, 2)]
    cyber = with_quantities(Network(["r0", "r1", "r2"], triangle, name="routers"), centres=[0])
    grid = with_quantities(Network("abc", triangle, name="grid"), load=[10, 20, 70], generation=[100, 0, 0])
    return Plan(cyber, grid, [(0, 0), (1, 1), (2, 2)], along=[(0, 0, 1, 0), (0, 0, 2, 0), (1, 2, 2, 2)])


def failed_with(model, numbers):
    """State the rule plainly: list the parts that fail, and all that runs along a line among them."""
    plan, failed = model.plan, set(model.parts.described(np.unique(numbers)))
    for is_link, one, other, line in plan.along.tolist():
        if Part("physical-edges", tuple(plan.physical.ids_at(plan.physical.edges[line]))) in failed:
            group, network = ("links", plan.physical) if is_link else ("cyber-edges", plan.cyber)
            failed.add(Part(group, (plan.cyber.ids[one], network.ids[other])))
    return failed


@pytest.mark.parametrize(("name", "rules"), [("giant", reference.survivors), ("supply", reference.supplied)])
@settings(max_examples=40, derandomize=True)
@given(routed(powered(plans(7) | sturdy_plans(7))), seeds)
def test_every_way_to_judge_a_failure_follows_the_rule(name, rules, plan, seed):
    model, random = model_spec(name)(plan), np.random.default_rng(seed)
    everything = model.parts.of("any")
    sets = random.choice(np.r_[everything, model.parts.of("physical-edges").repeat(5)], (4, 2))
    for row, outcome in zip(sets, model.contingencies(sets), strict=True):
        failed = failed_with(model, row)
        assert outcome == pytest.approx(rules(plan, failed))
        cascade = cascade_after(model, np.unique(row), "native", None)
        assert cascade.outcome == pytest.approx(outcome)
        assert sorted(cascade.cut, key=str) == sorted((p for p in failed if len(p.ends) == 2), key=str)
    levels = random.choice(np.array([0, 0, 0, 0, 1, 2, 3], np.uint16), (1, len(everything)))
    expected = [[rules(plan, failed_with(model, everything[levels[0] > lane])) for lane in range(3)]]
    np.testing.assert_allclose(model.sweep(levels.copy(), 3), expected, atol=1e-6)
    np.testing.assert_allclose(model.sweep_by_stages(NativeEngine(plan), levels, 3), expected, atol=1e-6)


@settings(max_examples=25, derandomize=True)
@given(outages(), st.data())
def test_the_power_flow_follows_the_rule(outage, data):
    plan = data.draw(routed(st.just(outage.plan)))
    try:
        model = model_spec("flow", tolerance=outage.tolerance)(plan)
    except InputError:  # A random island may have no feasible dispatch.
        assume(False)
    assume(len(plan.along))
    line = int(plan.along[0, -1])
    attacked = model.parts.of("physical-edges")[[line]]
    down = {(part.layer, part.ends) for part in failed_with(model, attacked)}
    cyber, physical = plan.cyber, plan.physical
    fibres = [edge for edge in cyber.edges if ("cyber-edges", tuple(cyber.ids_at(edge))) not in down]
    kept = [("links", (cyber.ids[one], physical.ids[other])) not in down for one, other in plan.links]
    left = Network(cyber.ids, fibres, quantities=cyber.quantities)
    bare = replace(plan, cyber=left, links=plan.links[kept], directions=plan.directions[kept], along=())
    plain = Plain(bare, model.grid, [], "plan", [cyber.position(each) for each in model.basis.centres])
    plain.closed &= (np.sort(model.grid.ends) != physical.edges[line]).any(axis=1)
    first = next(model.outage(attacked).steps())
    assert first.controlled.tolist() == plain.respond().controlled.tolist()
    without = model_spec("flow", tolerance=outage.tolerance)(bare)
    expected = without.contingencies(without.parts.of("physical-edges")[[line]][None])
    np.testing.assert_array_equal(model.contingencies(attacked[None]), expected)


def test_under_flow_a_line_that_trips_or_loses_a_bus_still_carries_its_fibre():
    plan = replace(square(), along=[(0, 0, 1, line) for line in range(4)])
    for control in ("plan", "none"):
        same = {"attack": "nodes:b", "model": "flow", "control": control}
        found, bare = run_cascade(plan, **same), run_cascade(square(), **same)
        assert (found.timeline, found.cut) == (bare.timeline, ())
    assert [part.id for part in run_cascade(plan, attack="nodes:physical:a--b", model="flow").cut] == [
        "n0--n1",
        "a--b",
    ]


def test_every_command_sees_that_two_fibres_share_a_tower():
    plan, same = ring(), {"model": "supply", "layer": "physical-edges"}
    assert critical(replace(plan, along=()), **same)["lost_mw"].tolist() == [0, 0, 0]
    assert critical(plan, **same)[["id", "lost_mw"]].to_numpy().tolist() == [
        ["a--b", 90],
        ["b--c", 70],
        ["a--c", 0],
    ]
    worst = worst_attack(plan, 1, **same)
    assert ([target.id for target in worst.targets], worst.share) == (["a--b"], pytest.approx(0.1))
    assert [part.id for part in worst.cut] == ["r0--r1", "r0--r2", "a--b"]
    (searched,) = compare([plan], attacks="worst@physical-edges", model="supply", points=4, trials=2).ranking
    assert [point.served for point in searched.curve] == pytest.approx([0.1, 0.1, 0.1, 1])


def test_both_engines_agree_and_the_graph_has_each_failure_once(store, cli, query):
    plan = store.keep(ring())
    hazard = Attack.read("hazard", pd.DataFrame({"id": ["a--b", "b--c"], "probability": 0.5}))
    for attack in ("random@physical-edges", "nodes:physical:a--b", hazard):
        same = {"attacks": attack, "model": "supply", "trials": 4, "points": 4, "store": store}
        native, cypher = (compare([plan], engine=engine, **same) for engine in ("native", "cypher"))
        assert native.ranking == cypher.ranking
    assert (
        cli("cascade plan --model supply --fail physical:a--b --fail cyber:r0--r1 --json").json["served_mw"]
        == 10
    )
    cut = query("MATCH ()-[cut:CPS_CUT]->(node) RETURN node.id + '--' + cut.to AS id ORDER BY id")
    assert [row["id"] for row in cut] == ["a--b", "r0--r1", "r0--r2"]
