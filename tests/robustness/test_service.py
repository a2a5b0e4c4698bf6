"""Comparisons under a power flow, and attacks of one size."""

import numpy as np
import pandas as pd
import pytest
from examples import germany, six_node
from power_cases import grid, square

from designer import Attack, Comparison, InputError, Plan, allocate, compare, run_cascade
from designer.report.cautions import cautions

CENTRES = ("Koeln", "Berlin", "Hannover", "Stuttgart")


def scenarios(**weights):
    rows = [
        (node, "physical" if len(node) == 1 else "cyber", node, weight) for node, weight in weights.items()
    ]
    return Attack.read("scenarios", pd.DataFrame(rows, columns=["scenario", "layer", "id", "weight"]))


def said(plans, **options):
    return " ".join(cautions(compare(plans, model="flow", trials=20, **options)))


def test_every_scenario_counts_by_its_weight_however_few_the_trials():
    result = compare(
        [square(), square([], "bare")], model="flow", attacks=scenarios(d=1, b=59, n1=40), trials=2
    )
    linked, bare = result.ranking
    assert (linked.served.value, bare.served.value) == pytest.approx((0.59 * 2 / 3 + 0.4, 0.4))
    assert (linked.more_than_half.value, bare.more_than_half.value) == pytest.approx((0.99, 0.4))
    assert (linked.worst_5_percent, bare.worst_5_percent) == pytest.approx((0.8 * 2 / 3, 0))
    assert (linked.no_control, linked.ideal_control) == (bare.served, linked.served)
    assert (linked.share_of_gap.value, bare.share_of_gap.value) == pytest.approx((1, 0))
    assert (linked.robustness, linked.p_c, linked.served.is_point) == (linked.served, None, True)
    assert Comparison(result.to_dict()) == result


def test_by_default_a_twentieth_of_both_layers_fails_and_the_bounds_meet_the_same_trials():
    plan, options = allocate(*germany(), "degree", links=200), {"model": "flow", "centres": CENTRES}
    result = compare([plan], trials=30, **options)
    own, (none, ideal) = (
        result.ranking[0],
        (compare([plan], trials=30, control=control, **options).ranking[0] for control in ("none", "ideal")),
    )
    assert result.provenance.options.attacks == ("random:p=0.95@both",)
    assert (own.no_control, own.ideal_control, none.no_control) == (none.served, ideal.served, None)
    share = (own.served.value - none.served.value) / (ideal.served.value - none.served.value)
    assert own.share_of_gap.interval[0] < own.share_of_gap.value == pytest.approx(share)
    assert ideal.more_than_half.interval[0] < ideal.more_than_half.value == 1
    first = run_cascade(plan, p=0.95, **options)
    assert sum(map(len, first.attacked.values())) == 31
    assert compare([plan], trials=1, **options).ranking[0].served.value == pytest.approx(first.served)


def test_the_luck_of_drawing_layouts_does_not_widen_the_bounds():
    plan = allocate(square().cyber, square().physical, "regular", k=1)
    hazard = Attack.read("hazard", pd.DataFrame({"layer": ["physical"], "id": ["b"], "probability": [0.5]}))
    one, two = (
        compare([plan], model="flow", attacks=hazard, trials=30, layouts=n).ranking[0] for n in (1, 2)
    )
    assert (two.no_control, two.ideal_control) == (one.no_control, one.ideal_control)
    assert two.share_of_gap.value == pytest.approx(1)


def test_it_says_when_the_ranking_tells_little():
    twins, bare = [square(), square([(0, 0), (0, 3), (1, 1)], "other")], square([], "bare")
    assert "The plans tie" in said(twins, attacks="nodes:b")
    assert said([square(), bare], attacks="nodes:b").startswith("A bus with no link runs on")
    assert 'some routers have no power in "bare"' in said([bare], attacks="nodes:b")
    assert "communication alone cannot shed load" in said(twins, attacks="random@cyber", p=0.5)
    assert "shed no load in any trial" in said(twins, p=1)
    assert "no share of a gap" in said(twins, attacks="nodes:d")
    assert "the links make no difference" in said(twins, attacks="nodes:b", control="ideal")


def test_an_attack_that_blacks_out_all_with_no_control_is_never_called_harmless():
    document = compare([square()], model="flow", attacks="nodes:b", trials=2).to_dict()
    document["plans"][0]["percentiles"] = [1.0] * 101
    assert document["plans"][0]["no_control"] == 0
    assert "shed no load" not in " ".join(cautions(Comparison(document)))


def test_control_that_does_harm_is_named():
    """The trip of the weak circuit would cost nothing, but the operator sheds load to spare it."""
    circuits = [(0, 1, 9, 40), (0, 1, 9, 900), (0, 2, 18, 900), (1, 2, 18, 900)]
    buses = grid("abc", circuits, [(0, 100, 0, 200)], load=[0, 100, 0])
    row = compare([Plan(square().cyber, buses, [(0, 0), (0, 1)])], model="flow", attacks="nodes:c", trials=2)
    assert (row.ranking[0].served.value, row.ranking[0].no_control.value) == pytest.approx((0.8, 1))
    assert "less is served than with no control" in " ".join(cautions(row))


@pytest.mark.parametrize(
    "text", ["random:p=0.95@both", "degree:p=1e-05@cyber", "disc:lon=9,lat=50,p=0.5@both"]
)
def test_an_attack_of_one_size_is_spelt_and_read_back(text):
    attack = Attack.parse(text)
    assert (str(attack), attack.is_bounded, attack.is_list) == (text, True, False)


def test_under_any_model_its_outcome_is_that_point_of_the_curve():
    point = compare([six_node()], points=7, trials=20).ranking[0].curve[4]
    outcome = compare([six_node()], p=4 / 6, trials=20).ranking[0].outcome
    assert outcome.value == pytest.approx(np.mean([point.cyber, point.physical]))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"attacks": "worst"}, "cannot be held to one p"),
        ({"attacks": "nodes:b", "p": 0.9}, "these all say what fails"),
        ({"p": 5}, "p must be from 0 to 1"),
        ({"engine": "cypher"}, "cannot run on the cypher engine"),
        ({"control": "idael"}, 'Did you mean "ideal"'),
        ({"tolerance": float("nan")}, "the tolerance must be"),
        ({"model": "supply", "control": "none"}, "has no option `control`"),
    ],
)
def test_what_cannot_be_done_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        compare([square()], **{"model": "flow", **options})
