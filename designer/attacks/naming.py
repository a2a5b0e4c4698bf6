"""Finding the parts of a plan by the names that users give."""

from collections.abc import Iterator, Sequence
from functools import cache

from designer.errors import InputError, quoted
from designer.topology import LAYERS, Layer, Plan
from designer.topology.ids import find_node
from designer.topology.parts import EDGES, ENDS, GROUPS, JOINT, SPELLINGS, Group, Parts, groups_named, noun

UNBUILT = -1  # In place of the number of a link that this plan does not have, although another may.


class PartFinder:
    """Looks up names in one plan. An edge or a link is `A--B`; a layer's name also stands for its edges."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._parts = plan, Parts(plan)
        self._pairs = cache(self._numbered_pairs)

    def find(self, name: str, target: str) -> int:
        """Return the number of the part `name` in `target`. A prefix such as `link:` overrides `target`."""
        prefix, _, rest = name.partition(":")
        if not self.matches(name, target) and rest and prefix in SPELLINGS:
            name, target = rest, SPELLINGS[prefix]
        if len(found := self.matches(name, target)) != 1:
            raise InputError(self.fault(name, target))
        return found[0]

    def matches(self, name: str, target: str, to: str = "") -> list[int]:
        """Return the number of each part that a name can mean. A node's id is never read as a pair."""
        return [number for _, number in self._candidates(name, groups_named(target), to)]

    def fault(self, name: str, target: str, to: str = "") -> str:
        """Return a message that says why a name has no match, or several, and what to write instead."""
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
        for network in map(self._plan.network, layers):
            if name in network.labels and name not in network.positions:
                node = network.ids[network.labels.index(name)]
                return f"no node has the id {quoted(name)}. That is the label of node {quoted(node)}."
        return self._plan.why_unfound(name, layers)

    def _fault_of_pair(self, name: str, groups: Sequence[Group], to: str) -> str:
        ends = next(_splits(name, to))
        start = f"no {' or '.join(map(noun, groups))} {quoted(JOINT.join(ends))}"
        if others := [group for group, n in self._candidates(name, GROUPS, to) if n != UNBUILT]:
            return f"{start}. Did you mean {quoted(f'{others[0]}:{JOINT.join(ends)}')}?"
        for end, layer in zip(ends, ENDS[groups[0]], strict=True):
            if self._position(end, layer) is None:
                return f"{start}: {self._plan.why_unfound(end, [layer])}"
        return f"{start}: both nodes exist, but nothing joins them."

    def _candidates(self, name: str, groups: Sequence[Group], to: str) -> list[tuple[Group, int]]:
        if nodes := self._nodes(name, groups, to):
            return nodes
        found: list[tuple[Group, int]] = []
        for group in _with_edges(groups):
            for ends in _splits(name, to):
                one, other = map(self._position, ends, ENDS[group])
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

    def _position(self, name: str, layer: Layer) -> int | None:
        return find_node(name, self._plan.network(layer).positions)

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
