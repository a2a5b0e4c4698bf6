"""The data behind the page's map: the networks, each plan's links, and the cascades on each plan."""

from collections.abc import Iterator

import numpy as np

from designer.report.build_text import MOST_ROWS
from designer.report.figures import timeline
from designer.report.figures.placement import is_mappable
from designer.report.figures.scene import MOST_NODES, Drawing, Scene, cut_in, sampled, scene_of
from designer.report.figures.style import FATES, LOADINGS, OUTLINE, Look
from designer.report.page.replay import Replay
from designer.report.story import captions
from designer.report.study import Study
from designer.results.build_list import BuildList, rows_lacking
from designer.topology import LAYERS, Direction, Floats, Ints, Plan
from designer.topology.parts import EDGES

# These two, shared among all plans, bound the size of the page.
_PAGE_NODES = 60_000
_PAGE_LINKS = 250_000
_LINKS_AT_ONCE = 2_500  # More would hide the networks.
_GRID = 30_000  # Places are whole numbers up to this.
_LONGEST_NAME = 60


def map_data(study: Study, replay: Replay, worst: Replay | None = None) -> dict[str, object]:
    """Return all that the page's script draws, as JSON values. Plans on the same networks share a scene."""
    pairs = {(plan.cyber, plan.physical): plan for plan in study.plans}
    most_nodes = min(MOST_NODES, _PAGE_NODES // (len(LAYERS) * len(pairs)))
    scenes = {
        pair: scene_of(plan, study.comparison.ranking[study.rank(plan)].basis, most_nodes)
        for pair, plan in pairs.items()
    }
    plans = []
    for plan in study.plans:
        pair, rank = (plan.cyber, plan.physical), study.rank(plan)
        head = {"name": plan.name, "rank": rank, "colour": Look.of_rank(rank).colour}
        links = _links(plan, scenes[pair], _PAGE_LINKS // len(study.plans))
        if worst and any(plan is each for each in worst.plans):
            links["worst"] = _cascade(plan, scenes[pair], worst)
        if plan is study.advised and study.built and study.build_list:
            links["changes"] = _changes(study.build_list, study.built, scenes[pair])
        plans.append(
            head | {"scene": list(scenes).index(pair)} | links | _cascade(plan, scenes[pair], replay)
        )
    return {
        "fates": [{"name": name, "colour": look.colour} for name, look in FATES.items()],
        "scenes": [_scene(scene) for scene in scenes.values()],
        "plans": plans,
        "outline": OUTLINE,
        "loadings": list(LOADINGS.values()),
    }


def _scene(scene: Scene) -> dict[str, object]:
    mapped = all(is_mappable(drawing.network) for drawing in scene.values())
    both = np.concatenate([drawing.places for drawing in scene.values()])
    layers = []
    for drawing in scene.values():
        frame = both if mapped else drawing.places
        layers.append(
            {
                "name": drawing.network.name,
                "names": list(_names(drawing)),
                **_on_grid(drawing.places, frame),
                "scales": drawing.scales.round(2).tolist(),
                "sources": drawing.sources.tolist(),
                "facts": drawing.facts,
                "edges": drawing.edges.tolist(),
                "outlines": [_on_grid(line, frame) for line in drawing.outlines],
            }
        )
    return {"mapped": mapped, "layers": layers}


def _on_grid(places: Floats, frame: Floats) -> dict[str, list[int]]:
    x, y = ((places - frame.min(axis=0)) * _GRID / (np.ptp(frame, axis=0).max() or 1)).round().astype(int).T
    return {"x": x.tolist(), "y": (_GRID - y).tolist()}


def _changes(found: BuildList, old: Plan, scene: Scene) -> dict[str, object]:
    """Return the links that stay and those to build, in their order, as pairs of drawn nodes."""
    new, links = found.plan, [each.link for each in found.added[:_LINKS_AT_ONCE]]
    added = np.array(
        [(new.cyber.position(link.cyber), new.physical.position(link.physical)) for link in links],
        dtype=np.int64,
    )
    staying = sampled(np.delete(new.links, rows_lacking(new, old), axis=0), _LINKS_AT_ONCE)
    return {
        "staying": _drawn(staying, scene).tolist(),
        "added": _drawn(added.reshape(-1, 2), scene).tolist(),
        "listed": MOST_ROWS,
    }


def _drawn(rows: Ints, scene: Scene) -> Ints:
    """Turn the two positions that start each row into indices of drawn nodes, and drop the rows with none."""
    ends = [scene[layer].indices(column) for layer, column in zip(LAYERS, rows.T, strict=False)]
    rows = np.column_stack([*ends, rows[:, 2:]])
    return np.asarray(rows[(rows >= 0).all(axis=1)])


def _names(drawing: Drawing) -> Iterator[str]:
    for name in map(drawing.network.known_as, drawing.network.ids_at(drawing.nodes)):
        yield name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def _links(plan: Plan, scene: Scene, most: int) -> dict[str, object]:
    """Return rows of a cyber index, a physical index and a direction. The script draws the first `drawn`."""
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
    """List for each stage the drawn edges whose band changes, each followed by its new band."""
    changed = map(np.flatnonzero, np.diff(bands, axis=0, prepend=-1))
    return [np.column_stack([at, now[at]]).ravel().tolist() for at, now in zip(changed, bands, strict=True)]


def _cascade(plan: Plan, scene: Scene, replay: Replay) -> dict[str, object]:
    found = replay.on(plan)
    record, layers = found.record, []
    for layer, drawing in scene.items():
        fate, stage = timeline.fates(record, layer, drawing.network)
        autonomous = drawing.indices(plan.autonomous[layer])
        layers.append(
            {
                "fate": fate[drawing.nodes].tolist(),
                "stage": stage[drawing.nodes].tolist(),
                "autonomous": autonomous[autonomous >= 0].tolist(),
                "tallies": timeline.tallies(record, layer).tolist(),
                "cut": cut_in(scene, record, EDGES[layer]).tolist(),
            }
        )
    if found.loadings is not None:
        layers[-1]["bands"] = _band_changes(timeline.bands(found.loadings)[:, scene["physical"].rows])
    return {
        "captions": captions(record),
        "layers": layers,
        "cut": cut_in(scene, record, "links").tolist(),
        "is_cut": bool(record.cut),
    }
