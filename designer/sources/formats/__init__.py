"""The file formats, and how each is recognised. A new one needs a module here and a row in `FORMATS`."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from designer.errors import listed, unknown_choice
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.findings import Findings
from designer.sources.formats.edge_lists import read_caida, read_konect, read_snap
from designer.sources.formats.geojson import read_geojson
from designer.sources.formats.geojson_features import is_geojson
from designer.sources.formats.gexf import read_gexf
from designer.sources.formats.gml import read_gml
from designer.sources.formats.graphml import read_graphml
from designer.sources.formats.matpower import read_matpower
from designer.sources.formats.matrix_market import read_matrix_market
from designer.sources.formats.node_link import is_node_link, read_node_link
from designer.sources.formats.pajek import read_pajek
from designer.sources.formats.pandapower import is_pandapower, read_pandapower
from designer.sources.formats.psse import read_psse
from designer.sources.json_text import Object, members
from designer.sources.tables.delimited import read_delimited
from designer.sources.tables.table import Table
from designer.sources.tables.workbook import is_workbook, read_workbook

Test = Callable[[Document], bool]


@dataclass(frozen=True)
class Format:
    """A kind of file. One with neither reader is known only so that it is not mistaken for a table.

    Attributes:
        name: What `--format` calls it.
        suffixes: Its usual extensions.
        matches: Tells such a file by its content, among those that no earlier format has matched.
        graph: Reads a file that holds a whole graph.
        tables: Reads a file that holds one table or more.
    """

    name: str
    suffixes: tuple[str, ...]
    matches: Test
    graph: Callable[[Document, Findings], Draft] | None = None
    tables: Callable[[Document], list[Table]] | None = None


def _has(pattern: str) -> Test:
    return lambda document: bool(re.search(pattern, document.start))


def _xml(root: str) -> Test:
    return _has(rf"(?s)\A\s*+<(?:.*?<)?(?:\w+:)?{root}[\s>]")


def _json(test: Callable[[Object], bool]) -> Test:
    return lambda document: _has(r'\A\s*\{\s*"')(document) and test(members(document.json))


_REMARKS = r"\A(?>(?:\s*+[#%][^\n]*+)*)\s*+"
_SNAP = _has(rf"\A(?=(?s:.{{0,9999}}?)#[ \t]*(?:Nodes: *\d|FromNodeId)){_REMARKS}\d+[ \t]+\d")
_RAW = _has(  # The remark that ends a section, or a header, two titles and a first bus.
    r"(?im)^ *0 */ *end of [\w -]+ data"
    r"|\A\s*+(?:@!.*\n)? *0[ ,]+\d.*\n.*\n.*\n(?:@!.*\n)? *(?:\d+[ ,]+'|general *,)"
)

CSV = Format("csv", (".csv", ".tsv"), _has(r'\A"'), tables=lambda document: [read_delimited(document)])
FORMATS = (
    Format("xlsx", (".xlsx", ".xlsm"), is_workbook, tables=read_workbook),
    CSV,
    Format("graphml", (".graphml",), _xml("graphml"), graph=read_graphml),
    Format("gexf", (".gexf",), _xml("gexf"), graph=read_gexf),
    Format("XML or HTML", (".xml", ".html"), _has(r"(?i)\A\s*<(?:\?xml|!doctype|html)")),
    Format("pandapower", (), _json(is_pandapower), graph=read_pandapower),
    Format("geojson", (".geojson",), _json(is_geojson), graph=read_geojson),
    Format("node-link", (".json",), _json(is_node_link), graph=read_node_link),
    Format("JSON of another kind", (), _has(r'\A\s*(?:\{\s*"|\[\s*[\[{])')),
    Format("matrix-market", (".mtx",), _has(r"(?i)\A\s*%+ ?MatrixMarket"), graph=read_matrix_market),
    Format("pajek", (".net", ".paj"), _has(rf"(?i){_REMARKS}\* *(?:vertices|network)\s"), graph=read_pajek),
    Format("gml", (".gml",), _has(r'(?m)^(?:[ \t]*|Creator "[^"\n]*" +)graph\s*\['), graph=read_gml),
    Format("matpower", (".m",), _has(r"(?m)^[ \t]*(?:\w+\.)?(?:bus|branch)\s*=\s*\["), graph=read_matpower),
    Format("psse", (".raw",), _RAW, graph=read_psse),
    Format("konect", (), _has(r"\A\s*% *(?:sym|asym|bip)\s"), graph=read_konect),
    Format("snap", (), _SNAP, tables=read_snap),
    Format("caida", (), _has(rf"{_REMARKS}\d+\|\d+\|(?:-1|[012])\b"), tables=read_caida),
    Format("Graphviz", (".dot", ".gv"), _has(r"\A\s*(?:strict +)?(?:di)?graph\b[^\n,;{]*\{")),
    Format("a Git LFS pointer", (), _has(r"\Aversion \S+git-lfs")),
)
_READABLE = {format.name: format for format in FORMATS if format.graph or format.tables}
_BY_SUFFIX = {suffix: format for format in FORMATS for suffix in format.suffixes}


def recognise(document: Document, name: str | None = None) -> Format:
    """Go by the user's `name` for the format, else by content, else by extension. The rest are tables."""
    if name is not None:
        format = _READABLE.get(name.lower()) or _BY_SUFFIX.get(f".{name.lower()}")
        if format is None or format.name not in _READABLE:
            raise unknown_choice("format", name, _READABLE)
        return format
    format = next((format for format in FORMATS if format.matches(document)), None)
    format = format or _BY_SUFFIX.get(document.suffix, CSV)
    if format.name == "xlsx" and not is_workbook(document):
        return CSV  # Programs export text under a workbook's name, so that Excel opens it.
    if format.name not in _READABLE:
        raise document.origin.error(
            f"this looks like {format.name}, which cannot be read. "
            f"Convert it to one of {', '.join(_READABLE)}; if it is one already, say which with --format."
        )
    return format


def read_table(document: Document, what: str, holds_it: Callable[[Table], bool]) -> Table:
    """Read the table of nodes or of links. Of a workbook's several sheets, it is the one that `holds_it`."""
    format = recognise(document)
    if format.tables is None:
        raise document.origin.error(f"a table is needed here, but this is {format.name}. Give a CSV file.")
    tables = format.tables(document)
    fitting = tables if len(tables) == 1 else list(filter(holds_it, tables))
    if len(fitting) != 1:
        sheets = listed([table.name for table in fitting or tables])
        raise document.origin.error(f"which of {sheets} holds the {what}? Name it as FILE.xlsx#SHEET.")
    return fitting[0]
