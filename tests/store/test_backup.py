import gzip
from pathlib import Path

import pytest
from examples import equipped, networks, path, plans
from hypothesis import given

from designer import Store
from designer.store.backup import BackupItem, read_items, write_items

FIRST = gzip.compress(Path(__file__).parents[1].joinpath("promises/stored/backup-1.jsonl").read_bytes())


def everything(query):
    with Store() as store:
        contents = store.contents()
        readers = {"networks": store.network, "plans": store.plan, "results": store.result}
        values = {
            entry["name"]: readers[group](entry["name"]) for group in contents for entry in contents[group]
        }
    ties = query(
        "MATCH (a:CpsEntry)-[r]->(b) RETURN [a.name, type(r), b.name, b.id, r.layer] AS tie, properties(r) "
        "ORDER BY tie"
    )
    return contents, values, ties


def edited(old, new):
    assert old in gzip.decompress(FIRST)
    return gzip.compress(gzip.decompress(FIRST).replace(old, new, 1))


def test_everything_comes_back_in_an_empty_server(cli, query):
    for words in [
        "load sample:germany-backbone --name backbone",
        "load sample:germany-backbone --name twin",
        "allocate twin sample:germany-grid --name odd --strategy unidirectional --k 1 --autonomous-count 2",
        "optimize backbone twin --name gone --k 2 --steps 2",
        "cascade odd --p 0.5",
        "compare odd gone --trials 5",
        "delete gone",
        "export --all --output backup.jsonl.gz",
    ]:
        cli(words)
    before = everything(query)
    query("MATCH (n) DETACH DELETE n")
    assert len(cli("load backup.jsonl.gz --json").json["restored"]) == 6
    assert everything(query) == before

    cli("delete odd")
    assert cli("load backup.jsonl.gz --json").json["restored"] == ["odd"]
    assert cli("cascade odd --p 0.5 --json").json["name"] not in before[1]


@given(plans())
def test_any_plan_survives_the_file(tmp_path_factory, plan):
    file, when = tmp_path_factory.getbasetemp() / "any.gz", "2026-01-02T03:04:05Z"
    vars(plan).update(cyber=plan.cyber.renamed("c"), physical=plan.physical.renamed("p"))
    items = [
        BackupItem("c", "network", when, plan.cyber),
        BackupItem("p", "network", when, plan.physical),
        BackupItem("plan", "plan", when, plan),
    ]
    write_items(file, 3, items)
    assert read_items(file) == items


@given(equipped(networks()))
def test_any_quantities_survive_the_file(tmp_path_factory, network):
    file, items = (
        tmp_path_factory.getbasetemp() / "any.gz",
        [BackupItem("n", "network", "2026-01-02T03:04:05Z", network)],
    )
    write_items(file, 1, items)
    assert read_items(file) == items


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FIRST[:-40], "cut short or damaged"),
        (gzip.compress(b"".join(gzip.decompress(FIRST).splitlines(True)[:3])), "cut short or damaged"),
        (edited(b'workspace": 1', b'workspace": 4'), "format version 4"),
        (edited(b'"007"', b'"7"'), 'line 2: network "ring" has been changed'),
        (
            edited(b'"edges"', b'"quantities":{"centres":[1]},"edges"'),
            'line 2: network "ring" has been changed',
        ),
        (edited(b'"cyber":"ring"', b'"cyber":"other"'), "line 4: this is not what"),
        (edited(b'"provenance"', b'"other"'), "line 6: this is not what"),
    ],
    ids=["truncated", "lines missing", "newer", "changed", "quantities added", "no network", "no provenance"],
)
def test_a_bad_backup_stores_nothing(cli, store, content, message):
    Path("backup.gz").write_bytes(content)
    assert message in cli("load backup.gz", code=2).err
    assert not any(store.contents().values())


def test_a_name_that_holds_something_else_stops_the_whole_restore(cli, store):
    store.save(path(3, "mixed"))
    Path("backup.gz").write_bytes(FIRST)
    assert 'already stored as "mixed"' in cli("load backup.gz", code=2).err
    assert "takes no other option" in cli("load backup.gz --name x", code=2).err
    assert [entry["name"] for group in store.contents().values() for entry in group] == ["mixed"]
