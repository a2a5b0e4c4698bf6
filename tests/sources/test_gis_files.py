"""The files of GIS programs, as GDAL writes them, and their coordinate systems."""

import socket
import sqlite3
from pathlib import Path

import numpy as np
import pytest
import shapely
from pyproj import Transformer
from sources.writers import collection, feature, gdal_files, zipped

from designer.errors import InputError
from designer.sources import read_source, unpacking

PLACES = np.array([[6.96, 50.94], [7.1, 50.73], [7.63, 51.96], [8.05, 52.28]])
NAMES = ["Köln", "Bonn", "Münster", "Spare"]
EDGES = [[0, 1], [0, 2]]
UTM = np.column_stack(Transformer.from_crs(4326, 25832, always_xy=True).transform(*PLACES.T))


def layers(places=PLACES):
    stations = shapely.points(places), {"ID": [1, 2, 3, 4], "NAME": NAMES}
    return {"lines": (shapely.linestrings(places[np.array(EDGES)]), {"kv": [380, 220]}), "stations": stations}


def check(reading):
    network = reading.network
    assert (network.labels, network.edges.tolist()) == (tuple(NAMES), EDGES)
    assert np.allclose(network.coordinates, PLACES, atol=1e-7, rtol=0)
    return network


@pytest.fixture
def put(save):
    return lambda files: [save(content, name) for name, content in files.items()]


@pytest.mark.parametrize(("places", "crs"), [(PLACES, "EPSG:4326"), (UTM, "EPSG:25832")])
def test_a_shapefile_is_read_loose_zipped_or_as_a_folder(save, put, places, crs):
    put(files := gdal_files(".shp", layers(places), crs))
    assert check(read_source("lines.shp", nodes="stations.shp")).ids == tuple("1234")
    check(read_source("."))
    save(zipped({f"data/{name}": data for name, data in files.items()} | {"README.txt": "By us"}), "all.zip")
    check(read_source("all.zip"))
    check(read_source("all.zip#lines", nodes="all.zip#stations"))


@pytest.mark.parametrize("encoding", ["UTF-8", "cp1252"])
def test_a_shapefile_that_states_no_encoding_keeps_its_letters(put, encoding):
    put(
        {
            name: data
            for name, data in gdal_files(".shp", layers(), encoding=encoding).items()
            if "cpg" not in name
        }
    )
    reading = read_source(".")
    check(reading)
    assert ("`encoding`" in reading.warnings[0]) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("name", "keep", "message"),
    [
        ("lines.shx", 0, "needs its .shx"),
        ("lines.shp", 150, "cut short"),
        ("lines.shx", 108, "shx is damaged"),
        ("lines.dbf", 70, "cut short"),
    ],
)
def test_a_broken_shapefile_is_refused(put, name, keep, message):
    files = gdal_files(".shp", layers())
    put(files | {name: files[name][:keep]})
    with pytest.raises(InputError, match=message):
        read_source("lines.shp")


def test_a_geopackage_is_read_whole_or_by_layer(put):
    roads = {"roads": (shapely.linestrings([PLACES[2:]]), {})}
    put(gdal_files(".gpkg", layers(UTM), "EPSG:25832", layer_options={"FID": "ID"}))
    assert check(read_source("map.gpkg")).ids == tuple("1234")
    put(gdal_files(".gpkg", layers() | roads))
    assert "lines of 2 layers" in read_source("map.gpkg").warnings[0]
    check(read_source("map.gpkg#lines", nodes="map.gpkg#Stations"))
    with pytest.raises(InputError, match='Did you mean "lines"'):
        read_source("map.gpkg#line")


def test_a_view_is_named_and_never_run(put):
    put(gdal_files(".gpkg", layers()))
    database = sqlite3.connect("map.gpkg")
    database.executescript(
        "CREATE VIEW endless AS WITH RECURSIVE n(fid) AS (SELECT 1 UNION ALL SELECT fid + 1 FROM n) "
        "SELECT n.fid, geom FROM n, lines;"
        "INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('endless', 'features', 4326);"
        "INSERT INTO gpkg_geometry_columns VALUES ('endless', 'geom', 'GEOMETRY', 4326, 0, 0);"
    )
    database.close()
    check(reading := read_source("map.gpkg"))
    assert '"endless"' in reading.warnings[0]


