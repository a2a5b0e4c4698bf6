"""All that can fail in a plan, numbered in one row: its nodes, then its edges, then its links."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal, get_args

import numpy as np

from designer.errors import unknown_choice
from designer.topology import LAYERS, Ints, Layer, Plan
from designer.topology.arrays import rows_of
from designer.topology.ids import JOINT as JOINT

Group = Literal["cyber", "physical", "cyber-edges", "physical-edges", "links"]
GROUPS: tuple[Group, ...] = get_args(Group)
PAIRS = GROUPS[len(LAYERS) :]
EDGES: dict[Layer, Group] = {"cyber": "cyber-edges", "physical": "physical-edges"}
ENDS: dict[Group, tuple[Layer, ...]] = {  # The layers of the nodes by which a part is known.
    **{layer: (layer,) for layer in LAYERS},
    **{group: (layer, layer) for layer, group in EDGES.items()},
    "links": LAYERS,
}
TARGETS: dict[str, tuple[Group, ...]] = {  # What a `layer` can name. Each is a run of numbers.
    **{group: (group,) for group in GROUPS},
    "both": LAYERS,
    "edges": tuple(EDGES.values()),
    "any": GROUPS,
}
SPELLINGS = {word: group for group in GROUPS for word in (group, group.removesuffix("s"))}


def groups_named(target: str) -> tuple[Group, ...]:
    """Read one of `TARGETS`."""
    if target not in TARGETS:
        raise unknown_choice("layer", target, TARGETS)
    return TARGETS[target]


def layers_named(target: str) -> tuple[Layer, ...]:
    """Read `cyber`, `physical` or `both`."""
    if target not in (*LAYERS, "both"):
        raise unknown_choice("layer", target, (*LAYERS, "both"))
    return tuple(layer for layer in LAYERS if target in (layer, "both"))


def noun(target: str) -> str:
    """Say what one of a target's parts is called.

    >>> [noun(target) for target in ("cyber", "both", "physical-edges", "links", "any")]
    ['cyber node', 'node', 'physical edge', 'link', 'part']
    """
    nouns = {"cyber": "cyber node", "physical": "physical node", "both": "node", "any": "part"}
    return nouns.get(target) or target.replace("-", " ").removesuffix("s")


@dataclass(frozen=True)
class Part:
    """A node by its id, or an edge or a link by the ids of its two ends."""

    layer: Group
    ends: tuple[str, ...]

    @property
    def id(self) -> str:
        """The node's id, or `A--B`."""
        return JOINT.join(self.ends)

    def label(self, plan: Plan) -> str:
        """Return the labels of the ends, joined as `id` joins their ids; empty if none has one."""
        networks = [plan.network(layer) for layer in ENDS[self.layer]]
        labels = (each.labels[each.position(end)] for each, end in zip(networks, self.ends, strict=True))
        return _label(tuple(labels), self.ends)


def _label(labels: tuple[str, ...], ids: tuple[str, ...]) -> str:
    return JOINT.join(label or end for label, end in zip(labels, ids, strict=True)) if any(labels) else ""


