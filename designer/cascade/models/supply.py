"""The model that counts megawatts: each component with a source works, and serves what load it can."""

import numpy as np

from designer.cascade.models.base import ModelSpec, Staged, centres_of
from designer.cascade.scoring import Feed, Scoring
from designer.cascade.stages import Engine
from designer.cascade.sweep import sweep
from designer.errors import InputError, quoted
from designer.results.values import Basis
from designer.topology import LAYERS, Floats, Ints, Layer, Mask, Network, Plan
from designer.topology.quantities import tidy

_BITS = 51  # Of the total load, which leaves a float room to add two such totals exactly.


class Supply(Staged):
    """The sources are the control centres of the cyber layer, and the physical nodes with generation."""

    has_centres = True
    feed: Feed

    def __init__(self, plan: Plan, spec: ModelSpec | None = None) -> None:
        chosen = centres_of(plan.cyber, spec.centres if spec else ())
        load, generation = np.zeros((2, plan.size))
        load[plan.span("physical")], generation[plan.span("physical")] = _megawatts(plan.physical)
        generation[chosen] = np.inf
        self.feed = Feed(np.array([bool(chosen), True]), load, generation)
        self.basis = Basis(tidy(load.sum()), tuple(plan.cyber.ids[at] for at in chosen))
        super().__init__(plan, spec)

    def functioning(self, engine: Engine, layer: Layer, supported: Mask) -> tuple[Mask, Floats | None]:
        """Keep the components that hold a source. Each serves the lesser of its load and its generation."""
        if not self.feed.has_sources[LAYERS.index(layer)]:
            return engine.largest_component(layer, supported), None
        load, generation = self._of(layer)
        islands = engine.islands(layer, supported, generation > 0)
        served = [
            np.minimum(
                *(np.bincount(labels[labels >= 0], each[labels >= 0]) for each in (load, generation))
            ).sum()
            for labels in islands
        ]
        return islands >= 0, np.array(served, dtype=np.float64) if layer == "physical" else None

    def scored_by(self) -> Scoring:
        """Take the share of all load that is served."""
        return Scoring.by_load(self.plan, self.feed.load.sum())

    def priority_targets(self, layer: Layer) -> list[Ints]:
        """Put the sources first, or the loads. No search finds all the centres, as any fewer do little."""
        return [np.argsort(-each, kind="stable") for each in self._of(layer) if each.any()]

    def sweep(self, levels: Ints, lanes: int) -> Floats:
        """Run all lanes in one compiled pass."""
        return sweep(self.arrays(levels.shape[1]), self.feed, levels, lanes)

    def _of(self, layer: Layer) -> tuple[Floats, Floats]:
        return self.feed.load[self.plan.span(layer)], self.feed.generation[self.plan.span(layer)]


def _megawatts(network: Network) -> tuple[Floats, Floats]:
    """Give load and generation in whole multiples of a tiny unit, so that no sum depends on its order."""
    load, generation = network.quantities.demand_and_supply()
    if lacking := [name for name, each in (("load", load), ("generation", generation)) if not each.any()]:
        raise InputError(
            f"the model supply counts megawatts, but the physical network {quoted(network.name)} has no "
            f"{' and no '.join(lacking)}. Load it from a MATPOWER, RAW, pandapower or PyPSA file, or with a "
            "node table (--nodes) that has the columns load and generation, in MW; --node-columns takes "
            "other headings. `designer inspect` says what a file gives. A network that an earlier version "
            "stored has to be loaded again."
        )
    unit = np.ldexp(1.0, max(np.frexp(load.sum())[1] - _BITS, -500))
    return np.ceil(load / unit) * unit, np.ceil(np.minimum(generation, 2 * load.sum()) / unit) * unit
