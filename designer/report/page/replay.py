"""The data behind the page's map: the networks, each plan's links, and one cascade on each plan."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from designer.attacks import Attack, Attacker, removed_count
from designer.cascade import cascade_after, model_named
from designer.cascade.worst import aimed
from designer.model import LAYERS, Direction, Plan
from designer.model.parts import EDGES
from designer.report.figures import timeline
from designer.report.figures.placement import is_mappable
from designer.report.figures.scene import MOST_NODES, Drawing, Scene, cut_in, sampled, scene_of
from designer.report.figures.style import FATES, Look
from designer.report.story import captions
from designer.report.study import Study
from designer.results import CascadeRecord
from designer.results.comparison import ComparisonOptions
from designer.runtime.threads import thread_count

# These two, shared among all plans, bound the size of the page.
_PAGE_NODES = 60_000
_PAGE_LINKS = 250_000
_LINKS_AT_ONCE = 2_500  # More would hide the networks.
_GRID = 30_000  # Places are whole numbers up to this.
_LONGEST_NAME = 60


@dataclass(frozen=True)
class Replay:
    """The one attack that the page replays on every plan: a trial of the comparison, at one `p`."""

    title: str
    attack: Attack | None  # None if nothing fails in the trial.
    p: float
    options: ComparisonOptions
    scenario: str | None = None

    @classmethod
    def of(cls, study: Study) -> "Replay":
        """Choose the mildest attack that costs the best plan half its nodes, or else the hardest.

        There a good plan still stands and a poor one often does not. A bounded attack's targets all fail. A
        table is not read again, since the comparison holds an example from it.
        """
        title, options = study.options.attacks[0], study.options
        for table in study.comparison.provenance.tables:
            if table.attack == title:
                named = Attack("nodes", "any", table.example) if table.example else None
                return cls(title, named, 0, options, table.scenario)
        attack, left = Attack.parse(title), {at.p: at.cyber + at.physical for at in study.ranking[0].curve}
        hard = [p for p, share in left.items() if 2 * share <= left[1]]
        return cls(title, attack, 0 if attack.is_bounded else max(hard, default=0), options)

    def on(self, plan: Plan) -> CascadeRecord:
        """Run it on a plan."""
        seed, model = self.options.seed, model_named(self.options.model)(plan)
        attack = aimed(self.attack or Attack(), model, seed, self.options.points, thread_count(None))
        order = Attacker(attack, plan).order(seed, 0)
        return cascade_after(
            model, order[: removed_count(self.p, len(order)) if self.attack else 0], "native", None
        ).record


def map_data(study: Study, replay: Replay) -> dict[str, object]:
    """Give all that the page's script draws, as JSON values. Plans on the same networks share a scene."""
    pairs = {(plan.cyber, plan.physical): plan for plan in study.plans}
    most_nodes = min(MOST_NODES, _PAGE_NODES // (len(LAYERS) * len(pairs)))
    scenes = {pair: scene_of(plan, most_nodes) for pair, plan in pairs.items()}
    plans = []
    for plan in study.plans:
        pair, rank = (plan.cyber, plan.physical), study.rank(plan)
        head = {"name": plan.name, "rank": rank, "colour": Look.of_rank(rank).colour}
        links = _links(plan, scenes[pair], _PAGE_LINKS // len(study.plans))
        plans.append(
            head | {"scene": list(scenes).index(pair)} | links | _cascade(plan, scenes[pair], replay)
        )
    return {
        "fates": [{"name": name, "colour": look.colour} for name, look in FATES.items()],
        "scenes": [_scene(scene) for scene in scenes.values()],
        "plans": plans,
    }


def _scene(scene: Scene) -> dict[str, object]:
    mapped = all(is_mappable(drawing.network) for drawing in scene.values())
    both = np.concatenate([drawing.places for drawing in scene.values()])
    layers = []
    for drawing in scene.values():
        frame = both if mapped else drawing.places
        x, y = ((drawing.places - frame.min(axis=0)) * _GRID / (np.ptp(frame, axis=0).max() or 1)).T
        layers.append(
            {
                "name": drawing.network.name,
                "names": list(_names(drawing)),
                "x": x.round().astype(int).tolist(),
                "y": (_GRID - y).round().astype(int).tolist(),
                "edges": drawing.edges.tolist(),
            }
        )
    return {"mapped": mapped, "layers": layers}


def _names(drawing: Drawing) -> Iterator[str]:
    for name in map(drawing.network.known_as, drawing.network.ids_at(drawing.nodes)):
        yield name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def _links(plan: Plan, scene: Scene, most: int) -> dict[str, object]:
    """Give rows of a cyber index, a physical index and a direction. The script draws the first `drawn`."""
    ends = [scene[layer].indices(column) for layer, column in zip(LAYERS, plan.links.T, strict=True)]
    rows = np.column_stack([*ends, plan.directions])
    rows = sampled(rows[(rows >= 0).all(axis=1)], most)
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


def _cascade(plan: Plan, scene: Scene, replay: Replay) -> dict[str, object]:
    record = replay.on(plan)
    layers = []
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
    return {
        "captions": captions(record),
        "layers": layers,
        "cut": cut_in(scene, record, "links").tolist(),
        "is_cut": bool(record.cut),
    }
