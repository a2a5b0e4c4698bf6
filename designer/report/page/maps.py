"""The data behind the page's map: the networks, each plan's links, and the cascades on each plan."""

import math

import numpy as np

from designer.report.build_text import MOST_ROWS
from designer.report.figures import timeline
from designer.report.figures.placement import is_mappable
from designer.report.figures.scene import MOST_NODES, Drawing, Scene, cut_in, sampled, scene_of
from designer.report.figures.style import FATES, LOADINGS, OUTLINE, Look
from designer.report.page.replay import Replay
from designer.report.risk_tables import changes_of, hours_of
from designer.report.story import captions, service
from designer.report.study import Study
from designer.results import Cascade
from designer.results.build_list import BuildList, rows_lacking
from designer.topology import LAYERS, Direction, Floats, Ints, Plan
from designer.topology.parts import EDGES

# The most nodes and links of all plans together. They limit the size of the page.
_PAGE_NODES = 60_000
_PAGE_LINKS = 250_000
_LINKS_AT_ONCE = 2_500  # More would hide the networks.
_GRID = 30_000  # Coordinates on the page are integers from 0 to this.
_LONGEST_NAME = 60
_MOST_PERIODS = 30


def map_data(study: Study, replay: Replay, worst: Replay | None = None) -> dict[str, object]:
    """Return all that the page's script draws, as JSON values. Plans on the same networks share a scene."""
    pairs = {(plan.cyber, plan.physical): plan for plan in study.plans}
    most_nodes = min(MOST_NODES, _PAGE_NODES // (len(LAYERS) * len(pairs)))
    ranking = study.comparison.ranking
    scenes = [scene_of(plan, ranking[study.rank(plan)].basis, most_nodes) for plan in pairs.values()]
    plans = []
    for plan in study.plans:
        rank, index = study.rank(plan), list(pairs).index((plan.cyber, plan.physical))
        data = {"name": plan.name, "rank": rank, "colour": Look.of_rank(rank).colour, "scene": index}
        data |= _links(plan, scenes[index], _PAGE_LINKS // len(study.plans))
        if worst and any(plan is each for each in worst.plans):
            data["worst"] = _cascade(scenes[index], worst.on(plan))
        if plan is study.advised and study.built and study.build_list:
            data["changes"] = _changes(study.build_list, study.built, scenes[index])
        if any(replay.hours):
            data["periods"] = _periods(scenes[index], *replay.hour_by_hour(plan))
        plans.append(data | _cascade(scenes[index], replay.on(plan)))
    return {
        "fates": [{"name": name, "colour": look.colour} for name, look in FATES.items()],
        "scenes": [_scene(scene) for scene in scenes],
        "plans": plans,
        "outline": OUTLINE,
        "loadings": list(LOADINGS.values()),
    }


def _scene(scene: Scene) -> dict[str, object]:
    mapped = all(is_mappable(drawing.network) for drawing in scene.values())
    both = np.concatenate([drawing.places for drawing in scene.values()])
    layers = [_layer(drawing, both if mapped else drawing.places) for drawing in scene.values()]
    return {"mapped": mapped, "layers": layers}


def _layer(drawing: Drawing, frame: Floats) -> dict[str, object]:
    names = map(drawing.network.known_as, drawing.network.ids_at(drawing.nodes))
    return {
        "name": drawing.network.name,
        "names": [name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name in names],
        **_on_grid(drawing.places, frame),
        "scales": drawing.scales.round(2).tolist(),
        "sources": drawing.sources.tolist(),
        "facts": drawing.facts,
        "edges": drawing.edges.tolist(),
        "outlines": [_on_grid(line, frame) for line in drawing.outlines],
    }


def _on_grid(places: Floats, frame: Floats) -> dict[str, list[int]]:
    """Return the page coordinates of `places`, with y downwards, scaled so that the points `frame` fit."""
    x, y = ((places - frame.min(axis=0)) * _GRID / (np.ptp(frame, axis=0).max() or 1)).round().astype(int).T
    return {"x": x.tolist(), "y": (_GRID - y).tolist()}


def _changes(found: BuildList, old: Plan, scene: Scene) -> dict[str, object]:
    """Return the links that stay and those to build, in their order, as pairs of drawn nodes."""
    new, links = found.plan, [each.link for each in found.added[:_LINKS_AT_ONCE]]
    ends = [(new.cyber.position(link.cyber), new.physical.position(link.physical)) for link in links]
    added = _drawn(np.array(ends, dtype=np.int64).reshape(-1, 2), scene)
    staying = _drawn(sampled(np.delete(new.links, rows_lacking(new, old), axis=0), _LINKS_AT_ONCE), scene)
    return {"staying": staying.tolist(), "added": added.tolist(), "listed": MOST_ROWS}


def _drawn(rows: Ints, scene: Scene) -> Ints:
    """Return the rows of links whose ends are both drawn, with those ends as indices of drawn nodes."""
    ends = [scene[layer].indices(column) for layer, column in zip(LAYERS, rows.T, strict=False)]
    rows = np.column_stack([*ends, rows[:, 2:]])
    return np.asarray(rows[(rows >= 0).all(axis=1)])


def _links(plan: Plan, scene: Scene, most: int) -> dict[str, object]:
    """Return a plan's links, each as a cyber index, a physical index and a direction, with notes on them."""
    rows = sampled(_drawn(np.column_stack([plan.links, plan.directions]), scene), most)
    drawn = min(len(rows), _LINKS_AT_ONCE)
    remarks = [remark for drawing in scene.values() for remark in drawing.remarks()]
    if drawn < len(plan.links):
        rest = "; point at a node to see all of its own" if len(rows) == len(plan.links) else ""
        remarks.append(f"The links are thinned to a random {drawn:,} of {len(plan.links):,}{rest}.")
    if (plan.directions != Direction.BOTH).any():
        remarks.append("Point at a node to see its one-way links dashed.")
    if any(len(nodes) for nodes in plan.autonomous.values()):
        remarks.append("Ringed nodes are autonomous: they need no support.")
    return {
        "links": rows.ravel().tolist(),
        "drawn": drawn,
        "thinned": drawn < len(plan.links),
        "remarks": " ".join(dict.fromkeys(remarks)),
    }


def _band_changes(bands: Ints) -> list[list[int]]:
    """Return for each stage the drawn edges whose loading band changes, each followed by its new band."""
    changed = map(np.flatnonzero, np.diff(bands, axis=0, prepend=-1))
    return [np.column_stack([at, now[at]]).ravel().tolist() for at, now in zip(changed, bands, strict=True)]


def _periods(scene: Scene, event: Cascade, cascades: list[Cascade]) -> list[dict[str, object]]:
    """Return the periods of an event, each with its cascade. Of very many, some are left out."""
    periods = list(zip(event.periods or (), cascades, strict=True))
    return [
        _cascade(scene, found)
        | {"hours": hours_of(period), "caption": f"{changes_of(period)} {service(found.record)}"}
        for period, found in periods[:: math.ceil(len(periods) / _MOST_PERIODS)]
    ]


def _cascade(scene: Scene, found: Cascade) -> dict[str, object]:
    plan, record, layers = found.plan, found.record, []
    for layer, drawing in scene.items():
        fate, stage = timeline.fates(record, layer, drawing.network)
        autonomous = drawing.indices(plan.autonomous[layer])
        data = {"fate": fate[drawing.nodes], "stage": stage[drawing.nodes]}
        data |= {"autonomous": autonomous[autonomous >= 0], "tallies": timeline.tallies(record, layer)}
        data["cut"] = cut_in(scene, record, EDGES[layer])
        layers.append({key: array.tolist() for key, array in data.items()})
    if found.loadings is not None:
        layers[-1]["bands"] = _band_changes(timeline.bands(found.loadings)[:, scene["physical"].rows])
    cut = cut_in(scene, record, "links").tolist()
    return {"captions": captions(record), "layers": layers, "cut": cut, "is_cut": bool(record.cut)}
