"""The nodes 1 to `size` and some edges among them, written in every format as its usual programs do."""

import io
import json
import tempfile
import warnings
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np
import pyogrio
import shapely

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def each(template, rows):
    """Fill a line for each row. A number stands for the rows (1,) to (number,)."""
    rows = zip(range(1, rows + 1)) if isinstance(rows, int) else rows
    return "".join(f"{template % tuple(row)}\n" for row in rows)


def workbook(sheets, hidden=()):
    """Make an .xlsx file. A sheet is a list of rows, or the XML of its rows."""

    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        return "" if value is None else f'<c r="{place}"><v>{value}</v></c>'

    def row(number, values):
        cells = "".join(cell(f"{chr(65 + column)}{number}", value) for column, value in enumerate(values))
        return f'<row r="{number}">{cells}</row>'

    def relations(kind, targets):
        entries = each(f'<Relationship Id="%s" Type="{RELATIONS}/{kind}" Target="%s"/>', targets)
        return f"<Relationships>{entries}</Relationships>"

    states = [(name, "hidden" if name in hidden else "visible", name) for name in sheets]
    entries = each('<sheet name="%s" state="%s" sheetId="1" r:id="%s"/>', states)
    parts = {
        "_rels/.rels": relations("officeDocument", [("book", "xl/workbook.xml")]),
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{RELATIONS}">'
        f"<sheets>{entries}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": relations("worksheet", [(n, f"worksheets/{n}.xml") for n in sheets]),
    }
    for name, rows in sheets.items():
        data = rows if isinstance(rows, str) else "".join(row(*entry) for entry in enumerate(rows, 1))
        parts[f"xl/worksheets/{name}.xml"] = (
            f'<worksheet xmlns="{MAIN}"><sheetData>{data}</sheetData></worksheet>'
        )
    return zipped(parts)


def frame(columns, rows, index=None):
    """Write a table as pandapower does."""
    split = {"columns": columns.split(), "index": index or list(range(len(rows))), "data": rows}
    return {"_module": "pandas.core.frame", "_class": "DataFrame", "_object": json.dumps(split)}


def pandapower_net(**tables):
    return json.dumps({"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": tables})


