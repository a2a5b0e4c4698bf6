"""The order of a cascade's stages, which is the same for every model and engine.

Many cascades go through their stages together, so that an engine can answer for all at once. A mask has the
shape (cascades, nodes of one layer), except for `sources`, which has the shape (nodes of one layer,).
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np

from designer.topology import LAYERS, Floats, Ints, Layer, Mask, Plan


class Engine(Protocol):
    """Finds support and connected components in one plan, for many cascades at once."""

    def without(self, cuts: Sequence[Ints]) -> "Engine":
        """Return an engine for len(cuts) cascades. Each lacks the edges and links with those part numbers."""

    def supported(self, layer: Layer, supporters: Mask) -> Mask:
        """Return a mask of the nodes of `layer` that get support from the other layer's `supporters`."""

    def largest_component(self, layer: Layer, among: Mask) -> Mask:
        """Return a mask of the largest component within `among`. The earliest node breaks a tie."""

    def islands(self, layer: Layer, among: Mask, sources: Mask) -> Ints:
        """Return a label for each node's component within `among`, or -1 if that holds none of `sources`."""


# Returns which of a layer's supported nodes function, and the MW served in each cascade if the model has MW.
Rule = Callable[[Engine, Layer, Mask], tuple[Mask, Floats | None]]


class StageState(NamedTuple):
    """One stage in one layer: the nodes that functioned before, those with support, and those left after."""

    layer: Layer
    before: Mask
    supported: Mask
    after: Mask
    served: Floats | None  # Shape (cascades,), in MW.


def most_common_label(labels: Ints) -> Mask:
    """Return a mask of each row's most common label, not counting -1. The lowest label wins a tie."""
    return np.array([row == np.bincount(row[row >= 0], minlength=1).argmax() for row in labels])


def propagate(plan: Plan, attacks: Sequence[Ints], engine: Engine, rule: Rule) -> Iterator[StageState]:
    """Fail the part numbers of each attack, and yield the stages until one changes nothing.

    A cascade that has ended stays as it is while the others go on.
    """
    spared = np.ones((len(attacks), plan.size), dtype=bool)
    for row, attacked in zip(spared, attacks, strict=True):
        row[attacked[attacked < plan.size]] = False
    engine = engine.without([np.sort(attacked[attacked >= plan.size]) for attacked in attacks])
    functioning = {layer: spared[:, plan.span(layer)] for layer in LAYERS}
    for number in count(1):
        layer, other = LAYERS if number % 2 else LAYERS[::-1]
        before = functioning[layer]
        supported = engine.supported(layer, functioning[other])
        supported[:, plan.autonomous[layer]] = True
        supported &= before
        functioning[layer], served = rule(engine, layer, supported)
        yield StageState(layer, before, supported, functioning[layer], served)
        if number >= 2 and np.array_equal(before, functioning[layer]):
            return
