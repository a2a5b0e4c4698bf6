import csv
import json

import networkx as nx
import pandas as pd
import pytest
from examples import equipped, routed
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from designer.errors import InputError
from designer.export.formats import export
from designer.export.tables import write_table
from designer.sources import read_network, read_plan
from designer.sources.tables.conventions import protect, unprotect
from designer.topology import LAYERS, Direction, Network, Plan

SUFFIXES = [".csv", ".tsv", ".graphml"]
ODD = ["=1+1", "'=1", " a ", "007", "7.0", "NA", "source", "target", "id", "cyber", "x", "y", "\ngraph ["]
texts = st.sampled_from(ODD) | st.text("ab1'\"=-+@,;|#% \t\r\n<&(:é\xa0\ufeff", min_size=1, max_size=4)
places = st.just((float("nan"),) * 2) | st.tuples(st.floats(-180, 180), st.floats(-90, 90))


@st.composite
def networks(draw):
    ids = draw(st.lists(texts, min_size=1, max_size=5, unique=True))
    position = st.integers(0, len(ids) - 1)
    return Network(
        ids,
        draw(st.lists(st.tuples(position, position), max_size=6)),
        labels=[draw(st.just("") | texts) for _ in ids],
        coordinates=[draw(places) for _ in ids],
    )


@st.composite
def plans(draw):
    layers = [draw(networks() | equipped(networks())) for _ in LAYERS]
    positions = [st.integers(0, len(network) - 1) for network in layers]
    links = draw(st.lists(st.tuples(*positions), max_size=5))
    return Plan(
        *layers,
        links,
        directions=[draw(st.sampled_from(Direction)) for _ in links],
        autonomous={
            layer: draw(st.lists(at, max_size=2)) for layer, at in zip(LAYERS, positions, strict=True)
        },
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("exports")


@pytest.mark.parametrize("suffix", SUFFIXES)
@settings(max_examples=60)
@given(network=networks() | equipped(networks()))
@example(network=Network(ODD, [(node, node + 1) for node in range(len(ODD) - 1)]))
def test_a_network_loads_back_identical(folder, suffix, network):
    assert read_network(export(network, folder / f"network{suffix}")[0]) == network


@pytest.mark.parametrize("suffix", SUFFIXES)
@settings(max_examples=40)
@given(plan=plans() | routed(plans()))
def test_a_plan_loads_back_identical(folder, suffix, plan):
    (path,) = export(plan, folder / f"plan{suffix}")
    assert read_plan(plan.cyber, plan.physical, path) == plan


@settings(max_examples=40)
@given(plan=plans() | routed(plans()))
def test_a_map_loads_back_identical(folder, plan):
    assume(plan.cyber.located.any())
    assert read_network(export(plan.cyber, folder / "network.geojson")[0]) == plan.cyber
    assert read_plan(plan.cyber, plan.physical, export(plan, folder / "plan.geojson")[0]) == plan


def test_a_map_has_points_and_lines_where_the_places_are_known(tmp_path, caplog):
    cyber, physical = (
        Network("a", [], coordinates=[(7, 50)]),
        Network("bc", [(0, 1)], coordinates=[(8, 51), (float("nan"),) * 2]),
    )
    (path,) = export(Plan(cyber, physical, [(0, 0)]), tmp_path / "plan.geojson")
    *others, link = json.loads(path.read_text())["features"]
    assert [feature["geometry"] and feature["geometry"]["type"] for feature in others] == [
        "Point",
        "Point",
        None,
        None,
    ]
    assert link["geometry"] == {"type": "LineString", "coordinates": [[7, 50], [8, 51]]}
    assert link["properties"] == {
        "source": "cyber:a",
        "target": "physical:b",
        "layer": "link",
        "direction": "both",
    }
    assert "1 node with no coordinates" in caplog.text


@given(st.text("a1'=-+@ \t", max_size=6))
def test_protection_is_undone_exactly(text):
    assert unprotect(protect(text).strip()) == text


@pytest.mark.parametrize("source", ["topohub:sndlib/polska", "sample:germany-grid"])
def test_networkx_and_pandas_lose_nothing(tmp_path, source):
    network = read_network(source)
    (path,), (nodes, edges) = export(network, tmp_path / "it.graphml"), network.to_frames()
    assert read_network(nx.read_graphml(path)) == read_network(network.to_networkx()) == network
    assert read_network(edges, nodes=nodes) == network


def test_results_are_plain_csv(tmp_path):
    write_table(pd.DataFrame({"name": ["a", "b"], "p_c": [-0.5, None], "links": [1, 2]}), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text() == "name,p_c,links\na,-0.5,1\nb,,2\n"


def test_no_cell_can_run_as_a_formula(tmp_path):
    write_table(pd.DataFrame({"=name": ["=1+1", "+1", "-A1", "@A1", "\t=1"]}), tmp_path / "t.csv")
    with (tmp_path / "t.csv").open() as file:
        assert [cell[0] for (cell,) in csv.reader(file)] == ["'"] * 6


@pytest.mark.parametrize(
    ("name", "message"),
    [("x.csv", "cannot"), ("x.graphml", "XML"), ("x.geojson", "no coordinates"), ("x.doc", ".graphml")],
)
def test_a_failed_export_leaves_the_old_file(tmp_path, name, message):
    (tmp_path / name).write_text("old")
    with pytest.raises(InputError, match=message):
        export(Network(["a\0"], []), tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
