import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest
from examples import germany, path
from processes import finish, start

from designer import InputError, Store, allocate, read_network, run_cascade
from designer.store import drafts


def test_eight_commands_from_a_cold_start(spare_home):
    sources = [f"er:n={500 + number},degree=9" for number in range(8)]
    commands = [start(f"load {source} --name net{number // 2}") for number, source in enumerate(sources)]
    outcomes = [finish(command) for command in commands]

    assert sum("Started Neo4j" in err for _, _, err in outcomes) == 1
    lines = (process.info["cmdline"] or [] for process in psutil.process_iter(["cmdline"]))
    assert sum(f"--home-dir={spare_home / 'neo4j'}" in line for line in lines) == 1
    with Store() as store:
        for pair in range(4):
            winner, loser = sorted((2 * pair, 2 * pair + 1), key=lambda number: outcomes[number][0])
            assert (outcomes[winner][0], outcomes[loser][0]) == (0, 2), outcomes
            assert f'"net{pair}" is already stored' in outcomes[loser][2]
            assert store.network(f"net{pair}") == read_network(sources[winner])


def test_cascades_at_once_give_what_they_give_alone(store):
    plan = store.keep(allocate(*germany(), k=2))
    commands = [start(f"cascade regular --p 0.6 --seed {seed} --json") for seed in range(8)]
    records = [json.loads(finish(command)[1]) for command in commands]
    for seed, record in enumerate(records):
        alone = run_cascade(plan, p=0.6, seed=seed, engine="native").to_dict()
        assert (record["stages"], record["survivors"]) == (alone["stages"], alone["survivors"])
    assert len({record["name"] for record in records}) == len(store.contents()["results"]) == 8


def test_a_network_deleted_under_a_plan_that_is_being_written(store, query, monkeypatch):
    network, publish = store.keep(path(5)), drafts.DraftWriter.publish

    def delete_first(self, *arguments):
        assert finish(start("delete path"))[0] == 0
        publish(self, *arguments)

    monkeypatch.setattr(drafts.DraftWriter, "publish", delete_first)
    with pytest.raises(InputError, match="deleted or replaced by another command"):
        store.save(allocate(network, network, k=2))
    assert query("MATCH (n) WHERE NOT n:CpsSchema RETURN n") == []


def test_of_a_plan_and_the_deletion_of_its_network_exactly_one_succeeds(store, query):
    def succeeds(action, argument):
        with suppress(InputError):
            action(argument)
            return True
        return False

    with Store() as other, ThreadPoolExecutor(2) as pool:
        for _ in range(20):
            plan = allocate(store.keep(path(40)), path(40), k=5)
            saved, deleted = pool.map(succeeds, (store.save, other.delete), (plan, "path"))
            assert saved != deleted
            assert query("RETURN COUNT { ()-[:CPS_LINK]->() } AS links") == [{"links": 200 * saved}]
            if saved:
                assert store.plan("regular") == plan
                store.delete("regular")
