import gzip
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from designer.errors import InputError
from designer.sources import draft, is_backup, is_source, read_network, read_source, unpacking

EDGES = "source,target\nŁódź,Poznań\n"


@pytest.mark.parametrize(
    ("source", "name", "nodes", "edges"),
    [
        ("sample:germany-grid", "germany-grid", 571, 752),
        ("sample:germany-backbone", "germany-backbone", 50, 88),
        ("topohub:sndlib/germany50", "germany50", 50, 88),
    ],
)
def test_the_german_networks_are_connected_and_placed(source, name, nodes, edges):
    network = read_network(source)
    assert (network.name, network.source) == (name, source)
    assert list(network.summary().values())[:5] == [nodes, edges, 1, nodes, nodes]


def test_topohub_drawings_have_no_coordinates(caplog):
    assert not read_network("topohub:gabriel/5/0").located.any()
    assert "planar" in caplog.text


def test_graphs_and_frames_round_trip():
    network = read_network("topohub:sndlib/polska")
    nodes, edges = network.to_frames()
    assert read_network(network.to_networkx()) == network == read_network(edges, nodes=nodes)


def test_numbers_in_a_frame_become_plain_ids():
    assert read_network(pd.DataFrame([(7, 8.0), (8, 9.0)])).ids == ("7", "8", "9")


def test_a_gap_in_a_frame_is_located():
    with pytest.raises(InputError, match="the edge table, row 2"):
        read_network(pd.DataFrame({"source": [1, 2], "target": [2, None]}))


def test_graph_nodes_that_share_a_text_are_refused():
    with pytest.raises(InputError, match="Ids must differ"):
        read_network(nx.Graph([(1, "1")]))


def test_gzip_is_unpacked(save):
    network = read_network(save(gzip.compress(EDGES.encode()), "poland.csv.gz"))
    assert (network.name, network.ids) == ("poland", ("Łódź", "Poznań"))


def test_a_node_table_is_found_beside_packed_edges(save):
    save(gzip.compress(b"id\nc\nb\na\n"), "grid.nodes.csv.gz")
    assert read_network(save(gzip.compress(b"u,v\na,b\n"), "grid.csv.gz")).ids == ("c", "b", "a")


def test_a_backup_is_told_from_a_network(save):
    backup = save(gzip.compress(b'{"designer_workspace": 1}\n{}\n'), "all.gz")
    others = [save(gzip.compress(EDGES.encode()), "x.gz"), save(EDGES), ".", "absent", "a\0", "x" * 5000]
    assert [path for path in (backup, *others) if is_backup(Path(path))] == [backup]
    with pytest.raises(InputError, match=r"workspace backup.*`designer load FILE` and no other option"):
        read_source(backup, format="csv")


def test_too_many_rows_are_refused_before_they_are_read(save, monkeypatch):
    monkeypatch.setattr(draft, "MAX_EDGES", 10)
    with pytest.raises(InputError, match="10 edges at most"):
        read_source(save("a,b\n" * 200 + '"never closed'))


def test_a_code_page_is_guessed_aloud_or_named(save):
    path = save("source,target\nŁódź,Poznań\n".encode("cp1250"))
    assert "`encoding`" in read_source(path).warnings[0]
    assert read_network(path, encoding="cp1250").ids == ("Łódź", "Poznań")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not a text file"),
        (b"PK\x03\x04", "zip archive"),
        (b"[[1, 2]]", "JSON"),
        (b"digraph { a -> b }", "Graphviz"),
        (b"source,target\n", "no nodes"),
        (EDGES.encode() + b"a,\xff\n", "line 3: the text is not valid utf-8"),
        (gzip.compress(EDGES.encode(), mtime=0)[:-9], "cut short"),
    ],
)
def test_an_unreadable_file_gets_one_message(save, content, message):
    with pytest.raises(InputError, match=message):
        read_source(save(content))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_size_is_limited_before_and_after_unpacking(save, monkeypatch, pack):
    monkeypatch.setattr(unpacking, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="limit of 1,000 bytes"):
        read_source(save(pack(b"a,b\n" * 1000)))


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("edgse.csv", {}, 'Did you mean "edges.csv"'),
        (".", {"format": "csv"}, "does not apply to a folder"),
        ("edges.csv", {"nodes": "."}, "this is a folder"),
        ("sample:germany-gird", {}, 'Did you mean "germany-grid"'),
        ("samples:germany-grid", {}, 'Did you mean "sample:"'),
        ("topohub:sndlib/germany5", {}, 'Did you mean "sndlib/germany50"'),
        ("edges.csv", {"format": "grafml"}, 'Did you mean "graphml"'),
        ("edges.csv", {"format": "gml"}, "GML"),
        ("edges.csv", {"encoding": "klingon"}, "no encoding"),
        ("edges.csv", {"nodes": ["a"]}, "not list"),
        ("sample:germany-grid", {"nodes": "edges.csv"}, "`nodes` does not apply"),
        (42, {}, "not int"),
    ],
)
def test_a_wrong_request_is_answered_with_a_way_out(save, source, options, message):
    save(EDGES)
    with pytest.raises(InputError, match=message):
        read_source(source, **options)


def test_a_source_is_told_from_a_stored_name(save):
    assert all(map(is_source, [save(EDGES), "er:n=5", "sample:x"]))
    assert not any(map(is_source, ["grid", "", "x" * 5000, "a\0"]))


def test_importing_the_readers_leaves_the_heavy_libraries_alone():
    code = "import sys, designer.sources; print({'networkx', 'pandas', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
