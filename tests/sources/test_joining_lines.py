"""Maps whose lines are joined by place or by name. Places are given in metres from a point near Bonn."""

import json
import math
import re

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sources.writers import collection, feature

from designer.errors import InputError
from designer.sources import read_source

A, B, C, D = (0, 0), (9000, 0), (9000, 7000), (0, 7000)


def at(east, north):
    return [7.1 + east / 111_195 / math.cos(math.radians(50.7)), 50.7 + north / 111_195]


def line(*places, **properties):
    return feature("LineString", [at(*place) for place in places], **properties)


def parts(*paths, **properties):
    return feature("MultiLineString", [[at(*place) for place in path] for path in paths], **properties)


def point(place, **properties):
    return feature("Point", at(*place), **properties)


def area(place, half, **properties):
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    return feature(
        "Polygon", [[at(place[0] + x * half, place[1] + y * half) for x, y in corners]], **properties
    )


@pytest.fixture
def read(save):
    return lambda *features, **options: read_source(save(collection(*features), "map.geojson"), **options)


def shape(reading):
    """Give the sorted degrees."""
    return sorted(reading.network.degrees.tolist())


def said(reading):
    return " ".join(reading.notes + reading.warnings)


@pytest.mark.parametrize(
    ("gap", "snap", "joined"), [(9.9, None, True), (10.1, None, False), (40, 41, True), (1, 0, False)]
)
@pytest.mark.parametrize("bearing", [(1, 0), (0.6, 0.8), (0, 1)])
def test_ends_are_joined_within_the_distance_and_no_farther(read, gap, snap, joined, bearing):
    reading = read(line(A, B), line((B[0] + gap * bearing[0], gap * bearing[1]), C), snap=snap)
    assert shape(reading) == ([1, 1, 2] if joined else [1, 1, 1, 1])
    assert ("Joined 1 line end across" in said(reading)) == joined
    assert (f"`snap={math.floor(gap) + 1}` would join" in said(reading)) != joined or gap == 1


@pytest.mark.parametrize(
    "target",
    [
        [line(B, C)],
        [point(B, id="b"), line(B, C)],
        [area((9100, 0), 100), line((9100, 0), C)],
        [line((9000, -500), C)],
    ],
    ids=["an end", "a point", "an area", "a line"],
)
def test_the_value_that_is_offered_joins_a_near_miss(read, target):
    features = line(A, (8965.5, 0)), *target
    (offer,) = re.findall(r"loose ends? just too far .* `snap=(\d+)` would", said(read(*features)))
    assert offer == "35"
    assert [read(*features, snap=snap).network.summary()["components"] for snap in (34, 35)] == [2, 1]


def test_a_short_spur_is_no_near_miss(read):
    assert read(line(A, (4000, 0), B), line((4000, 0), (4000, 40))).warnings == ()


@pytest.mark.parametrize("main", [(A, B), (A, (4000, 0), B), (A, (4003, 0), B), (B, (6000, 0), (100, 0), A)])
def test_an_end_on_another_line_splits_it(read, main):
    network = read(line(*main), line((4000, 4), D), line((7000, -2), (7000, -3000))).network
    assert sorted(network.degrees.tolist()) == [1, 1, 1, 1, 3, 3]
    graph = network.to_networkx()
    west, east = sorted(
        (node for node in graph if graph.degree[node] == 3), key=lambda id: float(id.split()[0])
    )
    assert graph.has_edge("7.1 50.7", west)
    assert graph.has_edge(west, east)


def test_lines_that_cross_or_pass_over_a_station_stay_apart(read):
    reading = read(line(A, C), line(B, D), area((4500, 3500), 50))
    assert shape(reading) == [0, 1, 1, 1, 1]


def test_an_end_joins_the_nearest_station_and_stations_stay_apart(read):
    stations = point(A, id="380"), point((6, 0), id="110")
    network = read(
        *stations, line((1, 0), B), line((5, 0), C), line((13, 5), D), line((-300, 0), (-9, 0))
    ).network
    assert dict(zip(network.ids[:2], network.degrees.tolist(), strict=False)) == {"380": 2, "110": 2}
    assert len(network) == 6


