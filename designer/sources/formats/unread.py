"""Formats that are known but not read, each with its extensions, its signature and a way to convert it."""

import re
from collections.abc import Callable
from typing import NamedTuple

from designer.errors import InputError
from designer.errors.options import option
from designer.sources.document import Document

_OGR = "Convert it with QGIS, or: ogr2ogr grid.gpkg FILE"
_EDGE_ROWS = "Save it with a row for each edge, as NetworkX's write_edgelist does"
_TO_RAW = "Export it as PSS/E RAW or as CGMES"
_TO_EDGES = "and save that graph with NetworkX's write_edgelist(graph, FILE, data=False)"
_OSMIUM = "Export its power lines as GeoJSON with osmium"
_POWSYBL = "Load it with pypowsybl, and save it as XIIDM"
_SHOW_ELEMENTS = 'Its command "Show Elements" lists the two buses of each branch. Save those pairs as CSV'
_OPENDSS = r"(?im)^[ \t]*(?:new[ \t]+(?:object=)?(?:circuit\.|line\.|\S+\.\S+ +\w+ *=)|redirect .*\.dss)"
_SWMM = r"(?im)^[ \t]*(?:\[(?:conduits|outfalls|subcatchments|raingages)\]|flow_units[ \t]+[cglm]\w\w\s)"
_MARKUP = r"(?i)\A\s*<(?:\?xml|!doctype|html)"
_EPANET = r"(?im)^[ \t]*\[(?:junctions|reservoirs|pipes)\]"


class Unread(NamedTuple):
    """A signature in bytes is matched at the start of a file, and one in text anywhere near it."""

    name: str
    suffixes: str
    signature: bytes | str
    way_out: str | Callable[[], str]  # A function if it names options, which each caller spells its own way.

    def refusal(self, document: Document) -> InputError:
        """Make the error."""
        way_out = self.way_out if isinstance(self.way_out, str) else self.way_out()
        return document.origin.error(f"this looks like {self.name}, which is not read. {way_out}.")


def _for_sif() -> str:
    as_table = f"{option('format', 'csv')} {option('columns', [1, 3])}"
    return f"Export it as GraphML; with one edge a line, {as_table} reads it"


