"""Finding the parts of a plan by the names that users give."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count, product
from unicodedata import normalize

from designer.errors import InputError, listed, quoted
from designer.topology import LAYERS, Layer, Plan
from designer.topology.ids import by_label, find_node
from designer.topology.parts import EDGES, ENDS, GROUPS, JOINT, SPELLINGS, Group, Parts, groups_named, noun

UNBUILT = -1  # In place of the number of a link that this plan does not have, although another may.
_EXPLAINED = 10  # How many faults get a full explanation. Each costs a search through the ids.


class PartFinder:
    """Looks up names in one plan. An edge or a link is `A--B`; a layer's name also stands for its edges."""

    def __init__(self, plan: Plan, takes_labels: bool = False) -> None:
        self._plan, self._parts = plan, Parts(plan)
        self._pairs, self._takes_labels = cache(self._numbered_pairs), takes_labels
        self._labelled = cache(lambda layer: by_label(plan.network(layer).labels))
        self._faults = count()

    def find(self, name: str, target: str) -> int:
        """Return the number of the part `name` in `target`. A prefix such as `link:` overrides `target`."""
        name, target = self.without_prefix(name, target)
        if len(found := self.matches(name, target)) != 1:
            raise InputError(self.fault(name, target))
        return found[0]

    def without_prefix(self, name: str, target: str) -> tuple[str, str]:
        """Return the id and the layer of a name such as `link:A--B`; or else `name` and `target`."""
        prefix, _, rest = name.partition(":")
        has_prefix = rest and prefix in SPELLINGS and not self.matches(name, target)
        return (rest, SPELLINGS[prefix]) if has_prefix else (name, target)

    def matches(self, name: str, target: str, to: str = "") -> list[int]:
        """Return the number of each part that a name can mean. A node's id is never read as a pair."""
        groups = groups_named(target)
        found = [number for _, number in self._candidates(name, groups, to)]
        if found or to or not self._takes_labels:
            return found
        return [self._plan.span(layer).start + at for layer, at in self._with_label(name, groups)]

    def link_ends(self, name: str, to: str = "") -> tuple[int | None, ...]:
        """Return the positions of the ends of the one link that a name matches, be it built or not."""
        readings = product((False, self._takes_labels), _splits(name, to))
        found = (tuple(map(self._position, ends, LAYERS, (labels, labels))) for labels, ends in readings)
        return next(ends for ends in found if None not in ends)

    def fault(self, name: str, target: str, to: str = "") -> str:
        """Return a message that says why a name has no match, or several, and what to write instead."""
        if next(self._faults) >= _EXPLAINED:
            return f"cannot find {quoted(name)}."
        groups, shown = groups_named(target), f"{name}{JOINT}{to}" if to else name
        layers = [layer for layer in LAYERS if layer in groups]
        if (JOINT in name or to) and not self._nodes(name, GROUPS, to):
            spellings = [quoted(f"{group}:{shown}") for group, _ in self._candidates(name, groups, to)]
            if len(set(spellings)) > 1:
                return f"{quoted(shown)} is in several layers. Write {' or '.join(spellings)}."
            if spellings:
                return f"{quoted(shown)} can be split in several ways. Name it in a table, under id and to."
            return self._fault_of_pair(name, _with_edges(groups), to)
        if not layers:
            return f"{quoted(name)} is no {noun(target)}. Name its two ends, as in A{JOINT}B."
        return self._why_no_node(name, layers)

    def _why_no_node(self, name: str, layers: Sequence[Layer]) -> str:
        nodes = [self._plan.network(layer).ids[at] for layer, at in self._with_label(name, layers)]
        if nodes and not self._nodes(name, layers):
            return f"no node has the id {quoted(name)}. That is the label of node {listed(nodes, 3)}."
        return self._plan.why_unfound(name, layers)

    def _fault_of_pair(self, name: str, groups: Sequence[Group], to: str) -> str:
        ends = next(_splits(name, to))
        start = f"no {' or '.join(map(noun, groups))} {quoted(JOINT.join(ends))}"
        if others := [group for group, n in self._candidates(name, GROUPS, to) if n != UNBUILT]:
            return f"{start}. Did you mean {quoted(f'{others[0]}:{JOINT.join(ends)}')}?"
        for end, layer in zip(ends, ENDS[groups[0]], strict=True):
            if self._position(end, layer, self._takes_labels) is None:
                return f"{start}: {self._why_no_node(end, [layer])}"
        return f"{start}: both nodes exist, but nothing joins them."

    def _candidates(self, name: str, groups: Sequence[Group], to: str) -> list[tuple[Group, int]]:
        by_id = self._nodes(name, groups, to) or self._joined(name, groups, to, labels=False)
        return by_id or self._joined(name, groups, to, self._takes_labels)

    def _joined(self, name: str, groups: Sequence[Group], to: str, labels: bool) -> list[tuple[Group, int]]:
        found: list[tuple[Group, int]] = []
        for group in _with_edges(groups):
            for ends in _splits(name, to):
                one, other = map(self._position, ends, ENDS[group], (labels, labels))
                if one is None or other is None:
                    continue
                if group == "links":
                    found.append((group, self._pairs(group).get((one, other), UNBUILT)))
                elif (pair := (min(one, other), max(one, other))) in self._pairs(group):
                    found.append((group, self._pairs(group)[pair]))
        return found

    def _nodes(self, name: str, groups: Sequence[Group], to: str = "") -> list[tuple[Group, int]]:
        found = ((layer, self._position(name, layer)) for layer in LAYERS if layer in groups and not to)
        return [(layer, self._plan.span(layer).start + at) for layer, at in found if at is not None]

    def _with_label(self, name: str, groups: Sequence[Group]) -> list[tuple[Layer, int]]:
        layers, label = [layer for layer in LAYERS if layer in groups], normalize("NFC", name)
        return [(layer, at) for layer in layers for at in self._labelled(layer).get(label, ())]

    def _position(self, name: str, layer: Layer, labels: bool = False) -> int | None:
        position = find_node(name, self._plan.network(layer).positions)
        if labels and position is None and len(labelled := self._with_label(name, [layer])) == 1:
            ((_, position),) = labelled
        return position

    def _numbered_pairs(self, group: Group) -> dict[tuple[int, ...], int]:
        pairs = map(tuple, self._parts.ends(group).tolist())
        return {pair: number for number, pair in enumerate(pairs, self._parts.span(group).start)}


def _with_edges(groups: Sequence[Group]) -> list[Group]:
    return list(dict.fromkeys(EDGES[group] if group in LAYERS else group for group in groups))


def _splits(name: str, to: str) -> Iterator[tuple[str, str]]:
    """Return each way to split a name into the ids of two ends.

    >>> list(_splits("a---1", ""))
    [('a', '-1'), ('a-', '1')]
    """
    if to:
        return iter([(name, to)])
    return ((name[:at], name[at + len(JOINT) :]) for at in range(len(name)) if name.startswith(JOINT, at))
