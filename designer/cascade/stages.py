"""The order of a cascade's stages, which is the same whatever the model and the engine."""

from collections.abc import Callable
from itertools import count
from typing import Protocol

import numpy as np

from designer.model import LAYERS, Ints, Layer, Mask, Plan
from designer.model.parts import Parts
from designer.results import Cascade, Stage


class Engine(Protocol):
    """Answers the questions of a stage about one plan. Masks are over one layer's positions."""

    def without(self, cut: Ints) -> "Engine":
        """Give an engine for which some edges and links, by their numbers in `Parts`, do not exist."""

    def supported(self, layer: Layer, supporters: Mask) -> Mask:
        """Mark the nodes of `layer` that get support from one of the other layer's `supporters`."""

    def largest_component(self, layer: Layer, among: Mask) -> Mask:
        """Mark the largest connected set within `among`; of equals, the one with the earliest node."""

    def islands(self, layer: Layer, among: Mask, sources: Mask) -> Ints:
        """Label the connected sets within `among` that hold one of the `sources`. All other nodes get -1."""


# A model's choice of the supported nodes that function, with the MW that they serve if it counts those.
Rule = Callable[[Engine, Layer, Mask], tuple[Mask, float | None]]


def propagate(plan: Plan, attacked: Ints, engine: Engine, rule: Rule) -> Cascade:
    """Fail the `attacked` parts, by their numbers in `Parts`, and run stages until one changes nothing."""

    def ids(layer: Layer, mask: Mask) -> tuple[str, ...]:
        return tuple(plan.network(layer).ids_at(np.flatnonzero(mask)))

    spared = np.ones(plan.size, dtype=bool)
    spared[attacked[attacked < plan.size]] = False
    cut = np.sort(attacked[attacked >= plan.size])
    engine = engine.without(cut) if len(cut) else engine
    functioning = {layer: spared[plan.span(layer)] for layer in LAYERS}
    stages = []
    for number in count(1):
        layer, other = LAYERS if number % 2 else LAYERS[::-1]
        before = functioning[layer]
        supported = engine.supported(layer, functioning[other])
        supported[plan.autonomous[layer]] = True
        supported &= before
        after, served = rule(engine, layer, supported)
        functioning[layer] = after
        lost = ids(layer, before & ~supported), ids(layer, supported & ~after)
        stages.append(Stage(number, layer, *lost, functioning=int(after.sum()), served_mw=served))
        if number >= 2 and not any(lost):
            break
    return Cascade(
        plan,
        attacked={layer: ids(layer, ~spared[plan.span(layer)]) for layer in LAYERS},
        stages=tuple(stages),
        survivors={layer: ids(layer, functioning[layer]) for layer in LAYERS},
        cut=tuple(Parts(plan).described(cut)) if len(cut) else (),
    )
