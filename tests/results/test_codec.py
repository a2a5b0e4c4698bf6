import copy
import dataclasses
import json
import pickle
from pathlib import Path

import examples
import numpy as np
import pytest
from examples import germany, six_node
from hypothesis import given, settings
from hypothesis import strategies as st

from designer import Comparison, InputError, allocate, compare, run_cascade
from designer.results import to_json
from designer.results.stored import read_result

FIRST_RELEASE = Path(__file__).parents[1] / "promises" / "stored" / "backup-1.jsonl"
STORED = {
    record["kind"]: record["document"]
    for record in map(json.loads, FIRST_RELEASE.read_text().splitlines())
    if "document" in record
}


def through_text(document):
    return json.loads(json.dumps(document, allow_nan=False))


@pytest.mark.parametrize("kind", ["cascade", "comparison"])
def test_what_the_first_release_stored_is_written_again_to_the_letter(kind):
    assert json.dumps(to_json(read_result(kind, STORED[kind]))) == json.dumps(STORED[kind])


@settings(max_examples=40)
@given(st.lists(examples.plans(), min_size=1, max_size=2), examples.attacks, st.integers(1, 3), st.booleans())
def test_any_result_comes_back_equal(plans, attack, trials, theory):
    comparison = compare(plans, trials=trials, points=3, attacks=[attack, "random"], theory=theory)
    assert Comparison(through_text(comparison.to_dict())) == comparison
    cascade = run_cascade(plans[0], p=0.5, attack=attack)
    assert read_result("cascade", through_text(cascade.to_dict())) == cascade.record


def test_theory_that_was_not_asked_for_differs_from_theory_that_does_not_apply():
    plans = [allocate(*germany(), strategy, k=2) for strategy in ("nearest", "regular")]
    plain, asked = (compare(plans, trials=np.int64(2), points=3, theory=each) for each in (False, True))
    assert ["theory" in plan for plan in plain.to_dict()["plans"]] == [False, False]
    assert [plan["theory"] is None for plan in asked.to_dict()["plans"]] == [True, False]
    assert Comparison(through_text(asked.to_dict())) == asked != plain


def test_the_rows_hold_the_stored_figures():
    best, last = Comparison(STORED["comparison"]).ranking
    assert (best.name, best.robustness.value, best.p_c.value, last.lead) == ("mixed", 0.5, 0.375, None)
    assert best.robustness.interval == pytest.approx((0.231, 0.769), abs=1e-3)
    assert (best.lead.over, best.lead.difference, best.lead.beyond_noise) == ("even", 0.03125, True)
    assert (best.costs.links, best.costs.most_links.physical, best.curve[-1].physical) == (3, 2, 0.75)


def test_a_comparison_gives_back_keys_that_are_not_its_own():
    document = {"name": None, "created": "2026-01-02", "notes": ["mine"], **STORED["comparison"]}
    assert Comparison(document).to_dict() == document


def test_a_comparison_cannot_be_changed_but_can_be_hashed_and_pickled():
    comparison = compare([six_node()], trials=2, points=3)
    twin = pickle.loads(pickle.dumps(comparison))
    comparison.to_dict()["provenance"]["plans"][0]["parameters"].clear()
    with pytest.raises(dataclasses.FrozenInstanceError):
        comparison.ranking[0].robustness.value = 1
    assert {comparison} == {twin}


@pytest.mark.parametrize(
    ("kind", "damage", "message"),
    [
        ("comparison", lambda d: d["plans"][1].pop("p_c_interval"), "plans[1].p_c_interval is missing"),
        ("comparison", lambda d: d["plans"][0].update(robustness=None), "plans[0].robustness cannot be None"),
        ("comparison", lambda d: d["plans"][0]["lead"].update(interval=[0]), "should be a list of 2"),
        (
            "comparison",
            lambda d: d["provenance"].update(options=[]),
            "provenance.options should be an object",
        ),
        ("cascade", lambda d: d["stages"][0].update(layer="social"), "stages[0].layer cannot be 'social'"),
        ("cascade", lambda d: d["survivors"].update(cyber=["a", 7]), "survivors.cyber[1] cannot be 7"),
    ],
)
def test_a_damaged_result_is_refused_with_the_place(kind, damage, message):
    document = copy.deepcopy(STORED[kind])
    damage(document)
    with pytest.raises(InputError) as refusal:
        read_result(kind, document)
    assert message in str(refusal.value)
