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
_THINGS = ("node", "nodeid", "bus", "busid", "id", "vertex", "site", "station", "substation", "name")
_NUMBERED = (("0", "1"), ("1", "2"), ("a", "b"), ("i", "j"))

ENDS = frozenset(
    [*_DIRECTED, ("fbus", "tbus"), ("vid1", "vid2"), ("tail", "head"), ("u", "v")]
    + [(one + thing, other + thing) for one, other in _DIRECTED for thing in _THINGS]
    + [(thing + one, thing + other) for one, other in _DIRECTED + _NUMBERED for thing in _THINGS]
)
"""Pairs of columns that hold the two ends of an edge."""

IDS = ("id", "nodeid", "busid", "vid", "node", "bus", "busi", "vertex", "station", "substation", "site")
"""Columns that hold a node's id, the likeliest first."""

LINKS = {
    "cyber": ("cyber", "cybernode", "cyberid"),
    "physical": ("physical", "physicalnode", "physicalid"),
    "direction": ("direction", "dir"),
}

CANDIDATES = {"cyber": LINKS["cyber"], "physical": LINKS["physical"], "cost": ("cost", "price", "quote")}
PORTS = {"id": IDS, "ports": ("ports", "maxports", "portcount")}

OUTAGES = {
    "scenario": ("scenario", "scenarioid", "event", "eventid", "contingency"),
    "layer": ("layer",),
    "id": ("id", "nodeid", "node", "from"),
    "to": ("to",),
    "weight": ("weight", "probability", "frequency"),
    "probability": ("probability", "prob", "failureprobability"),
}

NO = frozenset(("0", "0.0", "f", "false", "no", "off", "open", "out"))
YES = frozenset(("1", "1.0", "t", "true", "yes"))
IDLE = {"active": NO, "inservice": NO, "status": NO, "brstatus": NO, "underconstruction": YES}
"""Columns that tell an edge's state, and the values which say that it is not in service."""

HEADINGS = ATTRIBUTES.union(IDS, *ENDS, *LINKS.values())

NODE_TABLES = frozenset(
    ("node", "nodes", "nodelist", "bus", "buses", "vertices", "substations", "sites", "knoten")
)
EDGE_TABLES = frozenset(
    word + ending
    for word in ("edge", "arc", "link", "line", "cable", "dcline", "transformer", "trafo", "converter")
    for ending in ("", "s", "list")
) | {"branch", "branches", "switches", "hvdc", "kanten"}
"""Words in the name of a file or a sheet that tell what it holds."""
