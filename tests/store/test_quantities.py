import gzip

import pytest
from examples import equipped, feeder, germany, networks, with_quantities
from hypothesis import HealthCheck, given, settings
from power_cases import grid

from designer import DatabaseError, InputError, Network, Plan, Store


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


def as_version_3_read_it(name, source, units, edges=((0, 1),)):
    quantities = grid("abc", [(0, 1, 9, 99)], units, load=[0, 50, 0]).quantities
    return Network("abc", edges, quantities=quantities, name=name, source=source)


OUTDATED = [
    as_version_3_read_it("importing", "case.m", [(0, 0, 0, 90), (1, 20, 0, 20)]),
    as_version_3_read_it("exporting", "net.json", [(0, 0, -90, 90), (1, 52, 0, 52)]),
    as_version_3_read_it("with a DC line", "case.raw", [(0, 50, 0, 90)], [(0, 1), (1, 2)]),
]
SOUND = [
    as_version_3_read_it("with losses", "case.m.gz", [(0, 0, 0, 90), (1, 52, 0, 52)]),
    as_version_3_read_it("with a condenser", "net.json", [(0, 0, 0, 0), (1, 30, 0, 90)]),
]


def test_a_network_with_a_slack_of_0_mw_says_so_until_it_is_loaded_again(cli, store, query, tmp_path):
    def outdated():
        with Store() as opened:
            return [entry["name"] for entry in opened.contents()["networks"] if entry.get("outdated")]

    def restored(backup):
        query("MATCH (n) WHERE NOT n:CpsSchema DETACH DELETE n")
        (tmp_path / "other.gz").write_bytes(gzip.compress(backup))
        store.restore(tmp_path / "other.gz")
        return outdated()

    for network in (*OUTDATED, *SOUND):
        store.save(network)
    assert outdated() == []
    store.backup(tmp_path / "unmarked.gz")
    query("MATCH (schema:CpsSchema) SET schema.version = 3")
    assert outdated() == (names := [network.name for network in OUTDATED])
    for words in ("show importing", "inspect importing --flows"):
        assert 'Network "importing" should be loaded again' in cli(words).err
    store.backup(tmp_path / "marked.gz")
    unmarked, marked = (
        gzip.decompress((tmp_path / f"{each}.gz").read_bytes()) for each in ("unmarked", "marked")
    )
    assert restored(unmarked) == []
    assert restored(marked) == restored(unmarked.replace(b'workspace": 3', b'workspace": 2')) == names
    store.save(OUTDATED[0], replace=True)
    assert outdated() == names[1:]
