from itertools import combinations

import pytest
from examples import germany, path, six_node

from designer import Attack, Comparison, InputError, Plan, allocate, compare, critical, run_cascade

CENTRES = ["Koeln", "Berlin", "Hannover", "Stuttgart"]


def worst_of(plan, **options):
    return compare([plan], trials=2, points=3, **options).ranking[0].contingencies


def test_the_worst_losses_on_a_path_can_be_worked_by_hand():
    one, two = worst_of(Plan(path(5), path(5), [(node, node) for node in range(5)]))
    assert (one.size, one.worst_loss, one.parts, one.proved, one.physical_lost) == (1, 0.6, ("n2",), True, 3)
    assert (two.size, two.worst_loss, two.parts, two.worst_loss_mw) == (2, 0.8, ("n1", "n3"), None)


@pytest.mark.parametrize("layer", ["cyber", "physical", "both", "physical-edges", "edges", "links", "any"])
def test_the_named_parts_cause_the_loss_and_no_others_cause_more(layer):
    plan = six_node()

    def left(*names):
        survivors = run_cascade(plan, attack=Attack("nodes", layer, names)).survivors
        return (len(survivors["cyber"]) + len(survivors["physical"])) / 12

    one, two = worst_of(plan, layer=layer)
    singles = critical(plan, layer=layer)
    assert one.worst_loss == singles["loss"][0]
    assert one.physical_lost == singles["physical_lost"].max()
    intact = left(*one.parts) + one.worst_loss
    assert left(*two.parts) == pytest.approx(intact - two.worst_loss)
    if layer in ("cyber", "physical"):
        assert left(*two.parts) == min(left(*pair) for pair in combinations(singles["id"], 2))


def test_a_loss_of_no_load_is_exactly_zero():
    result = compare([allocate(*germany(), "nearest", k=2)], trials=2, model="supply", centres=CENTRES)
    one, two = result.ranking[0].contingencies
    assert (one.worst_loss, one.worst_loss_mw) == (0, 0)
    assert two.worst_loss_mw == pytest.approx(6570, abs=0.5)
    assert result.table.loc[0, "worst_loss_2_mw"] == two.worst_loss_mw
    assert Comparison(result.to_dict()) == result


def test_only_a_layer_other_than_the_routers_is_recorded():
    options = [compare([six_node()], trials=2, layer=each).provenance.options for each in ("cyber", "links")]
    assert [(each.layer, each.attacks) for each in options] == [
        ("cyber", ("random@cyber",)),
        ("links", ("random@links",)),
    ]
    assert "layer" not in compare([six_node()], trials=2).to_dict()["provenance"]["options"]
    with pytest.raises(InputError, match="layer"):
        compare([six_node()], attacks="random@cyber", layer="routers")
