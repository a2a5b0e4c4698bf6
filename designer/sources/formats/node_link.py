"""Node-link JSON, as NetworkX, D3, Cytoscape and TopoHub write it."""

from typing import Any

from designer.errors import quoted
from designer.sources.attributes import as_text
from designer.sources.diagnostics import Origin
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.json_text import Object, members
from designer.sources.records import Records, is_of_use
from designer.sources.tables.ends import usual_pairs


def is_node_link(top: Object) -> bool:
    """Tell a graph by its list of nodes, at the top or under `graph` or `elements`."""
    return isinstance(_graph(top).get("nodes"), list)


def read_node_link(document: Document) -> Draft:
    """Read `nodes`, and `edges` or `links`. An edge names its ends by id, or by index among the nodes."""
    graph, name = _graph(members(document.json)), document.origin.name
    nodes, edges = graph.get("nodes"), _edge_list(graph, document.origin)
    if not isinstance(nodes, list):
        raise document.origin.error('this is not node-link JSON: it has no list "nodes".')
    records = Records(Origin(name, "node"), Origin(name, "edge"))
    records.directed = graph.get("directed") is True
    source, target = _end_keys(members(edges[0]) if edges else {})
    for number, edge in enumerate(edges, 1):
        is_pair = isinstance(edge, list) and len(edge) > 1
        one, other = edge[:2] if is_pair else map(members(edge).get, (source, target))
        records.edges.add(number, as_text(one), as_text(other))

    nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    key = next((key for key in ("id", "key", "name") if any(key in node for node in nodes)), None)
    ids = [as_text(node.get(key)) for node in nodes]
    if not key or (edges and _by_index(members(edges[0]).get(source), nodes, key)):
        document.diagnostics.note("The edges name nodes by their index, so the indices are the ids.")
        nodes = [{"name": node} | facts for node, facts in zip(ids, nodes, strict=True)]
        ids = list(map(str, range(len(nodes))))
    for number, (node, facts) in enumerate(zip(ids, nodes, strict=True), 1):
        records.add_node(number, node, {key: as_text(facts[key]) for key in facts if is_of_use(key)})
    if edges and isinstance(edges[0], dict):
        document.diagnostics.note(f"Edges come from {quoted(source)} and {quoted(target)}.")
    return records.draft(document.diagnostics)


def _graph(top: Object) -> Object:
    if "nodes" in (elements := members(top.get("elements"))):  # Cytoscape wraps each item's data.
        lists = {key: items for key, items in elements.items() if isinstance(items, list)}
        return {key: [members(item).get("data") for item in items] for key, items in lists.items()}
    return top if "nodes" in top else members(top.get("graph"))


def _edge_list(graph: Object, origin: Origin) -> list[Any]:
    lists = [graph[key] for key in ("edges", "links") if isinstance(graph.get(key), list)]
    if not lists:
        raise origin.error('there is no list "edges" or "links". Write the graph as node-link data.')
    if len(lists) == 2 and all(lists) and lists[0] != lists[1]:
        raise origin.error('there are both "edges" and "links", and they differ. Remove one.')
    edges: list[Any] = max(lists, key=len)
    return edges


def _end_keys(edge: Object) -> tuple[str, str]:
    keys = list(edge)
    pairs = [(keys[one], keys[other]) for one, other in usual_pairs(keys)]
    return pairs[0] if len(pairs) == 1 else ("source", "target")


def _by_index(end: object, nodes: list[Object], key: str) -> bool:
    """Tell D3's older form, in which an end is a number although the nodes are known by words."""
    ids = (node.get(key) for node in nodes)
    are_words = (isinstance(id, str) and (key == "name" or not id.isdecimal()) for id in ids)
    return type(end) is int and all(are_words)