def feature(kind, coordinates, **properties):
    geometry = kind and {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


def graphml(size, edges):
    nodes, edges = each('<node id="%d"/>', size), each('<edge source="%d" target="%d"/>', edges)
    return f"<graphml><graph>\n{nodes}{edges}</graph></graphml>"


def gexf(size, edges):
    nodes, edges = each('<node id="%d"/>', size), each('<edge source="%d" target="%d"/>', edges)
    return f"<gexf><graph><nodes>\n{nodes}</nodes><edges>\n{edges}</edges></graph></gexf>"


def gml(size, edges):
    nodes, edges = each("node [\n  id %d\n]", size), each("edge [\n  source %d\n  target %d\n]", edges)
    return f"graph [\n{nodes}{edges}]"


def node_link(size, edges):
    nodes = [{"id": node} for node in range(1, size + 1)]
    return json.dumps({"nodes": nodes, "edges": [{"source": one, "target": other} for one, other in edges]})


def matrix_market(size, edges):
    banner = "%%MatrixMarket matrix coordinate real general"
    return f"{banner}\n{size} {size} {len(edges)}\n" + each("%d %d -1.5", edges)


def matpower(size, edges):
    buses = each("%d 1 21.7 12.7 0 0 1 1.04 -4.98 220 1 1.1 0.9;", size)
    branches = each("%d %d 0.019 0.059 0.052 0 0 0 0 0 1 -360 360;", edges)
    return f"mpc.baseMVA = 100;\nmpc.bus = [\n{buses}];\nmpc.branch = [\n{branches}];\n"


def psse(size, edges):
    buses = each("%d,' ',220.0,1,1,1,1,1.04,-4.98", size)
    branches = each("%d,%d,'1',0.019,0.059,0.052,0,0,0,0,0,0,0,1,1,0.0", edges)
    return f"0, 100.0, 33\n\n\n{buses}0\n0\n0\n0\n{branches}0\nQ\n"


def pandapower(size, edges):
    buses = frame("in_service", [[True]] * size, list(range(1, size + 1)))
    return pandapower_net(bus=buses, line=frame("from_bus to_bus in_service", [[*e, True] for e in edges]))


def place(node):
    return [5 + node % 10_000 / 1000, 47 + node // 10_000 / 1000]


def geojson(size, edges):
    points = (feature("Point", place(node), id=node) for node in range(1, size + 1))
    return collection(*points, *(feature("LineString", [place(one), place(other)]) for one, other in edges))


def gdal_files(suffix, layers, crs="EPSG:4326", **options):
    """Have GDAL write layers, each a list of shapes and a dictionary of columns. Give the files by name."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for name, (shapes, columns) in layers.items():
            pyogrio.raw.write(
                Path(folder, f"{name if suffix == '.shp' else 'map'}{suffix}"),
                shapely.to_wkb(shapes),
                [
                    np.array(cells, dtype=object if isinstance(cells[0], str) else None)
                    for cells in columns.values()
                ],
                list(columns),
                layer=name,
                geometry_type=shapes[0].geom_type if suffix == ".shp" else "Unknown",
                crs=crs,
                **options,
            )
        return {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())}


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def map_layers(size, edges):
    places = np.array([place(node) for node in range(size + 1)])
    stations = shapely.points(places[1:]), {"id": list(range(1, size + 1))}
    return {"stations": stations, "lines": (shapely.linestrings(places[np.array(edges)]), {})}


def kml(size, edges):
    points = ((node, *place(node)) for node in range(1, size + 1))
    lines = ((*place(one), *place(other)) for one, other in edges)
    return (
        "<kml><Document><Folder>\n"
        + each('<Placemark id="%d"><Point><coordinates>%s,%s</coordinates></Point></Placemark>', points)
        + "</Folder><Folder>\n"
        + each(
            "<Placemark><LineString><coordinates>%s,%s %s,%s</coordinates></LineString></Placemark>", lines
        )
        + "</Folder></Document></kml>"
    )


def ofds(size, edges):
    nodes = [{"id": str(node)} for node in range(1, size + 1)]
    spans = [{"start": str(one), "end": str(other)} for one, other in edges]
    return json.dumps({"networks": [{"id": "net", "nodes": nodes, "spans": spans}]})


def andes(size, edges):
    lines = [{"u": 1.0, "bus1": one, "bus2": other} for one, other in edges]
    return json.dumps({"Bus": [{"idx": node} for node in range(1, size + 1)], "Line": lines})


def apoc(size, edges):
    relationship = '{"type":"relationship","id":"0","label":"L","start":{"id":"%d"},"end":{"id":"%d"}}'
    return each('{"type":"node","id":"%d","labels":["Site"]}', size) + each(relationship, edges)


def rocketfuel(size, edges):
    neighbours = dict.fromkeys(range(1, size + 1), "")
    for one, other in edges:
        neighbours[one] += f"<{other}> "
    return each("%d @Bonn,+Germany + bb\t(1) &1 -> %s{-7} =r.example r0", neighbours.items())


def sndlib(size, edges):
    nodes, links = each("  %d", size), each("  L ( %d %d ) 0.00 ( 40.00 3.00 )", edges)
    return f"?SNDlib native format\nNODES (\n{nodes})\nLINKS (\n{links})\n"


WRITERS = {
    "csv": lambda size, edges: "source,target\n" + each("%d,%d", edges),
    "xlsx": lambda size, edges: workbook({"Sheet1": [("source", "target"), *edges]}),
    "snap": lambda size, edges: "# FromNodeId\tToNodeId\n" + each("%d\t%d", edges),
    "caida": lambda size, edges: "# inferred\n" + each("%d|%d|-1", edges),
    "konect": lambda size, edges: f"% sym unweighted\n% {len(edges)} {size} {size}\n" + each("%d %d", edges),
    "graphml": graphml,
    "gexf": gexf,
    "gml": gml,
    "node-link": node_link,
    "pajek": lambda size, edges: f"*Vertices {size}\n*Edges\n" + each("%d %d 1", edges),
    "matrix-market": matrix_market,
    "matpower": matpower,
    "psse": psse,
    "pandapower": pandapower,
    "geojson": geojson,
    "shapefile": lambda size, edges: zipped(gdal_files(".shp", map_layers(size, edges))),
    "geopackage": lambda size, edges: gdal_files(".gpkg", map_layers(size, edges))["map.gpkg"],
    "kml": kml,
    "ofds": ofds,
    "andes": andes,
    "apoc": apoc,
    "rocketfuel": rocketfuel,
    "sndlib": sndlib,
    "edgelist": lambda size, edges: each("%d %d {'km': 1.5, 'kv': 110}", edges),
}


def written(format, size, edges):
    content = WRITERS[format](size, edges)
    return content.encode() if isinstance(content, str) else content
