"""From what a reader found to a network, with an account of every difference between the two."""

import re
from dataclasses import dataclass, field
from itertools import chain, compress

import numpy as np

from designer.errors import counted, listed
from designer.errors.limits import MAX_EDGES, MAX_NODES
from designer.errors.options import option
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.node_quantities import Found, repaired
from designer.topology import Floats, Ints, Mask, Network

_HALF_CHARACTER = re.compile("[\ud800-\udfff]")  # JSON can spell these; UTF-8 cannot.


@dataclass(frozen=True)
class Reading:
    """A network and how it was read.

    Attributes:
        network: The simple undirected graph.
        format: What the source was taken to be.
        notes: Which columns were used, and what was merged or dropped.
        warnings: What may not be as the user meant it.
    """

    network: Network
    format: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Draft:
    """A graph as its source has it: `ends` holds two positions an edge, with loops and repeats.

    `undeclared` names the coordinates for as long as it is open whether they are degrees.
    """

    ids: list[str]
    ends: Ints
    labels: list[str] | None = None
    coordinates: Floats | None = None
    undeclared: str = ""
    quantities: Found = field(default_factory=dict)

    def only(self, kept: Mask) -> "Draft":
        """Keep some of the nodes, and the edges among them, but no quantities."""
        ends = (np.cumsum(kept) - 1)[self.ends[kept[self.ends].all(axis=1)]]
        labels = self.labels and list(compress(self.labels, kept))
        places = None if self.coordinates is None else self.coordinates[kept]
        return Draft(list(compress(self.ids, kept)), ends, labels, places, self.undeclared)

    def finish(self, diagnostics: Diagnostics, *, format: str, name: str, source: str) -> Reading:
        """Make the network, or raise the faults that the reader recorded."""
        diagnostics.raise_faults()
        if not self.ids:
            raise Origin(source).error("there are no nodes in it.")
        check_size(Origin(source), len(self.ids), len(self.ends))
        if broken := _HALF_CHARACTER.search("".join(chain(self.ids, self.labels or ()))):
            raise Origin(source).error(f"an id or a label holds {broken[0]!a}, which is no character.")
        network = Network(
            self.ids, self.ends, labels=self.labels, coordinates=self.coordinates, name=name, source=source
        )
        network = repaired(self.quantities, network, diagnostics)
        self._note_simplifications(network, diagnostics)
        _warn_if_disconnected(network, diagnostics)
        return Reading(network, format, tuple(diagnostics.notes), tuple(diagnostics.warnings))

    def _note_simplifications(self, network: Network, diagnostics: Diagnostics) -> None:
        read, loops = len(self.ends), int(np.count_nonzero(self.ends[:, 0] == self.ends[:, 1]))
        if parallel := read - loops - len(network.edges):
            diagnostics.note(f"Merged {counted(parallel, 'parallel edge')}, of {read:,} edges read.")
        if loops:
            diagnostics.note(f"Dropped {counted(loops, 'self-loop')}.")
        if isolated := network.ids_at(np.flatnonzero(network.degrees == 0)):
            diagnostics.note(f"Kept {counted(len(isolated), 'node')} with no edge: {listed(isolated, 3)}.")


def check_size(origin: Origin, nodes: int, edges: int) -> None:
    """Refuse a network beyond the limits."""
    if nodes > MAX_NODES or edges > MAX_EDGES:
        raise origin.error(f"a network may have {MAX_NODES:,} nodes and {MAX_EDGES:,} edges at most.")


def _warn_if_disconnected(network: Network, diagnostics: Diagnostics) -> None:
    sizes = np.bincount(network.components)
    if outside := len(network) - int(sizes.max()):
        effect = f"The {counted(outside, 'node')} outside the largest will fail even with no attack"
        if network.quantities.given():
            effect += f", unless {option('model', 'supply')} finds a source among them"
        diagnostics.warn(f"The network is disconnected: it has {len(sizes):,} components. {effect}.")
