"""The order of a cascade's stages, which is the same whatever the model and the engine.

Any number of cascades go through their stages in step, so that an engine can answer for all at once. Every
mask but `sources` has a row for each cascade, over the positions of one layer.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np

from designer.topology import LAYERS, Floats, Ints, Layer, Mask, Plan


class Engine(Protocol):
    """Answers the questions of a stage about one plan."""

    def without(self, cuts: Sequence[Ints]) -> "Engine":
        """Give an engine for cascades that each lack some edges and links, by their numbers in `Parts`."""

    def supported(self, layer: Layer, supporters: Mask) -> Mask:
        """Mark the nodes of `layer` that get support from one of the other layer's `supporters`."""

    def largest_component(self, layer: Layer, among: Mask) -> Mask:
        """Mark the largest connected set within `among`; of equals, the one with the earliest node."""

    def islands(self, layer: Layer, among: Mask, sources: Mask) -> Ints:
        """Label the connected sets within `among` that hold one of the `sources`. All other nodes get -1."""


# A model's choice of the supported nodes that function, with the MW that they serve if it counts those.
Rule = Callable[[Engine, Layer, Mask], tuple[Mask, Floats | None]]


class Turn(NamedTuple):
    """One stage: what functioned in its layer, what of that has support, and what functions now."""

    layer: Layer
    before: Mask
    supported: Mask
    after: Mask
    served: Floats | None


def commonest(labels: Ints) -> Mask:
    """Mark each row's commonest label but -1. Where labels rise with the earliest node, ties go to that."""
    return np.array([row == np.bincount(row[row >= 0], minlength=1).argmax() for row in labels])


def propagate(plan: Plan, attacks: Sequence[Ints], engine: Engine, rule: Rule) -> Iterator[Turn]:
    """Fail the parts of each attack, by their numbers in `Parts`, and run stages until one changes nothing.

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
        yield Turn(layer, before, supported, functioning[layer], served)
        if number >= 2 and np.array_equal(before, functioning[layer]):
            return
