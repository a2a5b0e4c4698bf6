"""SNDlib's networks, in its native text and in XML. Demands are not edges."""

import re

from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.formats.xml_parser import Attributes, XmlGraphParser
from designer.sources.records import Records

_SECTION = re.compile(r"([A-Z_]+)\s*+\(")
_ITEM = re.compile(r"([^\s()]++)\s*+(?:\(\s*+([^\s()]++)\s++([^\s()]++)\s*+\).*)?")


def read_sndlib(document: Document) -> Draft:
    """Read either form. Only XML says whether its coordinates are degrees."""
    is_xml = document.start.lstrip().startswith("<")
    records = _SndlibParser(document).records if is_xml else _native(document)
    return records.draft(document.diagnostics)


def _native(document: Document) -> Records:
    origin, diagnostics = document.origin, document.diagnostics
    records, section, closed = Records(origin), "", set()
    for line, whole in document.lines():
        if not (text := whole.partition("#")[0].strip()) or text[0] == "?":
            continue
        if not section and (opening := _SECTION.match(text)):
            section, text = opening[1], text[opening.end() :].strip()
        if text == ")":
            closed.add(section)
            section = ""
        elif section in ("NODES", "LINKS") and text:
            if not (item := _ITEM.fullmatch(text)):
                diagnostics.fault(origin, line, "this is not an id with two values in brackets.")
                diagnostics.unread.update(text.split())
            elif section == "NODES":
                records.add_node(line, item[1], {"x": item[2] or "", "y": item[3] or ""})
            else:
                records.edges.add(line, item[2] or "", item[3] or "")
    if missing := [name for name in ("NODES", "LINKS") if name not in closed]:
        raise origin.error(f"there is no whole section {missing[0]}. Was the file cut short?")
    return records


class _SndlibParser(XmlGraphParser):
    def __init__(self, document: Document) -> None:
        self._axes: dict[str, str] = {}
        self._link: Attributes = {}
        super().__init__(document, "network")

    def _start(self, parent: str, tag: str, attributes: Attributes) -> None:
        match parent, tag, attributes.get("coordinatesType"):
            case _, "nodes", "geographical":
                self._axes = {"x": "longitude", "y": "latitude"}
            case _, "nodes", None:
                self._axes = {"x": "x", "y": "y"}
            case "nodes", "node", _:
                self.records.add_node(self._line, attributes.get("id", ""), {})

    def _end(self, parent: str, tag: str, attributes: Attributes) -> None:
        match parent, tag:
            case "coordinates", _ if tag in self._axes and self.records.ids:
                self.records.describe(len(self.records.ids) - 1, self._axes[tag], self._content(attributes))
            case "link", "source" | "target":
                self._link[tag] = self._content(attributes)
            case "links", "link":
                self._add_edge(self._link)
                self._link = {}