@pytest.mark.parametrize(
    "pack", [bytes, lambda data: zipped({"doc.kml": data, "files/icon.png": b"\x89PNG"})]
)
def test_placemarks_have_areas_parts_and_data(save, pack):
    text = """<kml xmlns="http://www.opengis.net/kml/2.2"><Folder><name>Grid</name><Folder>
      <Placemark><name>Köln</name><Polygon><outerBoundaryIs><LinearRing><coordinates>
        6.959,50.939 6.961,50.939 6.961,50.941 6.959,50.941 6.959,50.939
      </coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Folder>
      <Placemark><name>Bonn</name><Point><coordinates>7.1, 50.73, 60</coordinates></Point></Placemark>
      <Placemark><ExtendedData><Data name="a"><value>Bonn</value></Data>
        <SchemaData><SimpleData name="b">Köln</SimpleData></SchemaData></ExtendedData><MultiGeometry>
        <LineString><coordinates>7.1,50.73,0 7,50.8,0</coordinates></LineString>
        <LineString><coordinates>7,50.8 6.9605,50.94</coordinates></LineString>
      </MultiGeometry></Placemark></Folder></kml>"""
    path = save(pack(text.encode()), "grid")
    by_place, by_name = read_source(path).network, read_source(path, columns=["a", "b"]).network
    assert by_place.labels == by_name.ids == ("Bonn", "Köln")
    assert by_place.edges.tolist() == by_name.edges.tolist() == [[0, 1]]
    assert by_place.coordinates.tolist() == [[7.1, 50.73], [6.96, 50.94]]
    with pytest.raises(InputError, match=r'line 5: a position is two numbers, not "7,1, 50,73'):
        read_source(save(pack(text.replace("7.1, 50.73", "7,1, 50,73").encode()), "grid"))


@pytest.mark.parametrize(
    ("header", "row", "crs"),
    [
        ("Lines of the grid\nWKT,name", '"{}",L', None),
        ("name;the_geom", 'L;"SRID=25832;{}"', None),
        ("name\tshape", "L\t{}", "25832"),
        ("", '"{}"', None),
    ],
)
def test_a_table_with_wkt_is_a_map(save, header, row, crs):
    places = UTM if crs or "SRID" in row else PLACES
    text = "\n".join([header, *(row.format(shape) for shape in layers(places)["lines"][0])])
    nodes = "name,label,lon,lat\n" + "".join(
        f"{n},{n},{x},{y}\n" for n, (x, y) in zip(NAMES, PLACES, strict=True)
    )
    check(read_source(save(text), nodes=save(nodes, "n.csv"), crs=crs))


def test_a_projection_is_left_out_until_it_is_named(put):
    put(gdal_files(".shp", layers(UTM), None))
    planar = read_source(".")
    assert (planar.network.edges.tolist(), planar.network.located.any()) == (EDGES, False)
    assert "`crs`" in planar.warnings[0]
    check(read_source(".", crs="EPSG:25832"))
    assert "outside the area" in read_source(".", crs="EPSG:27700").warnings[0]
    with pytest.raises(InputError, match='no system "EPSG:99999"'):
        read_source(".", crs="EPSG:99999")


def test_the_named_system_is_for_the_layer_that_lacks_one(put):
    put(gdal_files(".shp", {"lines": layers(UTM)["lines"]}, None))
    put(gdal_files(".shp", {"stations": layers()["stations"]}))
    with pytest.raises(InputError, match=r"lines\.shp: the coordinates are not degrees.*`crs`"):
        read_source(".")
    check(read_source(".", crs="EPSG:25832"))


def test_the_named_system_overrides_a_wrong_one_aloud(put):
    put(gdal_files(".shp", layers(UTM), "EPSG:25833"))
    check(reading := read_source(".", crs="EPSG:25832"))
    assert "in place of" in reading.warnings[0]


@pytest.mark.parametrize(("places", "code"), [(UTM, 25832), (PLACES, 4258)])
def test_geojson_may_name_its_system(save, places, code):
    points = [feature("Point", at, name=name) for at, name in zip(places.tolist(), NAMES, strict=True)]
    lines = [feature("LineString", places[edge].tolist()) for edge in EDGES]
    crs = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
    check(read_source(save(collection(*points, *lines, crs=crs))))


