import networkx as nx
import numpy as np
import pytest
from sources.writers import written

from designer.errors import InputError
from designer.sources import read_network, read_source
from designer.sources.locating import why_planar


@pytest.mark.parametrize(("low", "high"), [(0, 1), (0, 10), (0, 80), (0, 1000), (-1, 1), (-60, 60)])
def test_drawings_about_the_origin_are_planar(low, high):
    drawings = np.random.default_rng(1).uniform(low, high, (50, 50, 2))
    assert all(map(why_planar, drawings))


@pytest.mark.parametrize(
    "places",
    [
        [(-0.13, 51.51), (-3.19, 55.95), (1.30, 52.63)],
        [(-0.19, 5.60), (-1.62, 6.69), (-0.84, 9.40)],
        [(3.38, 6.52), (8.52, 12.00), (7.03, 4.82), (13.15, 11.83)],
        [(-74.01, 40.71), (139.69, 35.69), (151.21, -33.87), (-157.86, 21.31), (-46.63, -23.55)],
    ],
    ids=["Britain", "Ghana", "Nigeria", "the world"],
)
def test_real_places_are_not(places):
    assert why_planar(np.array(places)) is None


def test_the_layout_of_a_graph_is_left_out():
    graph = nx.cycle_graph(9)
    nx.set_node_attributes(graph, nx.circular_layout(graph, scale=20), "pos")
    reading = read_source(graph)
    assert not reading.network.located.any()
    assert "planar" in reading.warnings[0]


@pytest.mark.parametrize(
    "point", ["POINT (7.1 50.7)", "SRID=4326;POINT(7.1 50.7 60)", '"[7.1, 50.7]"', "['7.1' '50.7']"]
)
def test_a_point_may_be_in_one_cell(save, point):
    network = read_network(save("u,v\na,b\n"), nodes=save(f"id,geometry\na,{point}\nb,\n", "n.csv"))
    assert network.coordinates[network.located].tolist() == [[7.1, 50.7]]


def test_a_node_table_places_the_buses_of_a_case(save):
    case = save(written("matpower", 3, [(1, 2), (2, 3)]), "case.m")
    reading = read_source(case, nodes=save("bus,name,lon,lat\n3,Bonn,7,51\n9,Ulm,10,48\n"))
    assert reading.network.labels == ("", "", "Bonn")
    assert reading.network.coordinates[reading.network.located].tolist() == [[7, 51]]
    assert '"9"' in reading.warnings[0]
    with pytest.raises(InputError, match="no row names a node"):
        read_source(case, nodes=save("bus,lon,lat\nB3,7,51\n"))


def placed(save, header, *rows, **options):
    """Read a ring of nodes a, b, c and so on, whose node table has these cells after the ids."""
    ids = "abcdefgh"[: len(rows)]
    nodes = "".join(f"{node};{row}\n" for node, row in zip(ids, rows, strict=True))
    edges = "".join(f"{ids[at - 1]},{node}\n" for at, node in enumerate(ids))
    return read_source(save(f"from,to\n{edges}"), nodes=save(f"{header}\n{nodes}", "n.csv"), **options)


@pytest.mark.parametrize(
    ("header", "row", "options"),
    [
        ("id;Longitude (WGS84);Latitude (WGS84)", "6.96;50.94", {}),
        ("id;lon;lat", "6°57'36\"E;N 50° 56.4'", {}),
        ("id;Rechtswert;Hochwert", "356676.9;5645134.3", {"crs": "EPSG:25832"}),
        ("code;up;across", "5645134.3;356676.9", {"crs": "25832", "node_columns": ["x=across", "y=up"]}),
        ("code;up;across", "50.94;6.96", {"node_columns": ["id", "latitude", "longitude"]}),
        ("id;lon;lat", "6.96;50.94", {"node_columns": ["id", "lat", "lon"]}),
        ("", "50.94;380;6.96", {"node_columns": ["id", "latitude", "-", "longitude"]}),
        ("", "50.94;6.96", {"node_columns": ["id=1", "lon=3", "lat=2"]}),
    ],
)
def test_a_place_has_many_spellings(save, header, row, options):
    reading = placed(save, header, row, row, **options)
    assert (reading.network.ids, reading.warnings) == (("a", "b"), ())
    assert np.allclose(reading.network.coordinates, [6.96, 50.94], atol=1e-4, rtol=0)


GERMAN = ["6.78;51.23", "7.63;51.96", "8.05;52.28", "6.99;49.24"]


@pytest.mark.parametrize(
    ("header", "first", "warning", "located"),
    [
        ("id;lon;lat", "50.94;6.96", '1 node far from the rest: "a". Are longitude and latitude swapped?', 5),
        ("id;lon;lat", "-69.6;50.94", "1 node far from the rest", 5),
        ("id;lon;lat", "0;0", '0, 0 as no place for 1 node: "a"', 4),
        (
            "id;GPS east;GPS north",
            "6.96;50.94",
            '2 columns of n.csv that may hold coordinates: "GPS east"',
            0,
        ),
        ("id;Rechtswert;Hochwert", "356676;5645134", '"Rechtswert" and "Hochwert" as planar', 0),
    ],
)
def test_doubtful_places_are_pointed_out(save, header, first, warning, located):
    reading = placed(save, header, first, *GERMAN)
    assert warning in reading.warnings[0]
    assert reading.network.located.sum() == located


def test_columns_are_also_suspected_by_their_digits(save):
    assert '"e", "n"' in placed(save, "id;e;n;kv", "6.9603;50.9413;380", "7.1001;50.7302;220").warnings[0]


def test_a_world_wide_network_has_no_outliers_and_a_made_up_one_keeps_its_origin(save):
    assert placed(save, "id;lon;lat", "-74;40.7", "139.7;35.7", "151.2;-33.9", *GERMAN[:2]).warnings == ()
    assert placed(save, "id;lon;lat", "0;0", "1;0", "2;0").network.located.all()


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        ("50°56'N;6°57'E", {}, "Use decimal degrees"),
        ("356676;5645134", {}, r"`crs` and `node_columns=\['x=lon', 'y=lat'\]`"),
        ("7;50", {"node_columns": ["Code", "lat"]}, 'no role "Code"'),
        ("7;50", {"node_columns": ["x=east", "y=lat"]}, 'no column "east"'),
        ("7;50", {"node_columns": ["id", "lat", "lat"]}, "twice"),
    ],
)
def test_unreadable_places_get_a_way_out(save, row, options, message):
    with pytest.raises(InputError, match=message):
        placed(save, "id;lon;lat", row, row, **options)
