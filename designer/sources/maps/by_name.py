"""Joining lines by the properties that name their ends."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from designer.errors import counted, listed, quoted, suggestion
from designer.errors.options import option
from designer.sources.attributes import LABELS, plain
from designer.sources.diagnostics import Diagnostics
from designer.sources.draft import Draft
from designer.sources.maps.layer import Layer, merged
from designer.sources.maps.surface import Surface, least
from designer.sources.records import Edges, number_nodes
from designer.sources.sanity_checks import warn_of_look_alikes, warn_of_strays
from designer.sources.tables.ends import precedence, usual_pairs
from designer.sources.tables.headings import IDS
from designer.sources.tables.table import matches
from designer.topology import Floats, Ints, Mask

_ASTRAY = 1000  # Metres from its node, beyond which a line's end is somewhere else.
_ROW_NUMBERS = ("fid", "objectid")  # They count from 1 in any map, so they fit by chance.


class EndProperties(NamedTuple):
    """The properties by which lines name their ends, and the one by which stations answer."""

    source: str
    target: str
    key: str | None
    is_chosen: bool = False  # Whether the user has named the properties of the lines.


def find_naming(lines: Layer, stations: Layer, chosen: Sequence[str]) -> EndProperties | None:
    """Go by the user's properties; or else by usual ones, if half the ends have names that stations know."""
    names = list(lines.properties)
    pairs = [(names[one], names[other]) for one, other in usual_pairs(names)]
    keys = stations.names(IDS + LABELS)
    if chosen:
        for name in chosen:
            if not matches(name, names):
                raise lines.origin.error(f"no line has a property {quoted(name)}.{suggestion(name, names)}")
        source, target = (names[matches(name, names)[0]] for name in chosen)
        pairs, keys = [(source, target)], [*keys, *stations.properties]
    fits: dict[EndProperties, int] = {}
    for source, target in sorted(pairs, key=lambda pair: precedence(*pair)):
        ends = lines.properties[source] + lines.properties[target]
        if not len(stations):
            fits[EndProperties(source, target, None, bool(chosen))] = len(ends) - ends.count("")
        for key in keys:
            known = set(stations.properties[key]) - {""}
            fits[EndProperties(source, target, key, bool(chosen))] = sum(map(known.__contains__, ends))
    best = max(fits, key=fits.__getitem__, default=None)
    if chosen and not best:
        way_out = f"Leave out {option('columns')}."
        raise stations.origin.error(f"the stations have no property for lines to name. {way_out}")
    return best if best and (chosen or fits[best] >= len(lines)) else None


def stations_named(layers: list[Layer], ends: set[str], diagnostics: Diagnostics) -> list[Layer]:
    """Return the stations, with the property that holds all the `ends` as their "id"; else an empty list."""
    stations = [layer for layer in layers if layer.kind in ("points", "areas") and len(layer)]
    columns = merged(stations, "points", "areas").properties if stations else {}
    keys = [name for name, ids in columns.items() if ends <= set(ids) and plain(name) not in _ROW_NUMBERS]
    if not keys:
        return []
    key = max(keys, key=lambda name: ("node" in plain(name) or "bus" in plain(name), plain(name) in IDS))
    took = f"Took the stations of {stations[0].origin.name} as the nodes, with {quoted(key)} as their id."
    if any(columns[name] != columns[key] for name in keys):
        diagnostics.warn(f"{took} If it is another of {listed(keys)}, see {option('node_columns')}.")
    else:
        diagnostics.note(took)
    # "id" is put first, so that it wins over any rival, such as "ID".
    return [
        replace(layer, properties={"id": []} | layer.properties | {"id": layer.column(key)})
        for layer in stations
        if key in layer.properties
    ]


