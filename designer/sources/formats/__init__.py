"""The file formats, and how each is recognised. A new one needs a module here and a row in `FORMATS`."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from designer.errors import listed, unknown_choice
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.formats import andes, gdal, neo4j, ofds, pandapower, powsybl, simbench, unread
from designer.sources.formats.edge_lists import read_caida, read_edgelist, read_konect, read_snap
from designer.sources.formats.geojson import is_geojson, read_geojson
from designer.sources.formats.gexf import read_gexf
from designer.sources.formats.gml import read_gml
from designer.sources.formats.graphml import read_graphml
from designer.sources.formats.kml import read_kml
from designer.sources.formats.mat_file import is_mat
from designer.sources.formats.matpower import read_matpower
from designer.sources.formats.matrix_market import read_matrix_market
from designer.sources.formats.node_link import is_node_link, read_node_link
from designer.sources.formats.pajek import read_pajek
from designer.sources.formats.psse import read_psse
from designer.sources.formats.pypsa_netcdf import is_netcdf, read_netcdf
from designer.sources.formats.rocketfuel import read_rocketfuel
from designer.sources.formats.sndlib import read_sndlib
from designer.sources.json_text import Object, members
from designer.sources.maps.layer import Layer
from designer.sources.tables.delimited import read_delimited
from designer.sources.tables.table import Table
from designer.sources.tables.workbook import is_workbook, read_workbook

Test = Callable[[Document], bool]


@dataclass(frozen=True)
class Format:
    """A kind of file, with one of three readers.

    Attributes:
        name: What the option `format` calls it.
        suffixes: Its usual extensions.
        matches: Tells such a file by its content, among those that no earlier format has matched.
        graph: Reads a file that holds a whole graph.
        tables: Reads a file that holds one table or more.
        layers: Reads a map, and keeps the properties that the user has chosen for the ends.
    """

    name: str
    suffixes: tuple[str, ...]
    matches: Test
    graph: Callable[[Document], Draft] | None = None
    tables: Callable[[Document], list[Table]] | None = None
    layers: Callable[[Document, Sequence[str]], list[Layer]] | None = None


class Case(NamedTuple):
    """The tables of a grid tool, in a workbook or a folder, which make sense only together."""

    name: str
    matches: Callable[[list[Table]], bool]
    graph: Callable[[list[Table], Origin, Diagnostics], Draft]


class Export(NamedTuple):
    """Tables with headings of their own kind, and what turns them into plain tables of edges and of nodes."""

    name: str
    matches: Callable[[Table], bool]
    plain: Callable[[list[Table], Diagnostics], tuple[list[Table], list[Table]]]


def _has(pattern: str) -> Test:
    return lambda document: bool(re.search(pattern, document.start))


def _xml(root: str) -> Test:
    return _has(rf"(?s)\A\s*+<(?:.*?<)?(?:\w+:)?{root}[\s>]")


def _json(test: Callable[[Object], bool]) -> Test:
    is_one_object = _has(rf'\A(?!{unread.JSON_LINES})\s*\{{\s*"')
    return lambda document: is_one_object(document) and test(members(document.json))


_REMARKS = r"\A(?>(?:\s*+[#%][^\n]*+)*)\s*+"
_SNAP = _has(rf"\A(?=(?s:.{{0,9999}}?)#[ \t]*(?:Nodes: *\d|FromNodeId)){_REMARKS}\d+[ \t]+\d")
_RAW = _has(  # The remark that ends a section, or a header, two titles and a first bus.
    r"(?im)^ *0 */ *end of [\w -]+ data"
    r"|\A\s*+(?:@!.*\n)? *0[ ,]+\d.*\n.*\n.*\n(?:@!.*\n)? *(?:\d+[ ,]+'|general *,)"
)

_EDGELIST = _has(rf"{_REMARKS}(?:\S+ [^\n,;\t]+ \{{.*\}}|[^\s,]+,\+[^\s,]+ \S+ [\d.]+)\n")
# This test spares parsing the whole file.
_FEATURES = _has(r'\A\s*\{(?s:(?!"nodes"\s*:\s*\[).)*?"type"\s*:\s*"Feature(?:Collection)?"')
_XIIDM = _has(r"<(?:\w+:)?network\s[^>]*schema/iidm")
_APOC = _has(
    r'\A\s*\{\s*(?:"nodes"\s*:\s*\[\s*\{\s*)?"type"\s*:\s*"(?:node|relationship)"\s*,\s*"id"\s*:\s*"\d+"\s*,\s*"(?:label|properties|start)'
)

XLSX = Format("xlsx", (".xlsx", ".xlsm"), is_workbook, tables=read_workbook)
CSV = Format("csv", (".csv", ".tsv"), _has(r'\A"'), tables=lambda document: [read_delimited(document)])
CGMES = Format("cgmes", (), _has(r"(?s)\A\s*+<.*?iec\.ch/TC57"), graph=powsybl.read_cgmes)
_MATPOWER = Format(
    "matpower", (".m", ".mat"), _has(r"(?m)^[ \t]*(?:\w+\.)?(?:bus|branch)\s*=\s*\["), graph=read_matpower
)
_BINARY = (
    XLSX,
    Format("shapefile", (".shp",), gdal.is_shapefile, layers=gdal.read_shapefile),
    Format("geopackage", (".gpkg",), gdal.is_geopackage, layers=gdal.read_geopackage),
    replace(_MATPOWER, matches=is_mat),
    Format("netcdf", (".nc",), is_netcdf, tables=read_netcdf),
)
_TEXT = (
    CSV,
    Format("graphml", (".graphml",), _xml("graphml"), graph=read_graphml),
    Format("gexf", (".gexf",), _xml("gexf"), graph=read_gexf),
    Format("kml", (".kml",), _xml("kml"), layers=read_kml),
    Format("sndlib", (), _has(r"\A\s*\?SNDlib|<networkStructure|(?m:^NODES \($)"), graph=read_sndlib),
    Format("xiidm", (".xiidm", ".iidm"), _XIIDM, graph=powsybl.read_xiidm),
    CGMES,
    Format("geojson", (".geojson",), _FEATURES, layers=read_geojson),
    Format("apoc", (), _APOC, tables=neo4j.read_apoc_json),
    Format("pandapower", (), _json(pandapower.is_pandapower), graph=pandapower.read_pandapower),
    Format("andes", (), _json(andes.is_andes), graph=andes.read_andes),
    Format("geojson", (".geojson",), _json(is_geojson), layers=read_geojson),
    Format("ofds", (), _json(ofds.is_ofds), layers=ofds.read_ofds),
    Format("node-link", (".json", ".cyjs"), _json(is_node_link), graph=read_node_link),
    Format("matrix-market", (".mtx",), _has(r"(?i)\A\s*%+ ?MatrixMarket"), graph=read_matrix_market),
    Format("pajek", (".net", ".paj"), _has(rf"(?i){_REMARKS}\* *(?:vertices|network)\s"), graph=read_pajek),
    Format("gml", (".gml",), _has(r'(?m)^(?:[ \t]*|Creator "[^"\n]*" +)graph\s*\['), graph=read_gml),
    _MATPOWER,
    Format("psse", (".raw",), _RAW, graph=read_psse),
    Format("ucte", (".uct", ".ucte"), _has(r"(?m)^##N *\n##Z"), graph=powsybl.read_ucte),
    Format("rocketfuel", (".cch",), _has(r"(?m)^\d+\s+@\S*\s[^>\n]*->"), graph=read_rocketfuel),
    Format("konect", (), _has(r"\A\s*% *(?:sym|asym|bip)\s"), graph=read_konect),
    Format("snap", (), _SNAP, tables=read_snap),
    Format("caida", (), _has(rf"{_REMARKS}\d+\|\d+\|(?:-1|[012])\b"), tables=read_caida),
    Format("edgelist", (), _EDGELIST, tables=read_edgelist),
)
FORMATS = (*_BINARY, *_TEXT)
CASES = (
    Case("pandapower", pandapower.are_pandapower_tables, pandapower.read_pandapower_tables),
    Case("andes", andes.are_andes_tables, andes.read_andes_tables),
    Case("simbench", simbench.are_simbench_tables, simbench.read_simbench_tables),
)
EXPORTS = (
    Export("neo4j", neo4j.is_neo4j_table, neo4j.neo4j_tables),
    Export("ofds", ofds.is_ofds_table, ofds.ofds_tables),
)
_BY_NAME = {format.name: format for format in FORMATS}
_BY_SUFFIX = {suffix: format for format in FORMATS for suffix in format.suffixes}


def recognise(document: Document, name: str | None = None) -> Format:
    """Go by the user's `name` for the format, else by content, else by extension. The rest are tables."""
    if name is not None:
        if not (format := _BY_NAME.get(name.lower()) or _BY_SUFFIX.get(f".{name.lower()}")):
            raise unknown_choice("format", name, _BY_NAME)
        return XLSX if is_workbook(document) and format.name in (case.name for case in CASES) else format
    for formats, known in ((_BINARY, unread.by_bytes), (_TEXT, unread.by_text)):
        if format := next((format for format in formats if format.matches(document)), None):
            return format
        if other := known(document):
            raise other.refusal(document)
    if other := unread.by_suffix(document):
        raise other.refusal(document)
    format = _BY_SUFFIX.get(document.suffix, CSV)
    # Programs export text under a workbook's name, for Excel to open.
    return CSV if format is XLSX else format


def read_table(document: Document, what: str, holds_it: Callable[[Table], bool]) -> Table:
    """Read a table that is not of a network, such as one of links."""
    format = recognise(document)
    if format.tables is None:
        raise document.origin.error(f"a table is needed here, but this is {format.name}. Give a CSV file.")
    return one_table(format.tables(document), document.origin, what, holds_it)


def one_table(tables: list[Table], origin: Origin, what: str, holds_it: Callable[[Table], bool]) -> Table:
    """Of a workbook's several sheets, take the one that `holds_it`."""
    fitting = tables if len(tables) == 1 else list(filter(holds_it, tables))
    if len(fitting) != 1:
        sheets = listed([table.name for table in fitting or tables])
        raise origin.error(f"which of {sheets} holds the {what}? Name it as FILE.xlsx#SHEET.")
    return fitting[0]
