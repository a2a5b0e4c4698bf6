"""GEXF, the format of Gephi."""

from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.formats.xml_parser import Attributes, XmlGraphParser


def read_gexf(document: Document) -> Draft:
    """Read the graph. `viz:position` is a place in a drawing, and is never taken for coordinates."""
    return _GexfParser(document, "gexf").records.draft(document.diagnostics)


class _GexfParser(XmlGraphParser):
    def _start(self, parent: str, tag: str, attributes: Attributes) -> None:
        match parent, tag:
            case "edges", "edge":
                self._add_edge(attributes)
            case "nodes", "node":
                label = {"label": attributes["label"]} if "label" in attributes else {}
                self._start_node(attributes, label)
            case "attvalues", "attvalue" if self._open_nodes and self._open[-3][0] == "node":
                key = attributes.get("for", attributes.get("id", ""))
                title = self._names.get(key, key)
                self.records.describe(self._open_nodes[-1], title, attributes.get("value", "").strip())
            case "attributes", "attribute" if self._open[-2][1].get("class") == "node":
                key = attributes.get("id", "")
                self._names[key] = attributes.get("title", key)
            case "gexf", "graph":
                self._start_graph()
                self.records.directed = attributes.get("defaultedgetype") == "directed"
                if attributes.get("mode") == "dynamic":
                    self._diagnostics.warn("The graph changes over time; all times were merged.")
            case _, "node" | "edge":
                self._fail(f"<{tag}> must be directly inside <{tag}s>.")

    def _end(self, parent: str, tag: str, attributes: Attributes) -> None:
        match parent, tag:
            case "nodes", "node":
                self._open_nodes.pop()
            case "attribute", "default" if self._open[-2][1].get("class") == "node":
                self._set_default(self._open[-1][1].get("title", ""), self._content(attributes))
