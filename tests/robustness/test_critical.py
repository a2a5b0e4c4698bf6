import numpy as np
import pytest
import reference
from examples import path, plans, sturdy_plans, targets
from hypothesis import given

from designer import Network, Plan, critical


@given(plans() | sturdy_plans(), targets)
def test_parts_are_ranked_by_what_their_cascades_cost(plan, layer):
    ranking = critical(plan, layer=layer)
    parts = {(part.layer, part.id): part for part in reference.parts(plan, layer)}
    assert sorted(zip(ranking["layer"], ranking["id"], strict=True)) == sorted(parts)
    assert ranking["loss"].is_monotonic_decreasing
    whole = np.array(reference.survivors(plan))
    for row in ranking[::4].itertuples():
        lost = whole - reference.survivors(plan, [parts[row.layer, row.id]])
        assert [row.cyber_lost, row.physical_lost] == lost.tolist()
        assert row.loss == pytest.approx((lost / [len(plan.cyber), len(plan.physical)]).mean())


def test_an_edge_is_known_by_the_ids_and_labels_of_its_ends():
    grid = Network(["1", "2", "3"], [(0, 1), (1, 2)], labels=["Mill", "", ""])
    ranking = critical(Plan(path(1), grid, [(0, 0), (0, 1), (0, 2)]), layer="physical-edges")
    assert ranking[["id", "label", "physical_lost"]].to_numpy().tolist() == [
        ["1--2", "Mill--2", 1],
        ["2--3", "", 1],
    ]
