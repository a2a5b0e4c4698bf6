"""The usual names of columns, spelled as `attributes.plain` leaves them."""

from designer.sources.attributes import ATTRIBUTES

_DIRECTED = (
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("origin", "destination"),
    ("from", "to"),
    ("start", "end"),
    ("von", "nach"),
)
_NUMBERED = (("0", "1"), ("1", "2"), ("a", "b"), ("i", "j"))
_KEYS = ("id", "number", "num", "no", "nr", "code", "index", "idx")


def _pairs(*things: str) -> list[tuple[str, str]]:
    return [(one + thing, other + thing) for one, other in _DIRECTED for thing in things] + [
        (thing + one, thing + other) for one, other in _DIRECTED + _NUMBERED for thing in things
    ]


KEYED_ENDS = frozenset(_pairs(*(thing + key for thing in ("", "node", "bus") for key in _KEYS)))
NAMED_ENDS = frozenset(_pairs("name"))
ENDS = KEYED_ENDS.union(
    NAMED_ENDS,
    _DIRECTED,
    _pairs("node", "bus", "vertex", "site", "station", "substation"),
    [("fbus", "tbus"), ("hvbus", "lvbus"), ("nodehv", "nodelv")],  # From grid tools.
    [("vid1", "vid2"), ("tail", "head"), ("u", "v")],  # From graph tools.
)
"""Pairs of columns that hold the two ends of an edge. Some say that they hold keys, and some names."""

IDS = ("id", "nodeid", "busid", "vid", "node", "bus", "busi", "vertex", "station", "substation", "site")
"""Columns that hold a node's id, the likeliest first."""

LINKS = {
    "cyber": ("cyber", "cybernode", "cyberid"),
    "physical": ("physical", "physicalnode", "physicalid"),
    "direction": ("direction", "dir"),
}

HEADINGS = ATTRIBUTES.union(IDS, *ENDS, *LINKS.values())

NODE_TABLES = frozenset(
    ("node", "nodes", "nodelist", "bus", "buses", "vertices", "substations", "sites", "knoten")
)
EDGE_TABLES = frozenset(
    word + ending
    for word in ("edge", "arc", "link", "line", "cable", "dcline", "transformer", "trafo", "converter")
    for ending in ("", "s", "list")
) | {"branch", "branches", "switches", "hvdc", "kanten", "processes", "relationships", "spans"}
"""Words in the name of a file or a sheet that tell what it holds."""