def test_nothing_that_a_file_names_is_opened(save, put):
    put(gdal_files(".shp", layers()))
    with socket.create_server(("127.0.0.1", 0)) as server:
        url, line = f"http://127.0.0.1:{server.getsockname()[1]}/x", feature("LineString", UTM[:2].tolist())
        for target in (f"/vsicurl/{url}", Path("lines.shp").resolve()):
            layer = f'<OGRVRTLayer name="lines"><SrcDataSource>{target}</SrcDataSource></OGRVRTLayer>'
            vrt = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
            for name, format in (
                ("a.shp", "shapefile"),
                ("a.gpkg", "geopackage"),
                ("a.kml", "kml"),
                ("a.vrt", None),
            ):
                with pytest.raises(InputError):
                    read_source(save(vrt, name), format=format)
        for source in (url, f"/vsicurl/{url}", "/vsizip/all.zip"):
            with pytest.raises(InputError, match="no such file"):
                read_source(source)
        for crs in ({"type": "link", "properties": {"href": url}}, f"+proj=utm +zone=32 +nadgrids={url}"):
            assert "planar" in read_source(save(collection(line, crs=crs))).warnings[0]
        placemark = "<Placemark><LineString><coordinates>7,50 8,51</coordinates></LineString></Placemark>"
        kml = f"<kml><NetworkLink><Link><href>{url}</href></Link></NetworkLink>{placemark}</kml>"
        assert "Did not follow 1 link" in read_source(save(kml)).warnings[0]
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<kml>" + "<Folder>" * 200, "nested deeper"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]><kml></kml>', "entities"),
        ('{"type": "FeatureCollection", "features": [' + "[" * 200, "nested deeper"),
        ('{"type":"node","id":"1","labels":' + "[" * 200, "nested deeper"),
        ("<network><networkStructure>" + "<a>" * 200, "nested deeper"),
        ('wkt\n"LINESTRING(7 50,8 51)"\n"' + "GEOMETRYCOLLECTION(" * 200 + '"\n', "line 3: .* nested deeper"),
        ('wkt\n"LINESTRING(7 50,8 51)"\n"LINESTRING(7 50,8"\n', "line 3: the geometry is not valid WKT"),
        (zipped({"a.kml": " " * 30_000, "b.kml": " " * 30_000}), "unpacks to more than"),
        (zipped({"a.zip": zipped({"b.zip": zipped({"c.csv": "u,v\na,b\n"})})}), "no tables or maps"),
    ],
    ids=range(9),
)
def test_the_limits_hold(save, monkeypatch, content, message):
    monkeypatch.setattr(unpacking, "MAX_BYTES", 50_000)
    with pytest.raises(InputError, match=message):
        read_source(save(content, "file"))


def test_tracks_are_lines(save):
    def track(*coords):
        return "<gx:Track>" + "".join(f"<when/><gx:coord>{at}</gx:coord>" for at in coords) + "</gx:Track>"

    several = track("7.1 50 0", "7.2 50 0") + track("7.2 50 0", "7.3 50 0") + track("9 52 0")
    text = f"""<kml><Placemark>{track("7 50 12", "", "7.1 50 14")}</Placemark>
      <Placemark><gx:MultiTrack>{several}</gx:MultiTrack></Placemark></kml>"""
    network = read_source(save(text, "walk.kml")).network
    assert (network.ids, network.edges.tolist()) == (("7 50", "7.1 50", "7.3 50"), [[0, 1], [1, 2]])


@pytest.mark.parametrize("name", ["map.gpkg", "stations.shp", "stations.shx", "stations.dbf"])
def test_a_map_that_is_cut_short_is_called_damaged(save, put, name):
    is_package = name == "map.gpkg"
    put(files := gdal_files(".gpkg" if is_package else ".shp", layers()))
    for size in (20, 90, len(files[name]) // 3, len(files[name]) - 20):
        save(files[name][:size], name)
        with pytest.raises(InputError, match="cut short"):
            read_source(name if is_package else "stations.shp")


@pytest.mark.parametrize("suffix", [".shp", ".gpkg"])
def test_a_map_beside_an_edge_table_holds_its_nodes(save, put, suffix):
    properties = {"OBJECTID": [1, 2, 3, 4], "KV": [380] * 4, "NAME": NAMES, "KEY": [3, 1, 2, 4]}
    put(gdal_files(suffix, {"stations": (shapely.points(UTM), properties)}, "EPSG:25832"))
    save("from,to\n3,1\n3,2\n", "graph.csv")
    reading = read_source(".")
    assert check(reading).ids == tuple("3124")
    assert not any("Did not read" in warning for warning in reading.warnings)
    save("from,to\n3,1\n3,9\n", "graph.csv")
    reading = read_source(".")
    assert reading.network.ids == tuple("319")
    assert np.isnan(reading.network.coordinates).all()
    assert reading.warnings[0].startswith("Did not read")
