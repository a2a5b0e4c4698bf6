import pytest
from examples import equipped, feeder, germany, networks, with_quantities
from hypothesis import HealthCheck, given, settings

from designer import DatabaseError, InputError, Plan, Store


@settings(max_examples=20, suppress_health_check=list(HealthCheck))
@given(equipped(networks()))
def test_they_come_back_whole_and_leave_nothing_behind(store, query, network):
    store.save(network)
    assert store.network("network") == network
    assert store.describe("network").items() >= network.summary().items()
    store.delete("network")
    assert query("MATCH (n) WHERE NOT n:CpsSchema RETURN n") == []


@pytest.mark.parametrize(
    "change",
    [
        "MATCH (n:CpsNode {position: 1}) SET n.load_mw = 5",
        "MATCH (n:CpsNode {position: 1}) SET n.load_mw = 'much'",
        "MATCH (u:CpsUnit {position: 0}) DETACH DELETE u",
        "MATCH ()-[b:CPS_BRANCH {position: 3}]->() REMOVE b.rating_mw",
    ],
)
def test_a_change_by_hand_is_noticed(store, query, change):
    store.save(germany()[1])
    query(change)
    with pytest.raises(DatabaseError, match="by something other than designer"):
        store.network("germany-grid")


def test_a_unit_that_other_work_points_to_is_not_deleted(store, query):
    store.save(germany()[1])
    query("MATCH (u:CpsUnit {position: 0}) CREATE (:Owner)-[:OWNS]->(u)")
    with pytest.raises(InputError, match='"OWNS"'):
        store.delete("germany-grid")


def test_the_same_wiring_with_other_loads_is_another_network(store):
    plan = feeder()
    bare = Plan(plan.cyber, with_quantities(plan.physical), plan.links, name="feeder")
    assert bare.fingerprint == plan.fingerprint
    assert [store.keep(each).name for each in (bare, plan, bare, plan)] == ["feeder", "feeder-2"] * 2
    with Store() as other:
        assert (other.plan("feeder"), other.plan("feeder-2")) == (bare, plan)
        assert other.plan("feeder") != plan


def test_a_plan_is_saved_on_networks_that_were_stored_with_no_quantities(store):
    plan = feeder()
    store.save(with_quantities(plan.cyber))
    store.save(with_quantities(plan.physical))
    store.save(plan)
    assert store.plan("feeder") == plan
