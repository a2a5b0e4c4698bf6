"""What plans are ranked by under bounded attacks, and what they lose with no attack."""

import pandas as pd
import pytest
import reference
from examples import germany, path, plans
from hypothesis import given

from designer import Attack, Comparison, Plan, allocate, compare, optimize, with_autonomous
from designer.allocator import redraw
from designer.cascade import model_spec, unattacked_loss
from designer.report.cautions import cautions

RING = [(node, node) for node in range(6)]
PLAIN, BRACED = (
    Plan(path(6), path(6), RING, name="plain"),
    Plan(path(6), path(6), [*RING, (0, 3)], name="braced"),
)


def test_plans_that_end_the_same_tie_although_their_curves_differ():
    best, second = compare([PLAIN, BRACED], attacks="nodes:n0,n3").ranking
    assert best.robustness.value < second.robustness.value
    assert best.outcome == second.outcome
    assert (best.lead.difference, best.lead.interval, best.lead.beyond_noise) == (0, (0, 0), False)


def test_a_sure_lead_is_beyond_noise_after_one_trial():
    best, second = compare([PLAIN, BRACED], attacks="nodes:n3", trials=1).ranking
    assert (best.name, best.exact, best.lead.beyond_noise) == ("braced", True, True)
    assert best.lead.interval == pytest.approx((best.outcome.value - second.outcome.value,) * 2)


def test_a_disc_with_no_centre_and_redrawn_layouts_leave_luck_in_the_outcome():
    plan = allocate(*germany(), "random", k=2)
    for options in ({"attacks": "disc:km=100"}, {"attacks": "nodes:Kiel", "layouts": 4}):
        (row,) = compare([plan], trials=8, **options).ranking
        assert not row.exact
        assert row.outcome.interval[0] < row.outcome.value < row.outcome.interval[1]
        assert row.outcome.value == pytest.approx((row.curve[0].cyber + row.curve[0].physical) / 2)


def test_mixed_attacks_rank_by_the_mean_of_each_ones_own_figure():
    result = compare([PLAIN, BRACED], attacks=["random", "nodes:n3"], trials=20)
    for row in result.ranking:
        random, named = (under.of(row.name) for under in result.by_attack)
        assert (random.outcome, row.outcome.value) == (None, pytest.approx(named.outcome.value))
        assert row.score.value == pytest.approx((random.robustness.value + named.outcome.value) / 2)
    assert result.ranking[0].lead.difference == pytest.approx(-result.table["score"].diff()[1])
    assert Comparison(result.to_dict()) == result


def test_a_result_stored_without_outcomes_and_a_hazard_too_rare_to_show_are_called_out():
    document = compare([PLAIN], attacks="nodes:n3", trials=2).to_dict()
    for row in (*document["plans"], *document["by_attack"][0]["plans"]):
        for key in ("outcome", "score", "exact"):
            row.pop(key, None)
    assert cautions(Comparison(document)) == [
        "This result averages nodes:n3@cyber over p. Run it again to rank by its outcome."
    ]
    rare = Attack.read("hazard", pd.DataFrame({"layer": ["cyber"], "id": ["n3"], "probability": [1e-9]}))
    assert "Rare failures need more trials" in cautions(compare([PLAIN], attacks=rare, trials=5))[0]


@pytest.mark.usefixtures("few_trials")
@pytest.mark.parametrize(
    "attack", ["nodes:n3", "nodes:n2,link:n3--n3", "worst", "random@links", "random@edges"]
)
def test_the_search_for_a_plan_reports_what_compare_finds(attack):
    found = optimize(path(6), path(6), keep=PLAIN, add=2, attacks=attack, steps=4)
    (row,) = compare([found.plan], attacks=attack, trials=found.trials).ranking
    assert found.robustness.value == pytest.approx(row.robustness.value)
    assert (found.score or found.robustness).value == pytest.approx(row.figure.value)
    assert found.against[-1].gain.value >= 0


@given(plans())
def test_losses_with_no_attack_are_counted(plan):
    loss, (cyber, physical) = unattacked_loss(model_spec("giant")(plan)), reference.survivors(plan)
    lost = (loss.lost.cyber, loss.lost.physical) if loss else (0, 0)
    assert lost == (len(plan.cyber) - cyber, len(plan.physical) - physical)
    assert compare([plan], trials=1, points=2).ranking[0].unattacked == loss
    assert not any(len(with_autonomous(plan, unlinked=True).unsupported(layer)) for layer in reference.OTHER)


def test_every_layout_has_its_own_unlinked_nodes_autonomous():
    plan = with_autonomous(allocate(*germany(), "unidirectional", k=2), unlinked=True)
    for drawn in (plan, redraw(plan, 1)):
        assert unattacked_loss(model_spec("giant")(drawn)) is None
        assert len(drawn.autonomous["physical"]) == 571 - len(set(drawn.support("physical")[0]))