class Parts:
    """The numbering. Two one-way links between the same nodes are one part, as they share a cable."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    def span(self, target: str) -> slice:
        """Return the numbers of a target's parts."""
        groups = groups_named(target)
        return slice(self._bound(GROUPS.index(groups[0])), self._bound(GROUPS.index(groups[-1]) + 1))

    def of(self, target: str) -> Ints:
        """List them."""
        span = self.span(target)
        return np.arange(span.start, span.stop)

    def width(self, stop: int) -> int:
        """Return the length of an array for the parts before `stop`: that of the nodes, or of all parts."""
        return self.plan.size if stop <= self.plan.size else self._bound(len(GROUPS))

    @cached_property
    def of_links(self) -> Ints:
        """The number of each row of `Plan.links`."""
        is_new = np.diff(self.plan.links, axis=0, prepend=-1).any(axis=1)
        return np.asarray(np.cumsum(is_new) + self._bound(GROUPS.index("links")) - 1)

    @cached_property
    def along(self) -> tuple[Ints, Ints]:
        """The lines that carry a fibre or a link, in order, and what each carries. Both are part numbers."""
        rows = self.plan.along[np.argsort(self.plan.along[:, -1])]
        ends, groups = rows[:, 1:3], (EDGES["cyber"], PAIRS[-1])
        fibres, links = (self.span(group).start + rows_of(self.ends(group), ends) for group in groups)
        return self.span("physical-edges").start + rows[:, -1], np.where(rows[:, 0] == 0, fibres, links)

    def with_carried(self, failed: Ints) -> Ints:
        """Return the parts in `failed`, with the fibres and links that run along them. None is repeated."""
        if not len(self.plan.along):
            return failed
        lines, carried = self.along
        return np.union1d(failed, carried[np.isin(lines, failed)])

    def sets_with_carried(self, sets: Ints) -> Ints:
        """Return each row of `sets` with what runs along its parts. Short rows are filled with repeats."""
        if not len(self.plan.along):
            return sets
        lines, carried = self.along
        start, stop = np.searchsorted(lines, sets), np.searchsorted(lines, sets, side="right")
        indices = (start + step for step in range((stop - start).max(initial=0)))
        return np.hstack(
            [sets, *(np.where(at < stop, carried.take(at, mode="clip"), sets) for at in indices)]
        )

    def raise_carried(self, levels: Ints) -> None:
        """Raise the level of each fibre and link to that of its lines, in place. See `Model.sweep`."""
        if len(self.plan.along) and levels.shape[1] > self.plan.size:
            lines, carried = self.along
            np.maximum.at(levels.T, carried, levels.T[lines])

    def ends(self, group: Group) -> Ints:
        """Return a row for each of a group's parts, with the positions of its ends in their networks."""
        if group == "links":
            return self.plan.links[np.diff(self.of_links, prepend=-1) > 0]
        network = self.plan.network(ENDS[group][0])
        return network.edges if group in EDGES.values() else np.arange(len(network))[:, None]

    def nodes_at(self, group: Group) -> Ints:
        """Return a row for each of a group's parts, with the numbers of its ends among all nodes."""
        starts = np.array([self.span(layer).start for layer in ENDS[group]], np.int32)
        return np.asarray(self.ends(group) + starts)

    def within(self, target: str, numbers: Ints) -> Ints:
        """Pick those of some numbers that are in a target, as indices into it."""
        span = self.span(target)
        return np.asarray(numbers[(span.start <= numbers) & (numbers < span.stop)] - span.start)

    def described(self, numbers: Ints) -> list[Part]:
        """Return the parts that have these numbers, group by group."""
        chosen = ((group, self.ends(group)[self.within(group, numbers)]) for group in GROUPS)
        return [Part(group, ids) for group, ends in chosen for ids in self._texts("ids", group, ends)]

    def names(self, group: Group) -> tuple[list[str], list[str]]:
        """List the `id` and the `label` of all parts of a group, which is far faster than making each."""
        ids, labels = (partial(self._texts, kind, group, self.ends(group)) for kind in ("ids", "labels"))
        return list(map(JOINT.join, ids())), list(map(_label, labels(), ids()))

    def _texts(self, kind: str, group: Group, ends: Ints) -> Iterator[tuple[str, ...]]:
        texts = (getattr(self.plan.network(layer), kind) for layer in ENDS[group])
        columns = (map(each.__getitem__, at) for each, at in zip(texts, ends.T.tolist(), strict=True))
        return zip(*columns, strict=True)

    def _bound(self, groups: int) -> int:
        """Count the parts in the first few groups. Links are counted only if need be."""
        cyber, physical = self.plan.cyber, self.plan.physical
        if groups == len(GROUPS) and len(self.plan.links):
            return int(self.of_links[-1]) + 1
        return sum([len(cyber), len(physical), len(cyber.edges), len(physical.edges)][:groups])