def test_all_that_lies_in_an_area_is_one_station(read):
    inside = point((20, 20)), area((-30, 0), 10), line((90, 0), B), line((0, 105), D), line((-35, 0), (35, 0))
    reading = read(area(A, 100, name="Bonn"), *inside)
    assert (shape(reading), reading.network.labels[0]) == ([1, 1, 2], "Bonn")
    assert np.allclose(reading.network.coordinates[0], at(*A))
    assert "Joined 3 line ends inside" in said(reading)


def test_a_district_is_no_station(read):
    reading = read(area(A, 20_000), line(A, B), line(B, C))
    assert shape(reading) == [1, 1, 2]
    assert "1 polygon" in reading.warnings[0]


@pytest.mark.parametrize(
    ("paths", "degrees", "bridges"),
    [
        ([(A, B), (B, C)], [1, 1], 0),
        ([(C, (9000, 3)), (A, (4000, 0)), (B, (4000, 0))], [1, 1], 0),
        ([(A, (4000, 0)), (C, B), ((4500, 0), (8000, 0))], [1, 1], 2),
        ([(A, B), (A, B)], [1, 1], 0),
        ([(A, B), (B, C), (B, (12_000, 0))], [1, 1, 1, 3], 0),
        ([(A, B), (B, C), (C, A)], [2, 2, 2], 0),
    ],
    ids=["in order", "shuffled", "gaps", "two circuits", "a fork", "a ring"],
)
def test_a_feature_in_parts_is_one_line(read, paths, degrees, bridges):
    reading = read(parts(*paths))
    assert shape(reading) == degrees
    assert ("Bridged 2 gaps of up to 1,000 m" in said(reading)) == bool(bridges)


def test_a_seam_stays_a_node_where_something_else_meets_it(read):
    assert shape(read(parts((A, B), (B, C)), line(B, D))) == [1, 1, 1, 3]
    assert shape(read(parts((A, B), (B, C)), point(B))) == [1, 1, 2]


@pytest.mark.parametrize("snap", [None, 0])
def test_a_line_goes_on_across_the_antimeridian(read, snap):
    halves = [[[178.4, -18.1], [180, -17.4]], [[-180, -17.4], [-171.8, -13.8]]]
    reading = read(feature("MultiLineString", halves), snap=snap)
    assert (reading.network.ids, reading.warnings) == (("178.4 -18.1", "-171.8 -13.8"), ())
    named = read(feature("MultiLineString", halves[::-1], u="Apia", v="Suva")).network
    assert sorted(named.coordinates[:, 0]) == [-171.8, 178.4]


@settings(max_examples=40)
@given(
    edges=st.lists(
        st.tuples(st.integers(0, 7), st.integers(0, 7)).filter(lambda e: e[0] != e[1]),
        min_size=1,
        max_size=12,
    ),
    seed=st.integers(0, 99),
    stations=st.sampled_from([None, point, lambda place: area(place, 30)]),
)
def test_any_sloppy_drawing_gives_its_graph(tmp_path_factory, edges, seed, stations):
    chance, graph = np.random.default_rng(seed), nx.Graph(edges)
    places = {node: 5000 * np.array([math.cos(node * 0.77), math.sin(node * 0.77)]) for node in graph}

    def drawn(one, other):
        start, end = (places[node] + chance.uniform(-3, 3, 2) for node in (one, other))
        cut = start + (end - start) * (0.2 + one / 50 + other / 400)
        return (
            parts((end, cut + 1), (start, cut))
            if one == min(graph) and edges.count((one, other)) == 1
            else line(start, end)
        )

    path = tmp_path_factory.getbasetemp() / "sloppy.geojson"
    path.write_text(
        collection(
            *(drawn(*edge) for edge in edges), *map(stations or str, places.values() if stations else ())
        )
    )
    assert nx.is_isomorphic(read_source(path).network.to_networkx(), graph)


