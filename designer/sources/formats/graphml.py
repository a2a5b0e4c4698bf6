"""GraphML."""

from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.formats.xml_parser import Attributes, XmlGraphParser
from designer.sources.tables.conventions import AUTONOMOUS


def read_graphml(document: Document) -> Draft:
    """Read the file's one graph. Nested graphs are flattened; hyperedges are refused."""
    return GraphmlParser(document).records.draft(document.diagnostics)


class GraphmlParser(XmlGraphParser):
    """One pass over a GraphML file, which also keeps what an exported plan adds to a graph.

    Attributes:
        edge_data: The data `direction` and `along`, each by the index of the edge.
        autonomous: The positions of the nodes whose datum `autonomous` is true.
    """

    def __init__(self, document: Document) -> None:
        self.edge_data: dict[str, dict[int, str]] = {"direction": {}, "along": {}}
        self.autonomous: set[int] = set()
        super().__init__(document, "graphml")

    def _start(self, parent: str, tag: str, attributes: Attributes) -> None:
        match parent, tag:
            case "graph", "edge":
                self._add_edge(attributes)
            case "graph", "node":
                self._start_node(attributes, {})
            case "graphml", "key":
                key = attributes.get("id", "")
                self._names[key] = attributes.get("attr.name", key)
            case "graphml", "graph":
                self._start_graph()
                self.records.directed = attributes.get("edgedefault") == "directed"
            case "graph", "hyperedge":
                self._fail("a hyperedge cannot be read. Replace it with edges of two ends.")
            case "graphml" | "node" | "edge", "node" | "edge":
                self._fail(f"<{tag}> must be directly inside <graph>.")

    def _end(self, parent: str, tag: str, attributes: Attributes) -> None:
        match parent, tag:
            case "graph", "node":
                self._open_nodes.pop()
            case "node", "data" if self._open_nodes:
                name, value = self._name(attributes), self._content(attributes)
                self.records.describe(self._open_nodes[-1], name, value)
                if name == AUTONOMOUS and value == "true":
                    self.autonomous.add(self._open_nodes[-1])
            case "edge", "data" if (name := self._name(attributes)) in self.edge_data:
                self.edge_data[name][len(self.records.edges) - 1] = self._content(attributes)
            case "key", "default" if (key := self._open[-1][1]).get("for", "all") in ("node", "all"):
                self._set_default(key.get("attr.name", key.get("id", "")), self._content(attributes))
            case _, "NodeLabel" if self._open_nodes and self._content(attributes):  # As yEd keeps a label.
                self.records.describe(self._open_nodes[-1], "NodeLabel", self._content(attributes))

    def _name(self, datum: Attributes) -> str:
        key = datum.get("key", "")
        return self._names.get(key, key)
