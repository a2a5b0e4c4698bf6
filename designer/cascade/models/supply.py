"""The model that counts megawatts: each component with a source works, and serves what load it can."""

from typing import cast

import numpy as np

from designer.cascade.models.base import ModelSpec
from designer.cascade.models.description import PAPER
from designer.cascade.models.fast import FastStaged
from designer.cascade.models.load import CentreOptions, LoadDescription, LoadModel, with_load_factor
from designer.cascade.scoring import Feed, Scoring
from designer.cascade.stages import Engine
from designer.errors import InputError, quoted
from designer.errors.options import option
from designer.results.values import Basis
from designer.topology import LAYERS, Floats, Ints, Layer, Mask, Network, Plan
from designer.topology.quantities import tidy

_BITS = 51  # Of the total load, which leaves a float room to add two such totals exactly.


class SupplyDescription(LoadDescription):
    """The wording of `supply`."""

    caveat = (
        "The model knows load and capacity only: no power flow or line limits. Under the model flow, "
        "plans can rank differently."
    )
    limits = (
        "A bus that loses its communication counts as lost, which is harsh: a real one runs on.",
        "An island serves the lesser of its load and its generation at once, which is mild: lines have no "
        "limits, and plants no ramps.",
        "Stages are an order of events, not times: there are no operators or protection schemes.",
    )
    source = f"The stages are those of {PAPER}."

    def source_of(self, layer: Layer, basis: Basis | None) -> str:
        """Name a layer's sources: generation, or the control centres if there are any."""
        if layer == "physical":
            return "all generation"
        return "every control centre" if basis and basis.centres else super().source_of(layer, basis)


class Supply(LoadModel, FastStaged):
    """The sources are the control centres of the cyber layer, and the physical nodes with generation."""

    described_by = SupplyDescription
    feed: Feed

    def __init__(self, plan: Plan, spec: ModelSpec) -> None:
        options = cast(CentreOptions, spec.options)
        chosen = options.centre_positions(plan.cyber)
        grid = with_load_factor(plan.physical, options.load_factor)
        load, generation = np.zeros((2, plan.size))
        load[plan.span("physical")], generation[plan.span("physical")] = _megawatts(grid, spec.name)
        generation[chosen] = np.inf
        self.feed = Feed(np.array([bool(chosen), True]), load, generation)
        centres = tuple(plan.cyber.ids[at] for at in chosen)
        self.basis = Basis(tidy(load.sum()), centres, load_factor=options.load_factor)
        super().__init__(plan, spec)

    def functioning(self, engine: Engine, layer: Layer, supported: Mask) -> tuple[Mask, Floats | None]:
        """Keep the components that hold a source. Each serves the lesser of its load and its generation."""
        if not self.feed.has_sources[LAYERS.index(layer)]:
            return engine.largest_component(layer, supported), None
        load, generation = self._of(layer)
        islands = engine.islands(layer, supported, generation > 0)
        served = []
        for labels, live in zip(islands, islands >= 0, strict=True):
            demand, supply = (np.bincount(labels[live], each[live]) for each in (load, generation))
            served.append(np.minimum(demand, supply).sum())
        return islands >= 0, np.array(served, dtype=np.float64) if layer == "physical" else None

    def scored_by(self) -> Scoring:
        """Take the share of all load that is served."""
        return Scoring.by_load(self.plan, self.feed.load.sum())

    def priority_targets(self, layer: Layer) -> list[Ints]:
        """Return the nodes by load and by generation, since a search cannot tell that centres matter."""
        return [np.argsort(-each, kind="stable") for each in self._of(layer) if each.any()]

    def _of(self, layer: Layer) -> tuple[Floats, Floats]:
        return self.feed.load[self.plan.span(layer)], self.feed.generation[self.plan.span(layer)]


def _megawatts(network: Network, model: str) -> tuple[Floats, Floats]:
    """Return load and generation in MW, as multiples of a tiny unit, so that no sum depends on its order."""
    load, generation = network.quantities.demand_and_supply()
    if lacking := [name for name, each in (("load", load), ("generation", generation)) if not each.any()]:
        raise InputError(
            f"the model {model} counts megawatts, but the physical network {quoted(network.name)} has no "
            f"{' and no '.join(lacking)}. Load it from a MATPOWER, RAW, pandapower or PyPSA file, or with a "
            f"node table ({option('nodes')}) that has the columns load and generation, in MW; "
            f"{option('node_columns')} takes other headings. `designer inspect` says what a file gives. "
            "A network that an earlier version stored has to be loaded again."
        )
    unit = np.ldexp(1.0, max(np.frexp(load.sum())[1] - _BITS, -500))
    return np.ceil(load / unit) * unit, np.ceil(np.minimum(generation, 2 * load.sum()) / unit) * unit
