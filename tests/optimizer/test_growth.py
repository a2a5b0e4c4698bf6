"""The frontier and the order of building under a power flow."""

import pandas as pd
import pytest
from examples import germany
from power_cases import square

from designer import InputError, diff, frontier, optimize
from designer.topology.geography import link_kilometres

FLOW = {"model": "flow", "centres": ("Koeln", "Berlin", "Hannover", "Stuttgart")}
SMALL = {"model": "flow", "attacks": "nodes:b", "steps": 1, "trials": 2, "plans": 2}


def pairs(plan):
    return set(map(tuple, plan.links.tolist()))


def test_buses_chosen_by_worth_close_more_of_the_gap_than_any_strategy():
    found = frontier(*germany(), links=100, plans=2, steps=2, trials=60, **FLOW)
    half, whole = found.plans
    assert (found.by, half.price, whole.price) == ("links", 50, 100)
    assert pairs(half.plan) < pairs(whole.plan)
    assert "largest" in [point.name for point in found.strategies]
    assert whole.share_of_gap.value > max(point.share_of_gap.value for point in found.strategies) + 0.1


def test_it_keeps_to_the_constraints_and_gives_the_same_plans_on_any_threads():
    limits = {"total_km": 900, "max_km": 70, "cyber_ports": 3, "physical_ports": 1}
    one, other = (
        frontier(*germany(), p=0.99, plans=2, steps=1, trials=2, jobs=n, **limits, **FLOW) for n in (1, 2)
    )
    assert [point.plan for point in one.plans] == [point.plan for point in other.plans]
    assert one.by == "kilometres"
    for point, budget in zip(one.plans, (450, 900), strict=True):
        assert 0.9 * budget < point.price <= budget
        assert link_kilometres(point.plan).max() <= 70
        assert point.costs.most_links.cyber <= 3
        assert point.costs.most_links.physical == 1


def test_it_finds_the_two_buses_that_matter_among_candidates_and_beside_kept_links():
    kept = square([(0, 0)])
    quotes = pd.DataFrame({"cyber": ["n1", "n1", "n0", "n0"], "physical": list("cdcb"), "cost": [1, 5, 1, 1]})
    for options in ({"links": 2}, {"keep": kept, "add": 1, "candidates": quotes}):
        last = frontier(kept.cyber, kept.physical, **SMALL, **options).plans[-1]
        assert (sorted(last.plan.links[:, 1]), last.share_of_gap.value) == ([0, 3], pytest.approx(1))


def test_links_are_built_in_the_order_of_their_worth():
    found = diff(
        square([(0, 0)]), square([(0, 0), (0, 1), (0, 3)]), model="flow", attacks="nodes:b", trials=2
    )
    assert [each.link.physical for each in found.added] == ["d", "b"]
    assert (found.before.value, found.added[0].robustness.value) == pytest.approx((0, 2 / 3))


def test_what_cannot_be_searched_is_refused():
    pair = square().cyber, square().physical
    with pytest.raises(InputError, match="too slow to search with"):
        optimize(*pair, k=1, model="flow")
    with pytest.raises(InputError, match="Leave out `objective`"):
        frontier(*pair, objective="regret", **SMALL)
    with pytest.raises(InputError, match="no new link within 0 km fits"):
        frontier(*germany(), max_km=0, plans=2, steps=0, **FLOW)