def join_by_name(
    lines: Layer, stations: Layer, naming: EndProperties, surface: Surface, diagnostics: Diagnostics
) -> tuple[Draft, float]:
    """Make an edge of each line. Also return the share of the shared nodes that the drawing contradicts."""
    source, target, key, _ = naming
    if len(lines):
        diagnostics.note(f"Edges come from the properties {quoted(source)} and {quoted(target)}.")
    edges = Edges(lines.origin)
    for number, *ids in zip(lines.numbers.tolist(), lines.column(source), lines.column(target), strict=True):
        if all(ids):
            edges.add(number, *ids)
        else:
            cause = f"the line does not name both its ends. {option('snap')} joins by place."
            diagnostics.fault(lines.origin, number, cause)
    if key:
        rows = zip(map(int, stations.numbers), stations.column(key), strict=True)
        positions = number_nodes(rows, stations.origin, diagnostics)
        ends = edges.resolve(positions, stations.origin.name, diagnostics)
        found = stations.quantities(key, diagnostics)
        draft = Draft(list(positions), ends, stations.labels(key), stations.places, quantities=found)
    else:
        draft = Draft(list(edges.ids), edges.ends)
        warn_of_strays(draft.ids, diagnostics)
        warn_of_look_alikes(draft.ids, diagnostics)
    diagnostics.raise_faults()
    tips = _extremes(lines)
    if (places := draft.coordinates) is None:
        places = _agreed_places(draft.ends, tips, len(draft.ids))
    is_astray = _astray(draft.ends, tips, places, surface)
    if is_astray.any():
        astray = [draft.ids[node] for node in np.flatnonzero(is_astray)]
        diagnostics.warn(
            f"The lines of {counted(len(astray), 'node')} end in different places, over {_ASTRAY:,} m from "
            f"it: {listed(astray, 3)}. Does one name stand for several stations?"
        )
    shared = np.count_nonzero(np.bincount(draft.ends.ravel()) > 1)
    return replace(draft, coordinates=places), float(is_astray.sum() / max(shared, 1))


def _extremes(lines: Layer) -> Floats:
    """Return the two ends of each line, or NaN. Of the ends of several parts, they are the farthest apart."""
    tips, owners = lines.vertices[lines.tips.ravel()], lines.owners.repeat(2)
    extremes = np.full((len(lines), 2, 2), np.nan)
    extremes[owners, np.arange(len(owners)) % 2] = tips
    if len(pieced := np.flatnonzero(np.bincount(owners)[owners] > 2)):
        tips, owners, chosen = tips[pieced], owners[pieced], []
        for _ in range(2):
            spans = np.abs(tips - extremes[owners, 0])
            spans[:, 0] = np.where(np.abs(spans[:, 0] - 360) < 90, 360 - spans[:, 0], spans[:, 0])
            chosen.append(farthest := least(owners, -np.hypot(*spans.T)))
            extremes[owners[farthest], 0] = tips[farthest]
        extremes[owners[farthest]] = tips[np.sort(np.column_stack(chosen))]
    return extremes


def _agreed_places(ends: Ints, tips: Floats, size: int) -> Floats:
    """Put a node where two of its lines meet, whichever way they are drawn, and a dead end opposite."""
    places, drawn = np.full((size, 2), np.nan), ~np.isnan(tips[:, 0, 0])
    nodes, others = ends[drawn].ravel(), ends[drawn, ::-1].ravel()
    options = np.stack([tips[drawn], tips[drawn, ::-1]], axis=2).reshape(-1, 2, 2)  # As drawn, and reversed.
    first = least(nodes, np.zeros(len(nodes)))
    partner = np.zeros(size, dtype=np.int64)
    partner[nodes[first]] = others[first]
    second = least(nodes, others == partner[nodes])
    gaps = np.linalg.norm(options[first, :, None] - options[second, None], axis=-1).reshape(-1, 4)
    is_junction = others[first] != others[second]
    places[nodes[first]] = options[first, gaps.argmin(axis=1) // 2 * is_junction]
    leaves = first[~is_junction]
    spans = np.linalg.norm(options[leaves] - places[others[leaves], None], axis=-1)
    places[nodes[leaves]] = options[leaves, spans.argmax(axis=1) * (nodes[leaves] != others[leaves])]
    return places


def _astray(ends: Ints, tips: Floats, places: Floats, surface: Surface) -> Mask:
    """Find the nodes that some line of theirs has no end near."""
    is_astray = np.zeros(len(places), dtype=bool)
    for side in range(2):
        doubtful = np.flatnonzero((tips[:, side] != places[ends[:, side]]).any(axis=1))
        nodes = ends[doubtful, side]
        is_astray[nodes[surface.metres(tips[doubtful], places[nodes, None]).min(axis=1) > _ASTRAY]] = True
    return is_astray
