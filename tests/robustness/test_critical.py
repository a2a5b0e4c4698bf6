import numpy as np
import pytest
import reference
from examples import plans
from hypothesis import given

from designer import critical


@given(plans())
def test_critical_nodes_are_ranked_by_what_their_cascades_cost(plan):
    def left(**attacked):
        history = reference.stages(plan, {"cyber": [], "physical": []} | attacked)
        return np.array([len(alive) for _, _, _, alive in sorted(history[-2:], key=lambda stage: stage[0])])

    ranking = critical(plan)
    assert len(ranking) == plan.size
    assert ranking["loss"].is_monotonic_decreasing
    for node in ranking[::4].itertuples():
        lost = left() - left(**{node.layer: [node.id]})
        assert [node.cyber_lost, node.physical_lost] == lost.tolist()
        assert node.loss == pytest.approx((lost / [len(plan.cyber), len(plan.physical)]).mean())
