"""What a model of failure decides: what follows an attack, and how an outcome is scored."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from designer.attacks import Attack, threats_to
from designer.attacks.threats import Given
from designer.cascade.native import NativeEngine
from designer.cascade.scoring import Feed, Scoring
from designer.cascade.stages import Engine, propagate
from designer.errors import InputError, quoted, suggestion
from designer.results import Cascade, Stage
from designer.results.values import Basis
from designer.topology import LAYERS, Floats, Ints, Layer, Mask, Network, Plan
from designer.topology.parts import Parts
from designer.topology.plan_arrays import PlanArrays

_BATCH_PARTS = 1_000_000


class ModelSpec(NamedTuple):
    """A model with its options, for any plan."""

    kind: type[Model]
    centres: tuple[str, ...] = ()
    control: str = "plan"
    tolerance: float | None = None

    def __call__(self, plan: Plan) -> Model:
        """Make it ready for a plan."""
        return self.kind(plan, self)

    def threats(self, plans: Sequence[Plan], given: Given, p: float | None = None) -> list[Attack]:
        """Read and check attacks, with the layer and the size that are usual for the model."""
        attacks = threats_to(plans, given, self.kind.default_p if p is None else p, self.kind.default_layer)
        if p is not None and all(attack.p != p for attack in attacks):
            raise InputError("--p is the size of an attack such as random, but these all say what fails.")
        return attacks

    def points(self, wanted: int) -> int:
        """Give the points of a curve. With attacks of one size, it has only its two ends."""
        return wanted if self.kind.default_p is None else 2


class Model(ABC):
    """A model made ready for one plan, with the way in which it scores. Threads may share it."""

    has_theory: ClassVar[bool] = False  # Whether the paper's equations describe it.
    has_centres: ClassVar[bool] = False
    is_slow: ClassVar[bool] = False
    has_power_flow: ClassVar[bool] = (
        False  # Then it has an operator, runs natively, and is too slow to search.
    )
    default_layer: ClassVar[str] = "cyber"  # Of an attack that names none.
    default_p: ClassVar[float | None] = None  # If it judges attacks of one size, and not whole curves.
    feed: Feed | None = None  # Its sources and demands, if it has any.
    basis: Basis | None = None  # What its scores are shares of, unless that is nodes.

    def __init__(self, plan: Plan, spec: ModelSpec | None = None) -> None:
        self.plan, self.parts, self.spec = plan, Parts(plan), spec or ModelSpec(type(self))
        self.scoring = self.scored_by()

    @abstractmethod
    def cascade(self, engine: Engine, attacked: Ints) -> Cascade:
        """Fail some parts, given by their numbers, and record all that follows."""

    @abstractmethod
    def final_states(self, engine: Engine, attacks: Sequence[Ints]) -> tuple[Floats, Mask]:
        """Give only the outcome of each attack, and its survivors among the nodes of both layers."""

    @abstractmethod
    def scored_by(self) -> Scoring:
        """Say what is measured on the survivors, and what that is worth."""

    def priority_targets(self, layer: Layer) -> list[Ints]:
        """Give orders of a layer's positions, each with those first that the model makes worth attacking."""
        return []

    def arrays(self, width: int = 0) -> PlanArrays:
        """Give the plan as flat arrays, for attacks that reach its first `width` parts."""
        return self._cuttable if width > self.plan.size else self._whole

    def sweep(self, levels: Ints, lanes: int) -> Floats:
        """Give the outcomes of a batch of trials, as an array over trials, lanes and amounts.

        `levels[trial, part]` is the first lane in which the attack spares the part, or `lanes` for none. It
        covers the nodes, or all `Parts`. It is overwritten; with a single lane, the survivors are the nodes
        whose level is still 0. A model overrides this if it knows a faster way than one cascade at a time.
        """
        return self.sweep_by_stages(NativeEngine(self.plan), levels, lanes)

    def contingencies(self, sets: Ints) -> Floats:
        """Give the outcome of failing each row of `sets`, which are numbers of parts.

        A model overrides this if it can follow a small failure at less than the cost of a whole cascade.
        """
        width = self.parts.width(int(sets.max(initial=0)) + 1)
        outcomes, step = np.empty((len(sets), len(self.scoring.totals))), max(_BATCH_PARTS // width, 1)
        for start in range(0, len(sets), step):
            batch = sets[start : start + step]
            levels = np.zeros((len(batch), width), dtype=np.uint16)
            np.put_along_axis(levels, batch, 1, axis=1)
            outcomes[start : start + step] = self.sweep(levels, 1)[:, 0]
        return outcomes

    def sweep_by_stages(self, engine: Engine, levels: Ints, lanes: int) -> Floats:
        """Do what `sweep` does on any engine, with one cascade for each distinct attack."""
        outcomes = np.empty((len(levels), lanes, len(self.scoring.totals)))
        distinct = [
            (trial, lane)
            for trial, level in enumerate(levels)
            for lane in np.union1d(0, level[level < lanes])
        ]
        left = np.empty((len(levels), self.plan.size), dtype=bool)
        step = max(_BATCH_PARTS // levels.shape[1], 1)
        for batch in (distinct[start : start + step] for start in range(0, len(distinct), step)):
            found = self.final_states(engine, [np.flatnonzero(levels[trial] > lane) for trial, lane in batch])
            for (trial, lane), outcome, survivors in zip(batch, *found, strict=True):
                outcomes[trial, lane:], left[trial] = outcome, survivors
        levels[:, : self.plan.size] = ~left
        return outcomes

    @cached_property
    def _whole(self) -> PlanArrays:
        return PlanArrays.of(self.plan)

    @cached_property
    def _cuttable(self) -> PlanArrays:
        return PlanArrays.of(self.plan, cuttable=True)


class Staged(Model):
    """A model in which the layers take turns, as in the paper. Either engine can run it."""

    @abstractmethod
    def functioning(self, engine: Engine, layer: Layer, supported: Mask) -> tuple[Mask, Floats | None]:
        """Mark those of a layer's `supported` nodes that function, and give the MW served if those count."""

    def cascade(self, engine: Engine, attacked: Ints) -> Cascade:
        """Run the stages, and name what fails in each."""
        plan = self.plan

        def ids(layer: Layer, mask: Mask) -> tuple[str, ...]:
            return tuple(plan.network(layer).ids_at(np.flatnonzero(mask)))

        stages: list[Stage] = []
        hit: dict[Layer, Mask] = {}
        survivors: dict[Layer, Mask] = {}
        for number, turn in enumerate(propagate(plan, [attacked], engine, self.functioning), 1):
            layer, before, supported, after, served = turn
            lost = ids(layer, before & ~supported), ids(layer, supported & ~after)
            stages.append(
                Stage(number, layer, *lost, int(after.sum()), None if served is None else float(served[0]))
            )
            hit.setdefault(layer, ~before)
            survivors[layer] = after
        cut = np.sort(attacked[attacked >= plan.size])
        return Cascade(
            plan,
            attacked={layer: ids(layer, hit[layer]) for layer in LAYERS},
            stages=tuple(stages),
            survivors={layer: ids(layer, survivors[layer]) for layer in LAYERS},
            cut=tuple(self.parts.described(cut)) if len(cut) else (),
            basis=self.basis,
        )

    def final_states(self, engine: Engine, attacks: Sequence[Ints]) -> tuple[Floats, Mask]:
        """Read them off the last stage of each layer."""
        last = {turn.layer: turn for turn in propagate(self.plan, attacks, engine, self.functioning)}
        counts, served = [last[layer].after.sum(axis=1) for layer in LAYERS], last["physical"].served
        outcomes = np.column_stack(counts if served is None else [*counts, served])
        return outcomes, np.hstack([last[layer].after for layer in LAYERS])


def centres_of(network: Network, named: Sequence[str]) -> list[int]:
    """Give the positions of the control centres that are named, or else of the network's own."""
    for node in named:
        if node not in network.positions:
            labelled = [
                each for each, label in zip(network.ids, network.labels, strict=True) if label == node
            ]
            hint = (
                f" That label has the id {quoted(labelled[0])}."
                if labelled
                else suggestion(node, network.ids)
            )
            raise InputError(
                f"--centre: no node {quoted(node)} in the cyber network {quoted(network.name)}.{hint}"
            )
    return sorted(map(network.position, named)) or network.quantities.centres.tolist()