def test_named_lines_may_be_drawn_either_way(read):
    lines = (
        line(B, A, SUB_1="a", SUB_2="b"),
        line(B, C, SUB_1="b", SUB_2="c"),
        line(D, C, SUB_1="c", SUB_2="d"),
    )
    reading = read(*lines, columns=["sub_1", "SUB_2"])
    assert (reading.network.ids, reading.warnings) == (tuple("abcd"), ())
    assert reading.network.coordinates.tolist() == [at(*place) for place in (A, B, C, D)]
    with pytest.raises(InputError, match='no line has a property "SUB_3"'):
        read(*lines, columns=["SUB_1", "SUB_3"])


def test_one_name_for_two_stations_is_pointed_out(read):
    lines = line(A, B, u="a", v="b"), line(B, C, u="b", v="c"), line(C, (0, 9000), u="c", v="d")
    assert '1 node end in different places, over 1,000 m from it: "a"' in said(
        read(*lines, line(D, C, u="a", v="c"))
    )


def test_years_are_not_taken_for_ends(read):
    reading = read(*(line(*ends, start=1990, end=2030) for ends in ((A, B), (B, C), (C, D), (D, (0, 9000)))))
    assert shape(reading) == [1, 1, 2, 2, 2]
    assert "`columns`" in reading.warnings[0]


def test_a_line_without_names_is_a_fault_that_snap_gets_round(read):
    lines = line(A, B, u="a", v="b"), line(B, C, u="b", v="c"), line(C, D)
    with pytest.raises(InputError, match=r"feature 3: .* `snap` joins by place"):
        read(*lines)
    assert shape(read(*lines, snap=5)) == [1, 1, 2, 2]


def test_ends_may_be_objects_and_geometry_may_be_empty(read):
    def end(id, place):
        return {"id": id, "name": id.upper(), "location": {"type": "Point", "coordinates": at(*place)}}

    spans = (
        line(B, A, start=end("a", A), end=end("b", B)),
        line(start=end("b", B), end=end("c", C), status="planned"),
    )
    reading = read(*spans)
    assert (reading.network.ids, reading.network.labels) == (tuple("abc"), tuple("ABC"))
    assert reading.network.coordinates.tolist() == [at(*place) for place in (A, B, C)]
    assert reading.warnings[0].startswith("Kept 1 line")


@pytest.mark.parametrize("name", ["stations.geojson", "stations.csv", "areas.csv"])
def test_stations_may_be_in_a_file_of_their_own(read, save, name):
    places = {"a": A, "b": B, "spare": C}
    rings = {id: area(place, 50)["geometry"]["coordinates"][0] for id, place in places.items()}
    contents = {
        "stations.geojson": collection(*(point(place, code=id) for id, place in places.items())),
        "stations.csv": "code,lon,lat\n"
        + "".join("{},{},{}\n".format(id, *at(*p)) for id, p in places.items()),
        "areas.csv": "code;shape\n"
        + "".join(f"{id};POLYGON(({','.join(f'{x} {y}' for x, y in ring)}))\n" for id, ring in rings.items()),
    }
    options = {"nodes": save(contents[name], name), "node_columns": ["id=code"]}
    network = read(line((3, 0), B), **options).network
    assert (network.ids, network.edges.tolist()) == (tuple(places), [[0, 1]])
    from_table = read_source(save("from,to\na,b\n"), **options).network
    assert (from_table.ids, from_table.located.all()) == (tuple(places), True)


def test_features_may_follow_each_other(save):
    text = "\n".join(map(json.dumps, [line(A, B), line(B, C)]))
    assert shape(read_source(save(text, "lines"))) == [1, 1, 2]


@pytest.mark.parametrize("snap", [-1, math.nan, 1e9])
def test_the_distance_has_limits(read, snap):
    with pytest.raises(InputError, match="`snap` must be"):
        read(line(A, B), snap=snap)