APOC = Unread(
    "APOC's JSON as an array, with ids as keys or as the rows of a query",
    "",
    r'(?s)\A\s*[\[{].*?"type"\s*:\s*"(?:node|relationship)",\s*(?:"id"\s*:\s*"[^"]*",\s*)?"(?:label|prop|start)',
    "Export it with apoc.export.json.all or apoc.export.json.data, and {jsonFormat: 'JSON_LINES'}",
)
JSON_LINES = r'\A\s*\{\s*("[^"\n]*").*\}\s*\n\s*\{\s*\1'  # Two lines that start with the same key.
UNREAD = (
    Unread("a tar archive", "", rb"(?s).{257}ustar[\0 ]", "Unpack it, and name the file or the folder"),
    Unread("a 7z or RAR archive", "", rb"7z\xbc\xaf|Rar!\x1a", "Unpack it, and name the file or the folder"),
    Unread("an Excel 97 or a locked workbook", "", rb"\xd0\xcf\x11\xe0", "Save it as .xlsx with no password"),
    Unread(
        "an OpenDocument spreadsheet", "", rb"(?s)PK.{28}mimetypeapplication/vnd\.oasis", "Save it as .xlsx"
    ),
    Unread("a PDF document", "", rb"%PDF-", "Give the network as CSV or GraphML"),
    Unread("a MATLAB 7.3 file", "", rb"MATLAB 7\.3", "Save it with -v7, or as a .m file with savecase"),
    # netCDF-4 is HDF5 too, with the attribute _NCProperties.
    Unread("HDF5", ".h5 .hdf5", rb"(?s)\x89HDF(?!.*_NCProperties)", "Write it with PyPSA's export_to_netcdf"),
    Unread(
        "a Python pickle", ".p .pkl .gpickle", rb"\x80[\x02-\x05]", "Write it with to_json or write_graphml"
    ),
    Unread("an SQLite database", "", rb"SQLite format 3", "Save it as CSV, GeoPackage or pandapower's JSON"),
    Unread("Parquet", "", rb"PAR1\x15", "Write it with pandas' to_csv, or as GeoPackage"),
    Unread("FlatGeobuf", "", rb"fgb\x03", _OGR),
    Unread("OpenStreetMap's PBF", "", rb"(?s).{4}\n\tOSMHeader", _OSMIUM),
    Unread("a part of a Shapefile", ".dbf .prj .cpg", "", "Name the .shp file"),
    Unread("an Esri geodatabase", ".gdbtable", "", _OGR),
    Unread("a CAD or MapInfo file", ".dxf .dwg .mif", r"\A\s*0\nSECTION\n|\A!table\n", _OGR),
    Unread("PSS/E's binary case", ".sav", "", "Save it as RAW"),
    Unread("a PowerWorld case", ".pwb .aux", r"(?m)^DATA \(\w+, *\[", _TO_RAW),
    Unread("a PowerFactory project", ".pfd .dgs", r"(?m)^\$\$General;", _TO_RAW),
    Unread("a PSLF case", ".epc", r"(?m)^bus data +\[", _TO_RAW),
    Unread("an OpenDSS script", ".dss", _OPENDSS, _SHOW_ELEMENTS),
    Unread("a SWMM model", "", _SWMM, f"Take Model(FILE).network from swmmio, {_TO_EDGES}"),
    Unread("an EPANET model", ".inp", _EPANET, f"Read it with WNTR, call to_graph(), {_TO_EDGES}"),
    Unread("a GridLAB-D model", ".glm", r"(?m)^object \w+(?::\w+)? *\{", "Export its branches as CSV"),
    Unread("IEEE Common Data Format", ".cdf", r"(?m)^BUS DATA FOLLOWS", "Convert it with MATPOWER's cdf2mpc"),
    Unread("PSS/E's RAWX", ".rawx", r'"caseid"\s*:', "Save it as RAW"),
    Unread("PowSyBl's JSON or binary", ".jiidm .biidm", r'"minimumValidationLevel"\s*:', _POWSYBL),
    Unread("PowerModels' JSON", "", r'"(?:f_bus|bus_i)"\s*:', "Write it with export_matpower"),
    Unread("a PYPOWER case", "", r"ppc\[.(?:bus|branch).\] *=", "Write it to a .mat file with savecase"),
    Unread("OpenStreetMap's XML", ".osm", r"<osm\s", _OSMIUM),
    Unread("an Overpass answer", "", r'"osm3s"\s*:', "Export it as GeoJSON"),
    Unread("TopoJSON or Esri's JSON", ".topojson", r'"type"\s*:\s*"Topology"|"esriGeometry', _OGR),
    Unread("Geography Markup Language or GPX", ".gpx", r"opengis\.net/gml|<gpx\s", _OGR),
    Unread("a GDAL virtual layer", ".vrt", r"<OGRVRTDataSource", "Name the file that it points to"),
    Unread(
        "a dump of Neo4j",
        ".dump .cypher",
        r"(?m)^(?::begin$|CREATE \()",
        "Read it from a server, as neo4j:label=NAME. A query is named as cypher:FILE",
    ),
    Unread("Graphviz", ".dot .gv", r"\A\s*(?:strict +)?(?:di)?graph\b[^\n,;{]*\{", "Convert it with gv2gml"),
    Unread("TGF", ".tgf", r"\A(?:\w+(?: .*)?\n)++#\n\w+ \w", "Save it as GraphML"),
    Unread("Cytoscape's SIF", ".sif", "", _for_sif),
    Unread("an adjacency list", ".adjlist .multiline_adjlist", r"(?m)^\S+ \d+\n\S+ \{.*\}$", _EDGE_ROWS),
    Unread("DIMACS", "", r"(?m)^p (?:edge|sp|max|min) \d+ \d+$", _EDGE_ROWS),
    Unread("a BRITE topology", ".brite", r"\ATopology: \( \d+ Nodes", _EDGE_ROWS),
    Unread("a Git LFS pointer", "", r"\Aversion \S+git-lfs", "Fetch the file with: git lfs pull"),
    Unread("XML or HTML of another kind", ".xml .html", _MARKUP, "Save it as GraphML or CSV"),
    APOC,
    Unread("JSON lines, as from APOC's export of a query", "", JSON_LINES, "Export the edges as CSV"),
    Unread("JSON of another kind", "", r'\A\s*(?:\{\s*"|\[\s*[\[{])', "Save it as node-link JSON or GeoJSON"),
)


def by_bytes(document: Document) -> Unread | None:
    """Know a file that is not text: by its first bytes, or else by its extension."""
    for each in UNREAD:
        if isinstance(each.signature, bytes) and re.match(each.signature, document.data):
            return each
    if named := by_suffix(document):
        try:
            document.text  # noqa: B018 (It raises if there is none.)
        except InputError:
            return named if b"\0" in document.data else None
    return None


def by_text(document: Document) -> Unread | None:
    """Know a text file by what it starts with."""
    texts = (each for each in UNREAD if isinstance(each.signature, str) and each.signature)
    return next((each for each in texts if re.search(str(each.signature), document.start)), None)


def by_suffix(document: Document) -> Unread | None:
    """Know a file by its extension alone."""
    return next((each for each in UNREAD if document.suffix in each.suffixes.split()), None)
