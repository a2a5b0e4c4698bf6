"""The nodes 1 to `size` and some edges among them, written in every format as its usual programs do."""

import io
import json
import zipfile
from xml.sax.saxutils import escape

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
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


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
    return f"mpc.bus = [\n{buses}];\nmpc.branch = [\n{branches}];\n"


def psse(size, edges):
    buses = each("%d,' ',220.0,1,1,1,1,1.04,-4.98", size)
    branches = each("%d,%d,'1',0.019,0.059,0.052,0,0,0,0,0,0,0,1,1,0.0", edges)
    return f"0, 100.0, 33\n\n\n{buses}0\n0\n0\n0\n{branches}0\nQ\n"


def pandapower(size, edges):
    buses = frame("in_service", [[True]] * size, list(range(1, size + 1)))
    return pandapower_net(bus=buses, line=frame("from_bus to_bus in_service", [[*e, True] for e in edges]))


def geojson(size, edges):
    def place(node):
        return [5 + node % 10_000 / 1000, 47 + node // 10_000 / 1000]

    points = (feature("Point", place(node), id=node) for node in range(1, size + 1))
    return collection(*points, *(feature("LineString", [place(one), place(other)]) for one, other in edges))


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
}


def written(format, size, edges):
    content = WRITERS[format](size, edges)
    return content.encode() if isinstance(content, str) else content
